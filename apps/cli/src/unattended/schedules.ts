import type { Api } from '@tenuto/client'
import {
  describeTiming,
  type Firing,
  inZone,
  localTimeZone,
  parseFilter,
  type Schedule,
  type ScheduleFields,
  TenutoError,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { currentProject } from '../lookup/project.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, report, success } from '../terminal/output.ts'
import { fields, table } from '../terminal/table.ts'
import { ago, dotted, indent, shortId } from '../terminal/words.ts'

type Options = Omit<ScheduleFields, 'name' | 'prompt' | 'time_zone'> & { tz?: string; rename?: string; if?: string[] }

export async function list(invocation: Invocation): Promise<void> {
  const { schedules } = await here(invocation)
  report(invocation, { items: schedules, next_cursor: null }, ({ items }) =>
    items.length === 0
      ? 'No schedules. Add one: tenuto schedule add nightly --cron "0 3 * * *" "Fix what the linter finds"'
      : table(items.map(rowOf), { head: ['NAME', 'STATUS', 'WHEN', 'NEXT', 'LAST', 'PROMPT'], elastic: 5 }),
  )
}

export async function add(invocation: Invocation, name: string, words: string[], options: Options): Promise<void> {
  const { tz, if: conditions = [], ...rest } = options
  if ([rest.cron, rest.every, rest.at, rest.on].filter(Boolean).length !== 1) {
    throw new UsageError('Say when it runs with exactly one of --cron, --every, --at and --on.')
  }
  const { api, project_id } = await here(invocation)
  const prompt = words.join(' ')
  const time_zone = tz ?? (await api.getPreferences()).time_zone ?? localTimeZone()
  reportState(
    invocation,
    await api.createSchedule({ ...rest, project_id, name, prompt, filter: parseFilter(conditions), time_zone }),
  )
}

export async function edit(invocation: Invocation, name: string, words: string[], options: Options): Promise<void> {
  const { tz, rename, if: conditions, ...rest } = options
  const { api, id } = await find(invocation, name)
  const prompt = words.join(' ') || undefined
  reportState(
    invocation,
    await api.updateSchedule({
      ...rest,
      id,
      name: rename,
      prompt,
      filter: conditions && parseFilter(conditions),
      time_zone: tz,
    }),
  )
}

export async function show(invocation: Invocation, name: string): Promise<void> {
  const { api, ...schedule } = await find(invocation, name)
  const { items: firings } = await api.listFirings({ id: schedule.id, limit: 20 })
  report(invocation, { ...schedule, firings }, (shown) => {
    const facts = fields({
      Status: statusOf(shown),
      When: describeTiming(shown),
      Next: shown.next_at && inZone(shown.next_at, shown.time_zone),
      Waiting: shown.waiting > 0 ? String(shown.waiting) : null,
      Problem: shown.problem,
      Flow: dotted(shown.flow, shown.band),
      Agent: dotted(shown.agent, shown.model),
      Permissions: shown.permissions,
    })
    const fired = shown.firings.map((each) => [inZone(each.fired_at, shown.time_zone), stateOf(each), resultOf(each)])
    return [facts, indent(shown.prompt), fired.length > 0 && table(fired, { head: ['FIRED', 'STATE', ''] })]
      .filter(Boolean)
      .join('\n\n')
  })
}

export async function run(invocation: Invocation, name: string): Promise<void> {
  const { api, id } = await find(invocation, name)
  const firing = await api.runSchedule({ id })
  if (firing.outcome !== 'started') process.exitCode = 1
  report(invocation, firing, (shown) =>
    shown.reason ? `Not started. ${shown.reason}` : success(`Started ${resultOf(shown)}.`),
  )
}

export async function webhook(invocation: Invocation, name: string, { rotate }: { rotate?: boolean }): Promise<void> {
  const { api, id } = await find(invocation, name)
  const shown = await (rotate ? api.rotateScheduleWebhook({ id }) : api.getScheduleWebhook({ id }))
  report(invocation, shown, ({ url, secret }) => fields({ Address: url, Secret: secret }))
}

export async function pause(invocation: Invocation, name: string): Promise<void> {
  const { api, id } = await find(invocation, name)
  reportState(invocation, await api.updateSchedule({ id, paused: true }))
}

export async function resume(invocation: Invocation, name: string): Promise<void> {
  const { api, id } = await find(invocation, name)
  reportState(invocation, await api.updateSchedule({ id, paused: false }))
}

export async function remove(invocation: Invocation, name: string): Promise<void> {
  const { api, id } = await find(invocation, name)
  report(invocation, await api.deleteSchedule({ id }), () => success('Deleted. Its chats and runs stay.'))
}

export function approve(invocation: Invocation, name: string): Promise<void> {
  return answer(invocation, name, true)
}

export function decline(invocation: Invocation, name: string): Promise<void> {
  return answer(invocation, name, false)
}

async function answer(invocation: Invocation, name: string, approve: boolean): Promise<void> {
  const { api, id, request } = await find(invocation, name)
  if (!request) throw new TenutoError('invalid_state', `No agent is asking anything about "${name}".`)
  report(invocation, await api.answerSchedule({ id, change: request.change, approve }), () =>
    success(`${approve ? 'Approved' : 'Declined'} the request to ${request.change} it.`),
  )
}

async function here(invocation: Invocation): Promise<{ api: Api; project_id: string; schedules: Schedule[] }> {
  const { api } = await connect(invocation)
  const { id: project_id } = await currentProject(api, invocation)
  return { api, project_id, schedules: await everyItem((page) => api.listSchedules({ project_id, ...page })) }
}

async function find(invocation: Invocation, typed: string): Promise<Schedule & { api: Api }> {
  const { api, schedules } = await here(invocation)
  const schedule =
    schedules.find(({ id, name }) => name === typed || id === typed) ??
    schedules.find(({ name }) => name.toLowerCase() === typed.trim().toLowerCase())
  if (!schedule) throw new TenutoError('not_found', `This project has no schedule "${typed}". See \`tenuto schedule\`.`)
  return { ...schedule, api }
}

function reportState(invocation: Invocation, schedule: Schedule): void {
  report(invocation, schedule, (shown) => {
    const { name, status, next_at, time_zone, on } = shown
    if (next_at) return success(`${name} next runs at ${inZone(next_at, time_zone)} (${time_zone}).`)
    const more = on === 'webhook' ? ' `tenuto schedule webhook` shows its address and secret.' : ''
    return success(status === 'active' ? `${name} runs ${describeTiming(shown)}.${more}` : `${name} is ${status}.`)
  })
}

function rowOf(schedule: Schedule): string[] {
  const { name, next_at, time_zone, last_firing: last, flow, prompt } = schedule
  const next = next_at ? inZone(next_at, time_zone) : ''
  const ran = last ? `${stateOf(last)}, ${ago(last.fired_at)}` : ''
  return [name, statusOf(schedule), describeTiming(schedule), next, ran, flow ? `/${flow} ${prompt}` : prompt]
}

function statusOf({ status, request, problem }: Schedule): string {
  if (problem && !request) return color.red(`${status}; its forge cannot be read`)
  return request ? color.yellow(`${status}; ${request.agent} asks to ${request.change} it`) : status
}

function stateOf({ state, outcome }: Firing): string {
  return state ?? outcome
}

function resultOf({ reason, chat_id, run_id }: Firing): string {
  return reason ?? dotted(chat_id && `chat ${shortId(chat_id)}`, run_id && `run ${shortId(run_id)}`)
}
