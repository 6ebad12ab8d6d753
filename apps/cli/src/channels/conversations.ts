import type { Api } from '@tenuto/client'
import { type Conversation, NotificationEvent, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { currentProject } from '../lookup/project.ts'
import { UsageError } from '../terminal/failure.ts'
import { report, success } from '../terminal/output.ts'
import { printableData } from '../terminal/printable.ts'
import { textFrom } from '../terminal/prompts.ts'
import { table } from '../terminal/table.ts'
import { count, dotted, shortId } from '../terminal/words.ts'

interface SetOptions {
  bind?: boolean
  unbind?: boolean
  notify?: string
  schedule?: string[]
  dropSchedule?: string[]
  globalMemory?: string
}

export async function list(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const items = await everyItem(api.listConversations)
  const projects = printableData(await everyItem(api.listProjects))
  report(invocation, { items, next_cursor: null }, (shown) => {
    const rows = shown.items.map((each) => {
      const project = projects.find(({ id }) => id === each.project_id)?.name ?? ''
      return [shortId(each.id), each.channel, each.kind, each.title, project, choicesOf(each)]
    })
    return rows.length > 0
      ? table(rows, { head: ['ID', 'CHANNEL', 'KIND', 'WITH', 'PROJECT', 'GETS'], elastic: 5 })
      : 'There is none yet. `tenuto channel pair` makes a code to begin with.'
  })
}

export async function set(invocation: Invocation, typed: string, options: SetOptions): Promise<void> {
  if (options.bind && options.unbind) throw new UsageError('Give --bind or --unbind, not both.')
  const { api, conversation } = await find(invocation, typed)
  const bound = options.bind ? (await currentProject(api, invocation)).id : conversation.project_id
  const project_id = options.unbind ? null : bound
  const kept = project_id === conversation.project_id ? conversation.schedule_ids : []
  const added = await scheduleIds(api, project_id, options.schedule)
  const dropped = await scheduleIds(api, project_id, options.dropSchedule)
  const changed = await api.updateConversation({
    id: conversation.id,
    project_id,
    notify: options.notify === undefined ? undefined : eventsOf(options.notify),
    schedule_ids: [...new Set([...kept, ...added])].filter((id) => !dropped.includes(id)),
    global_memory: options.globalMemory === undefined ? undefined : options.globalMemory === 'on',
  })
  report(invocation, changed, (shown) => success(`${shown.title} gets ${choicesOf(shown) || 'only its own replies'}.`))
}

export async function instructions(invocation: Invocation, typed: string, words: string[]): Promise<void> {
  const { api, conversation } = await find(invocation, typed)
  const { id } = conversation
  const file = await api.getConversationInstructions({ id })
  if (words.length === 0) return report(invocation, file, ({ text, path }) => text.trimEnd() || `${path} is empty.`)
  const text = await textFrom(words, 'the instructions')
  const saved = await api.saveConversationInstructions({ id, text, digest: file.digest })
  report(invocation, saved, ({ path }) => success(`Saved ${path}.`))
}

async function find(invocation: Invocation, typed: string): Promise<{ api: Api; conversation: Conversation }> {
  const { api } = await connect(invocation)
  const all = await everyItem(api.listConversations)
  return { api, conversation: byPrefix(all, typed, 'conversation', 'tenuto channel conversations') }
}

async function scheduleIds(api: Api, project_id: string | null, names: string[] = []): Promise<string[]> {
  const all =
    project_id && names.length > 0 ? await everyItem((page) => api.listSchedules({ ...page, project_id })) : []
  return names.map((name) => {
    const schedule = all.find((each) => each.name === name || each.id === name)
    if (schedule) return schedule.id
    throw new TenutoError(
      'not_found',
      `The conversation's project has no schedule "${name}". See \`tenuto schedule list\`.`,
    )
  })
}

function eventsOf(typed: string): NotificationEvent[] {
  const { options } = NotificationEvent
  if (typed === 'all' || typed === 'none') return typed === 'all' ? options : []
  const { data } = NotificationEvent.array().safeParse(typed.split(/[\s,]+/).filter(Boolean))
  if (!data) throw new UsageError(`--notify takes all, none, or some of ${options.join(', ')}.`)
  return data
}

function choicesOf({ notify, schedule_ids, global_memory }: Conversation): string {
  const schedules = schedule_ids.length > 0 && count(schedule_ids.length, 'schedule')
  return dotted(notify.join(', '), schedules, global_memory && 'to write memory for every project')
}
