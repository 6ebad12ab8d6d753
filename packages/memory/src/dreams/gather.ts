import {
  clip,
  DAY_MS,
  excerpt,
  factWords,
  type MemoryPage,
  type Provenance,
  senderOf,
  spanWords,
  writerOf,
} from '@tenuto/contracts'
import { drawnFromOf } from '../entries/changes.ts'
import { readScope } from '../entries/entry-row.ts'
import { readPages } from '../entries/page-row.ts'
import { withhold, withholdRecalled } from '../entries/withhold.ts'
import { readFacts } from '../graph/facts.ts'
import { type JournalLine, readLines } from '../journal/days.ts'
import { readQuarantined } from '../journal/flags.ts'
import type { Memory } from '../memory.ts'
import { userOf } from '../readers.ts'
import { readRecalled } from '../recall/reading.ts'
import { relatedFirst } from '../text/related.ts'
import { redactSecrets } from '../text/screen.ts'
import { readCandidates } from './candidates.ts'

/** Older turns reach a dream through their roll-ups. */
const FURTHEST_BACK_MS = 14 * DAY_MS
const MOST_LINES = 1000
const MOST_CANDIDATES = 40
/** About as many turns as one dream has room for. */
const NEWS_LINES = 100
/** The start of a text says what it is about. */
const TOPIC_LENGTH = 400

/** Something that the model is shown, and may cite. */
export interface Source {
  id: string
  text: string
  at: Date
  /** What must still be there for its words to be kept. */
  drawnFrom: string[]
  turn?: Pick<Provenance, 'agent' | 'chat_id' | 'task_id'>
}

export interface DreamInput {
  prompt: string
  sources: Map<string, Source>
  /** The last turn that it holds, or where the last dream stopped. */
  readTo: Date
  /** Cleared quarantines whose sources it has taken up. */
  released: string[]
}

/** What a dream reads, within its budget. Each part has a share, and passes on what it does not use. */
export async function gather(
  memory: Memory,
  projectId: string,
  { isPrivate }: { isPrivate: boolean },
): Promise<DreamInput> {
  const { sql, config } = memory
  const [{ read_to }] = await sql<[{ read_to: Date | null }]>`
    select max(read_to) as read_to from memory_dreams where project_id = ${projectId}`
  const since = new Date(Math.max(read_to?.getTime() ?? 0, memory.now().getTime() - FURTHEST_BACK_MS))
  const held = await readQuarantined(sql, projectId)
  const cleared = await sql<{ id: string; source_ids: string[] }[]>`
    select id, source_ids from memory_flags where project_id = ${projectId} and kind = 'quarantine' and cleared`
  const again = cleared.flatMap((flag) => flag.source_ids)
  const unread = sql`(ended_at > ${since}::timestamptz or messages.id = any(${again}::text[]))`
  const lines = (await readLines(sql, projectId, unread, MOST_LINES))
    .filter((line) => !line.message_ids.some((id) => held.has(id)))
    .map(ofLine)
  const pages = async (tail: Parameters<typeof readPages>[1]): Promise<Source[]> => {
    const found = await readPages(sql, sql`project_id = ${projectId} and ${tail}`)
    return (await withhold(sql, await memory.retractions(projectId), found)).map(ofPage)
  }
  const notes = sql`(kind = 'week' or (kind = 'diary' and dated_at > ${since}::timestamptz)) order by dated_at desc limit 20`
  const recalled = await candidates(memory, projectId)
  const news = [...recalled, ...lines.slice(0, NEWS_LINES)].map(({ text }) => text).join('\n')
  const related = (known: Source[]): Source[] => relatedFirst(known, ({ text }) => clip(text, TOPIC_LENGTH), news)
  const parts: [heading: string, share: number, sources: Source[]][] = [
    ['Often recalled', 0.15, recalled],
    ['Searches that found nothing', 0.03, await misses(memory, projectId, since, isPrivate)],
    ['Entries', 0.2, related(await entries(memory, projectId, isPrivate))],
    ['Facts', 0.07, related(await facts(memory, projectId))],
    ['Wiki', 0.15, related(await pages(sql`source = 'wiki' order by dated_at desc limit 500`))],
    ['Diary notes and recent weeks', 0.1, await pages(notes)],
    ['Journal', 0.3, lines],
  ]

  const sources = new Map<string, Source>()
  let room = 0
  const sections = parts.map(([heading, share, offered]) => {
    room += share * config.dreams.max_bytes - heading.length - '# \n\nNone.\n\n'.length
    const shown: string[] = []
    for (const source of offered.filter(({ id }) => !held.has(id))) {
      const line = `[${source.id}] ${redactSecrets(source.text)}`
      const size = Buffer.byteLength(line) + 1
      // The journal is read with no gaps, so that one instant says how far.
      if (size > room && offered === lines) break
      if (size > room) continue
      room -= size
      shown.push(line)
      sources.set(source.id, source)
    }
    return `# ${heading}\n\n${shown.join('\n') || 'None.'}`
  })
  const firstLeft = lines.find((line) => sources.get(line.id) !== line)
  const reached = firstLeft ? firstLeft.at.getTime() - 1 : (lines.at(-1)?.at.getTime() ?? 0)
  const isTakenUp = (id: string): boolean => sources.has(id) || !lines.some((line) => line.id === id)
  return {
    prompt: sections.join('\n\n'),
    sources,
    readTo: new Date(Math.max(since.getTime(), reached)),
    released: cleared.filter((flag) => flag.source_ids.every(isTakenUp)).map((flag) => flag.id),
  }
}

function ofLine(line: JournalLine): Source {
  const { ended_at: at, origin, request, reply, agent, chat_id, task_id } = line
  const text = `${at.toISOString().slice(0, 10)} ${senderOf(origin) ?? 'user'}: ${request} | ${agent}: ${reply}`
  return { id: line.message_ids[0], text, at, drawnFrom: [chat_id], turn: { agent, chat_id, task_id } }
}

function ofPage({ id, kind, title, text, dated_at, drawn_from, own_lines }: MemoryPage): Source {
  const drawnFrom = kind === 'week' ? drawn_from : [id, ...drawn_from]
  const edited = own_lines ? ', edited by the user' : ''
  return { id, text: `${kind} "${title}"${edited}: ${text || '(a stub)'}`, at: new Date(dated_at), drawnFrom }
}

async function candidates(memory: Memory, projectId: string): Promise<Source[]> {
  const { sql } = memory
  const best = (await readCandidates(memory, projectId)).slice(0, MOST_CANDIDATES)
  const ids = best.map(({ id }) => id)
  const tasks = await sql<{ id: string; task_id: string | null }[]>`
    select id, task_id from messages where id = any(${ids}::text[])`
  const texts = await readRecalled(sql, { projectId, agent: null }, ids)
  return (await withholdRecalled(sql, await memory.retractions(projectId), texts)).map(
    ({ id, text, chat_id, speaker, created_at }) => ({
      id,
      text: `${created_at.slice(0, 10)} ${speaker ?? 'summary'}, recalled ${best[ids.indexOf(id)]?.recalls} times: ${excerpt(text, 700)}`,
      at: new Date(created_at),
      drawnFrom: chat_id ? [chat_id] : [],
      turn: { agent: null, chat_id, task_id: tasks.find((task) => task.id === id)?.task_id ?? null },
    }),
  )
}

/** An agent's search is in the transcript. What a person typed is their own. */
async function misses({ sql }: Memory, projectId: string, since: Date, isPrivate: boolean): Promise<Source[]> {
  const rows = await sql<{ id: string; query: string; chat_id: string | null; created_at: Date }[]>`
    select distinct on (query) id, query, chat_id, created_at from memory_recalls
    where project_id = ${projectId} and kind <> 'turn' and query <> '' and created_at > ${since}::timestamptz
      and (kind = 'tool' or ${isPrivate}::boolean)
      and not exists (select from memory_signals where recall_id = id) order by query limit 50`
  return rows.map(({ id, query, chat_id, created_at }) => ({
    id,
    text: query,
    at: created_at,
    drawnFrom: chat_id ? [chat_id] : [],
  }))
}

async function entries(memory: Memory, projectId: string, isPrivate: boolean): Promise<Source[]> {
  return (await readScope(memory.sql, { project_id: projectId, agent: null }, memory.now()))
    .filter((entry) => entry.status === 'active' && (isPrivate || !userOf(entry)))
    .sort((a, b) => b.updated_at.localeCompare(a.updated_at))
    .map(({ id, type, name, content, provenance, updated_at, access_count }) => ({
      id,
      text: `${type} "${name}" (${updated_at.slice(0, 10)}, by ${provenance.author === 'user' ? 'the user' : writerOf(provenance)}, sent ${access_count} times): ${excerpt(content, 600)}`,
      at: new Date(updated_at),
      drawnFrom: [id, ...drawnFromOf(provenance)],
    }))
}

async function facts(memory: Memory, projectId: string): Promise<Source[]> {
  return (await readFacts(memory, projectId)).reverse().map((fact) => ({
    id: fact.id,
    text: `${factWords(fact)} (${spanWords(fact)})`,
    at: new Date(fact.valid_from),
    drawnFrom: [fact.id, ...drawnFromOf(fact.source)],
  }))
}
