import { type AgentEvent, attachmentText, isModelImage, type PromptAttachment, type Replay } from '@tenuto/agents'
import { type Attachment, hasCode } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { nameOfActor } from '@tenuto/memory'
import type { Statement } from '../../base/ensure.ts'
import { found } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import { readAttachment } from '../../store/attachments.ts'
import type { ChatWrite } from '../../store/chat-log.ts'
import type { Core } from '../../store/core.ts'
import type { Turn } from '../agent-turn.ts'
import type { Addition } from '../preamble.ts'
import type { TurnHookEvents } from '../turn-hook-events.ts'
import { ChatContext, type ContextState, MOST_PREAMBLES } from './chat-context.ts'
import type { NewSummary } from './compaction.ts'
import { type Entry, entriesOf, type StoredMessage } from './entries.ts'
import { saveSummary, selectTopSummaries, toSummary } from './summaries.ts'

/** A little more than one message can hold. */
export const FILES_BYTES = 24 * 2 ** 20

type Dependencies = Pick<Core, 'sql' | 'config' | 'settings' | 'withRetry'>

interface OpenMessage extends StoredMessage {
  task_id: string | null
  preamble: string | null
  /** How many of its steps are summarised. */
  covered: number
  /** Of its other steps, if it is the reader's. */
  replays: Record<number, Replay> | null
}

/** The history that the built-in agent reads in a turn. `preamble` goes ahead of the turn's message. */
export async function openContext(
  deps: Dependencies,
  turn: Turn,
  preamble: string | null,
  hooks: TurnHookEvents,
): Promise<ChatContext> {
  const { sql, withRetry } = deps
  const slides = deps.settings.slides()
  const state = await withRetry(async () => {
    const stored = await readState(sql, turn, preamble)
    if (slides || !stored.summaries.some(({ method }) => method === 'window')) return stored
    // What a sliding window left out is read again, and summarised as it needs to be.
    await turn.stream.commit({
      statements: (sql) => [sql`delete from summaries where chat_id = ${turn.chat.id} and method = 'window'`],
    })
    return readState(sql, turn, preamble)
  })

  async function save(made: NewSummary): Promise<void> {
    await turn.stream.commit(saveSummary(turn.chat.id, made))
  }

  async function keep(step: number, replay: Replay): Promise<void> {
    const insert = (sql: Sql): Statement => sql`insert into step_replays (message_id, step, replay)
      values (${state.reply.id}, ${step}, ${JSON.stringify(replay)}::text::json) on conflict do nothing`
    await turn.stream.commit({ statements: (sql) => [insert(sql)] })
  }

  function emit(event: AgentEvent): void {
    turn.stream.emit(event)
    if (event.type !== 'notice' || event.code !== 'compacted') return
    void hooks.fire('context.compacted', { summary_ids: event.refs?.summary_ids?.split(',') ?? [] })
  }

  let isDenied = false
  /** A denial holds for the rest of the turn. */
  async function mayCompact(): Promise<boolean> {
    try {
      if (!isDenied) await hooks.fire('context.pre_compact', { trigger: 'auto' })
    } catch (error) {
      if (!hasCode(error, 'hook_denied', 'hook_failed')) throw error
      isDenied = true
      const text = `The chat was not compacted, so its longest messages may be cut to fit. ${error.message}`
      emit({ type: 'notice', level: 'warning', code: error.code, text })
    }
    return !isDenied
  }

  return new ChatContext(state, { emit, save, keep, mayCompact }, { ...deps.config.compaction, slides })
}

/** With no session to remember it, a preamble is stored with its task. One that was not delivered is sent again. */
export function keepPreamble(taskId: string, preamble: string | null): Addition {
  const keep: ChatWrite = {
    statements: (sql) => [sql`update tasks set preamble = ${storable(preamble)} where id = ${taskId}`],
  }
  return { text: '', record: (delivered) => (delivered && preamble ? keep : {}) }
}

/** Summarised messages are not read, so the cost does not grow with the chat. */
async function readState(sql: Sql, { task, chat, text }: Turn, preamble: string | null): Promise<ContextState> {
  const reader = task.agent
  const isOthers = (): Statement => sql`(actor->>'id' <> ${task.actor.id} and not ${chat.in_group}::boolean)`
  // Another user's turn began a new session, and all that still holds was told again after it.
  const isTold = (): Statement => sql`agent = ${reader} and not ${isOthers()} and tasks.position > (
    select coalesce(max(position), 0) from tasks
    where chat_id = ${task.chat_id} and agent = ${reader} and session_origin is not null and ${isOthers()})`
  const [summaries, preambles, messages] = await sql.batch([
    selectTopSummaries(sql, task.chat_id),
    sql<{ preamble: string }[]>`
      select preamble from (
        select preamble, row_number() over (order by tasks.position) as place, count(*) over () as total
        from tasks join messages on task_id = tasks.id and role = 'user' join summary_sources on message_id = messages.id
        where tasks.chat_id = ${task.chat_id} and ${isTold()} and preamble is not null
      ) as told where place = 1 or place > total - ${MOST_PREAMBLES} order by place`,
    sql<OpenMessage[]>`
      select messages.id, role, speaker, parts, messages.created_at, task_id, agent, kind, origin, state, changed_paths,
        ${nameOfActor(sql)} as user, ${isOthers()} as is_others,
        case when role = 'user' and ${isTold()} then preamble end as preamble,
        (select count(*)::integer from summary_sources where message_id = messages.id) as covered,
        (select json_object_agg(step, replay) from step_replays as kept
          where message_id = messages.id and agent = ${reader}
            and not exists (select from summary_sources where message_id = kept.message_id and step = kept.step)) as replays
      from messages left join tasks on tasks.id = task_id
      where messages.chat_id = ${task.chat_id} and (settled_seq is not null or task_id = ${task.id})
        and not exists (select from summary_sources where message_id = messages.id and closes)
      order by settled_seq nulls last, messages.position`,
  ])
  const own = (role: string): OpenMessage[] => messages.filter((row) => row.task_id === task.id && row.role === role)
  const asked = found(own('user'), 'task', task.id)
  const current = { ...asked, preamble, parts: asked.parts.with(0, { type: 'text', text }) }
  const readFiles = fileReader(sql, [...messages.filter((row) => row.role === 'user' && row !== asked), current])
  const read = (message: OpenMessage): Promise<Entry[]> => readEntries(readFiles, message, reader)
  return {
    reader,
    summaries: summaries.map(toSummary),
    preambles: preambles.map((row) => row.preamble),
    earlier: (await Promise.all(messages.filter((row) => row.task_id !== task.id).map(read))).flat(),
    request: found(await read(current), 'task', task.id),
    reply: found(own('assistant'), 'task', task.id),
  }
}

async function readEntries(readFiles: FileReader, message: OpenMessage, reader: string): Promise<Entry[]> {
  const entries = entriesOf(message).slice(message.covered)
  if (message.role !== 'user') return entries.map((entry) => ({ ...entry, replay: message.replays?.[entry.step] }))
  const files = await readFiles(message)
  // An image that a model refused would otherwise fail every later turn too.
  const showsImages = message.agent === reader && message.state !== 'failed'
  return entries.map((entry) => ({
    ...entry,
    text: withFiles(entry.text, files),
    preamble: message.preamble,
    images: showsImages ? files.filter(isModelImage) : [],
  }))
}

type FileReader = (message: StoredMessage) => Promise<PromptAttachment[]>

/** Reads the latest files of these messages, up to a total. A fork's may have been deleted with the chat that it came from. */
export function fileReader(sql: Sql, oldestFirst: StoredMessage[]): FileReader {
  const filesOf = ({ parts }: StoredMessage): Attachment[] => parts.filter((part) => part.type === 'attachment')
  let room = FILES_BYTES
  const kept = new Set(
    oldestFirst
      .flatMap(filesOf)
      .reverse()
      .filter(({ size }) => {
        room -= size
        return room >= 0
      }),
  )
  const read = ({ id }: Attachment): Promise<PromptAttachment | never[]> =>
    readAttachment(sql, id).catch((error: unknown) => (hasCode(error, 'not_found') ? [] : Promise.reject(error)))
  return async (message) =>
    (
      await Promise.all(
        filesOf(message)
          .filter((file) => kept.has(file))
          .map(read),
      )
    ).flat()
}

export function withFiles(text: string, files: PromptAttachment[]): string {
  const texts = files.flatMap((file) => {
    const content = isModelImage(file) ? null : attachmentText(file)
    return content === null ? [] : `<file name=${JSON.stringify(file.name)}>\n${content}\n</file>`
  })
  return [...texts, text].join('\n\n')
}
