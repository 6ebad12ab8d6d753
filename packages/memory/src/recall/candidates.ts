import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'
import type { Located, PassageKey } from '../search/passages.ts'
import { IN_MONTH, type KeywordScores, type ShelfScores } from './keywords.ts'
import { estimateScore } from './ranking.ts'
import { type Work, workOfSource } from './work.ts'

const LARGEST_STEP = 4000

export interface PassageRow extends Located, Work {
  source_id: string
  speaker: string | null
  text: string
  created_at: Date
  follows_question: boolean
  title: string
  ref: string | null
}

/** Every passage that has a score and that `keep` accepts, best first. With only a time to go by, those of its months too. */
export function rankByIndex(
  keywords: KeywordScores,
  keep: (matched: number) => boolean,
  onlyTime: boolean,
): (count: number) => PassageKey[] {
  const shelves = [...keywords.shelves.values()].map((scores) => {
    const found = onlyTime
      ? [...new Set([...inMonths(scores), ...scores.found])]
      : scores.found.filter((at) => keep(scores.matched[at] ?? 0))
    const guesses = Float32Array.from(found, (at) => estimateScore(scores.scores[at] ?? 0, scores.hints[at] ?? 0))
    return { scores, found, guesses }
  })
  // Each shelf gets its own share, so that a flood of messages cannot hide an entry.
  const share = (count: number): number =>
    Math.ceil(count / Math.max(1, Math.sqrt(shelves.filter(({ found }) => found.length > count).length)))
  return (count) =>
    shelves.flatMap(({ scores, found, guesses }) =>
      bestOf(guesses, share(count)).map((index) => ({
        shelf: scores.shelf.id,
        number: scores.first + (found[index] ?? 0),
      })),
    )
}

function inMonths({ hints }: ShelfScores): number[] {
  return [...hints.keys()].filter((at) => (hints[at] ?? 0) & IN_MONTH)
}

/** The indexes of the `count` highest, without sorting objects. Of equals, the later win. */
function bestOf(values: Float32Array, count: number): number[] {
  const least = values.toSorted().at(-count) ?? Number.NEGATIVE_INFINITY
  const above: number[] = []
  const equal: number[] = []
  values.forEach((value, index) => {
    if (value >= least) (value > least ? above : equal).push(index)
  })
  return [...above, ...equal.reverse()].slice(0, count)
}

/** The best `wanted` passages that meet a condition. It looks further down, up to `furthest`, while too few do. */
export async function locate(
  sql: Queryable,
  best: (count: number) => PassageKey[],
  condition: Statement,
  { wanted, enough, furthest }: { wanted: number; enough: number; furthest: number },
): Promise<Located[]> {
  const located: Located[] = []
  const tried = new Set<string>()
  for (let count = wanted; count <= furthest && located.length < enough; count += Math.min(3 * count, LARGEST_STEP)) {
    const keys = best(count).filter(({ shelf, number }) => !tried.has(`${shelf} ${number}`))
    if (keys.length === 0) break
    for (const { shelf, number } of keys) tried.add(`${shelf} ${number}`)
    const rows = await sql<Located[]>`
      select shelf, number, chat_id, place from ${keyTable(sql, keys)} join memory_passages as passage using (shelf, number)
      where ${condition}`
    located.push(...rows)
  }
  return located
}

/** Passages by their key and by their place in a chat. */
export function readPassages(
  sql: Queryable,
  keys: PassageKey[],
  places: { chatId: string; place: number }[],
  condition: Statement,
  { withWork = false } = {},
): Promise<PassageRow[]> {
  return sql<PassageRow[]>`
    select shelf, number, source_id, chat_id, place, speaker, text, created_at,
      coalesce((select strpos(right(text, 200), '?') > 0 from memory_passages
        where chat_id = passage.chat_id and place = passage.place - 1 limit 1), false) as follows_question,
      coalesce(
        case when place is not null then (select title from chats where id = passage.chat_id) end,
        (select name from memory_entries where id = source_id), (select title from memory_summaries where id = source_id),
        (select flow_name from flow_runs where id = source_id),
        (select title from memory_pages where id = source_id), '') as title,
      (select ref from messages where id = source_id) as ref, ${withWork ? workOfSource(sql) : sql`null`} as work
    from (
      select memory_passages.* from ${keyTable(sql, keys)} join memory_passages using (shelf, number)
      union all
      select memory_passages.* from unnest(${places.map(({ chatId }) => chatId)}::text[],
        ${places.map(({ place }) => place)}::integer[]) as places (chat_id, place) join memory_passages using (chat_id, place)
    ) as passage where ${condition}`
}

function keyTable(sql: Queryable, keys: PassageKey[]): Statement {
  return sql`unnest(${keys.map(({ shelf }) => shelf)}::integer[], ${keys.map(({ number }) => number)}::integer[])
    as keys (shelf, number)`
}
