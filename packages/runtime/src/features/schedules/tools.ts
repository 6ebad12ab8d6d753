import { describeTiming, type Schedule, ScheduleChange, ScheduleFields, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import { newId } from '../../base/ids.ts'
import type { AgentTools, Caller } from '../../engine/agent-tools.ts'
import { stranger } from '../../store/actor.ts'
import { type ChatLog, systemMessage } from '../../store/chat-log.ts'
import type { Notifications } from '../notifications/notifications.ts'
import type { Schedules } from './schedules.ts'

export const MOST_PROPOSALS = 10

interface Dependencies {
  log: ChatLog
  schedules: Schedules
  notifications: Notifications
}

/** An agent only ever asks, whatever its chat's permissions are: a schedule outlives the chat. */
export function addScheduleTools(tools: AgentTools, { log, schedules, notifications }: Dependencies): void {
  const offeredTo = ({ access }: Caller): boolean => access === 'write'

  async function askUser(
    { projectId, chatId, agent }: Caller,
    change: ScheduleChange,
    schedule: Schedule,
  ): Promise<string> {
    const title = `${agent} asks to ${change} the schedule "${schedule.name}"`
    const body = `It runs ${describeTiming(schedule)}. Answer on the Schedules page, or with \`tenuto schedule approve\`.`
    const refs = { schedule_id: schedule.id }
    const notice = { level: 'warning', code: 'schedule_requested', text: `${title}. ${body}`, refs } as const
    if (chatId) await log.write(chatId, systemMessage(chatId, notice))
    await notifications.raise({ key: newId(), projectId, chatId, event: 'needs_you', title, body, path: '/schedules' })
    return 'The user has been asked. Nothing changes until they approve.'
  }

  tools.add({
    name: 'schedule_list',
    needs: 'read project',
    readOnly: true,
    description: "List this project's schedules.",
    input: z.object({}),
    offeredTo,
    run: async (_, { projectId }) => (await schedules.list(projectId)).map(lineOf).join('\n') || 'There are none.',
  })
  tools.add({
    name: 'schedule_propose',
    needs: 'write project',
    description: 'Ask the user to approve a prompt that runs later in a new chat. Give one of cron, every and at.',
    input: ScheduleFields.omit({ band: true, model: true, on: true, filter: true }),
    offeredTo,
    run: async (fields, caller) => {
      const waiting = (await schedules.list(caller.projectId)).filter(({ status }) => status === 'proposed')
      if (waiting.length >= MOST_PROPOSALS) {
        throw new TenutoError(
          'invalid_state',
          `${waiting.length} proposals are waiting. Let the user answer them first.`,
        )
      }
      const proposal = { ...fields, agent: fields.agent ?? caller.agent }
      const actor = caller.task?.actor ?? stranger()
      return askUser(caller, 'create', await schedules.create(caller.projectId, proposal, actor, caller.agent))
    },
  })
  tools.add({
    name: 'schedule_change',
    needs: 'write project',
    description: 'Ask the user to pause, resume or delete a schedule.',
    input: z.object({ name: z.string(), change: ScheduleChange.exclude(['create']) }),
    offeredTo,
    run: async ({ name, change }, caller) => {
      const schedule = (await schedules.list(caller.projectId)).find((each) => each.name === name)
      if (!schedule) throw new TenutoError('not_found', `There is no schedule "${name}". See schedule_list.`)
      if (schedule.request?.change === change) return 'The user has been asked already.'
      await schedules.request(schedule.id, { change, agent: caller.agent })
      return askUser(caller, change, schedule)
    },
  })
}

function lineOf(schedule: Schedule): string {
  const { name, status, flow, permissions, next_at, prompt } = schedule
  const when = describeTiming(schedule)
  return JSON.stringify({ name, status, when, next_at, flow, permissions, prompt: prompt.slice(0, 300) })
}
