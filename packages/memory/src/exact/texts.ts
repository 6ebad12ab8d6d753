import { lastInstantOf, type Part, type Recalled, type RecallFilter, RecallSource } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { readRetractions } from '../entries/retractions.ts'
import { withhold } from '../entries/withhold.ts'
import { isFirstAdmin, isMemoryCall } from '../readers.ts'
import { readRecalled } from '../recall/reading.ts'
import { chatsOfGroup, inProject, type Viewer } from '../recall/visibility.ts'
import type { Statement } from '../rows.ts'
import { isCopy } from '../search/copies.ts'
import { isMessageRetained } from '../search/cutoff.ts'
import { isLeftOut, type Original, originals, speakerOfMessage, toRecalled } from '../search/sources.ts'
import { redactSecrets } from '../text/screen.ts'
import { folded } from '../text/terms.ts'

/** The embedded database is one session, so each read is only as much as a turn can afford to wait behind. */
const AT_ONCE = { chats: 20, texts: 50, messages: 200, bytes: 2 ** 19 }

type Scope = RecallFilter & { viewer: Viewer }

interface MessageRow extends Omit<Original, 'topic'> {
  parts: Part[]
}

/** Whole texts as the viewer may read them, in batches: source by source, and the latest first. A batch may be empty. */
export async function* readTexts(sql: Queryable, scope: Scope): AsyncGenerator<Recalled[]> {
  for (const source of RecallSource.options.filter((each) => scope.sources?.includes(each) ?? true)) {
    if (source === 'message') {
      if (scope.topic === undefined) yield* readChats(sql, scope)
      continue
    }
    const rows = await sql<{ id: string }[]>`
      select id from ${originals(sql, source)} where ${inProject(sql, scope.viewer)} and ${passes(sql, scope)}
      order by created_at desc`
    for (const ids of idsInBatches(rows, AT_ONCE.texts)) yield await readRecalled(sql, scope.viewer, ids)
  }
}

async function* readChats(sql: Queryable, scope: Scope): AsyncGenerator<Recalled[]> {
  const { viewer } = scope
  const retractions = viewer.agent === null ? [] : await readRetractions(sql, viewer.projectId)
  const chats = await sql<{ id: string }[]>`
    select id from chats where ${inProject(sql, viewer)} and not hidden
      and ${viewer.inGroup ? sql`id in (${chatsOfGroup(sql, viewer)})` : sql`true`} order by updated_at desc, id`
  for (const chatIds of idsInBatches(chats, AT_ONCE.chats)) {
    const sized = await sql<{ id: string; bytes: number }[]>`
      select id, octet_length(text) + pg_column_size(parts) as bytes from messages
      where chat_id = any(${chatIds}::text[]) and settled_seq is not null and ${isInTime(sql, scope)}
      order by created_at desc, position desc`
    yield []
    for (const ids of idsInBatches(sized, AT_ONCE.messages))
      yield await withhold(sql, retractions, await readMessages(sql, scope, ids))
  }
}

/** The user's transcripts hold everything. An agent reads only what memory may recall. */
async function readMessages(sql: Queryable, scope: Scope, ids: string[]): Promise<Recalled[]> {
  const isRecalled = scope.viewer.agent === null ? sql`true` : sql`not ${isLeftOut(sql)} and ${isMessageRetained(sql)}`
  const rows = await sql<MessageRow[]>`
    select * from (
      select 'message' as source, messages.id, chats.title, text, parts, ref, project_id, messages.chat_id, wanted.place,
        ${speakerOfMessage(sql)} as speaker, messages.created_at
      from unnest(${ids}::text[]) with ordinality as wanted (id, place) join messages on messages.id = wanted.id collate "C"
        join chats on chats.id = chat_id left join tasks on tasks.id = task_id
      where ${isCopy(sql)} is not true and ${isRecalled}
    ) as said where ${passes(sql, scope)} order by place`
  const texts: Recalled[] = []
  for (const row of rows) {
    const text = [row.text, ...(await callsOf(sql, row, scope.viewer))].filter(Boolean).join('\n')
    texts.push(toRecalled({ ...row, text: redactSecrets(text) }))
  }
  return texts
}

/** Each call's title and arguments. Those of a call that was too long for its reply are in a row of their own. */
async function callsOf(sql: Queryable, { parts, chat_id }: MessageRow, viewer: Viewer): Promise<string[]> {
  const calls: string[] = []
  const isShared = viewer.agent !== null && !isFirstAdmin(viewer)
  for (const call of parts.filter((part) => part.type === 'tool')) {
    if (isShared && isMemoryCall(call)) continue
    const { kind, title, input, paths = [], whole_id } = call
    const [whole] = whole_id
      ? await sql<{ input: unknown }[]>`
          select content->'input' as input from tool_calls where id = ${whole_id} and chat_id = ${chat_id}`
      : []
    calls.push([`[${kind}] ${title}`, ...linesOf(whole?.input ?? input, ''), ...paths].join('\n'))
  }
  return calls
}

/** Values stand as they were given, with none of JSON's escapes, and a list of words reads as a command line. */
function linesOf(value: unknown, label: string): string[] {
  if (value === null || value === undefined) return []
  if (typeof value !== 'object') return [`${label}${value}`]
  if (!Array.isArray(value)) return Object.entries(value).flatMap(([key, inner]) => linesOf(inner, `${key}: `))
  const isFlat = value.every((item) => typeof item !== 'object')
  return isFlat ? [label + value.join(' ')] : value.flatMap((item) => linesOf(item, label))
}

function passes(sql: Queryable, filter: RecallFilter): Statement {
  const { agent, topic } = filter
  return sql`and`.join([
    isInTime(sql, filter),
    agent !== undefined && sql`lower(speaker) = lower(${agent})`,
    topic !== undefined && sql`topic = ${folded(topic)}`,
  ])
}

function isInTime(sql: Queryable, { since, until }: RecallFilter): Statement {
  const end = until && new Date(lastInstantOf(until).getTime() + 1)
  return sql`and`.join([
    sql`true`,
    since !== undefined && sql`created_at >= ${new Date(since)}::timestamptz`,
    end instanceof Date && sql`created_at < ${end}::timestamptz`,
  ])
}

function* idsInBatches(rows: { id: string; bytes?: number }[], most: number): Generator<string[]> {
  let ids: string[] = []
  let size = 0
  for (const { id, bytes = 0 } of rows) {
    size += bytes
    if (ids.push(id) < most && size < AT_ONCE.bytes) continue
    yield ids
    ids = []
    size = 0
  }
  if (ids.length > 0) yield ids
}
