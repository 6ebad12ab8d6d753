import {
  excerpt,
  factWords,
  type LayerTrace,
  type MemoryTrace,
  numberCursor,
  OWNER_ID,
  type Page,
  type PageQuery,
  pageOfRows,
  type Recalled,
  type TraceItem,
} from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { readClaims } from '../entries/claim-row.ts'
import { FORGETTABLE } from '../entries/quotes.ts'
import { isInProjects, type Reader } from '../readers.ts'
import { groupBy } from '../rows.ts'
import { readRecalled } from './reading.ts'

const TEXT_LENGTH = 500
const LABEL_LENGTH = 300
/** The id of any other source, such as a file's name, is all that is known of it. */
const STORED = [...FORGETTABLE, 'report', 'pin']

export interface TraceQuery extends PageQuery, Reader {
  project_id?: string | undefined
  chat_id?: string | undefined
  task_id?: string | undefined
}

interface TraceRow {
  position: number
  task_id: string
  chat_id: string
  query: string
  layers: LayerTrace[]
  created_at: Date
}

/** Of the reader's own turns, since a trace shows what was personal in a prompt. */
export async function listTraces(sql: Queryable, query: TraceQuery): Promise<Page<MemoryTrace>> {
  const conditions = [
    isInProjects(sql, query),
    sql`not exists (select from tasks where id = task_id and actor->>'id' <> ${query.userId ?? OWNER_ID})`,
    sql`kind = 'turn' and position < ${numberCursor(query.cursor) ?? Number.MAX_SAFE_INTEGER}::bigint`,
    query.project_id !== undefined && sql`project_id = ${query.project_id}`,
    query.chat_id !== undefined && sql`chat_id = ${query.chat_id}`,
    query.task_id !== undefined && sql`task_id = ${query.task_id}`,
  ]
  const rows = await sql<TraceRow[]>`
    select position, task_id, chat_id, query, layers, created_at from memory_recalls
    where ${sql`and`.join(conditions)} order by position desc limit ${query.limit + 1}`
  const page = pageOfRows(rows, query.limit, (row) => row.position)
  const ids = new Set(page.items.flatMap((row) => row.layers.flatMap((layer) => layer.items.map((item) => item.id))))
  const describe = await describer(sql, query, [...ids])
  const items = page.items.map(({ position: _, layers, created_at, ...row }) => ({
    ...row,
    tokens: layers.flatMap((layer) => layer.items).reduce((sum, item) => sum + item.tokens, 0),
    layers: layers.map((layer) => ({ ...layer, items: onePerText(layer.items).map(describe) })),
    created_at: created_at.toISOString(),
  }))
  return { ...page, items }
}

type Described = MemoryTrace['layers'][number]['items'][number]

async function describer(
  sql: Queryable,
  { userId, projects }: Reader,
  ids: string[],
): Promise<(item: TraceItem) => Described> {
  const [texts, claims, pins] = await Promise.all([
    readRecalled(sql, { projectId: null, agent: null, allProjects: true, userId, projects }, ids),
    readClaims(sql, sql`id = any(${ids}::text[])`),
    sql<{ id: string; text: string }[]>`
      select id, text from memory_pins where id = any(${ids}::text[])
      union all select id, text from memory_memo_lines where id = any(${ids}::text[])`,
  ])
  const recalled = new Map(texts.map((text) => [text.id, { ...text, text: excerpt(text.text, TEXT_LENGTH) }]))
  const labels = new Map([
    ...texts.map((text) => [text.id, labelOf(text)] as const),
    ...claims.map((claim) => [claim.id, factWords(claim)] as const),
    ...pins.map(({ id, text }) => [id, text] as const),
  ])
  return (item) => {
    const unknown = STORED.includes(item.source) ? `A ${item.source} that is no longer in use` : item.id
    return {
      ...item,
      recalled: recalled.get(item.id) ?? null,
      label: excerpt(labels.get(item.id) ?? unknown, LABEL_LENGTH),
    }
  }
}

function labelOf({ source, title, text }: Recalled): string {
  return source === 'memory' ? title : text
}

/** The lessons are the lines of one page. */
function onePerText(items: TraceItem[]): TraceItem[] {
  const lines = groupBy(items, ({ id }) => id)
  const tokensOf = (id: string): number => lines.get(id)?.reduce((sum, { tokens }) => sum + tokens, 0) ?? 0
  return items
    .filter((item) => lines.get(item.id)?.[0] === item)
    .map((item) => ({ ...item, tokens: tokensOf(item.id) }))
}
