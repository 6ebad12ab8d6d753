import { clip, excerpt, type Recalled } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { z } from 'zod'
import { digestOf } from '../entries/page-row.ts'
import { readRetractions } from '../entries/retractions.ts'
import { restatesAny } from '../entries/withhold.ts'
import { readRecalled } from '../recall/reading.ts'
import type { Hit, RecallRequest } from '../recall/recall.ts'
import { redactSecrets, screen } from '../text/screen.ts'

/** Marks an id as one of Tenuto's entries. */
export const OWN_ID = 'tenuto:'
const TEXT_LENGTH = 4000
const FALL = 0.9

const Result = z.object({ id: z.coerce.string().optional(), name: z.string().nullish(), text: z.string() })
const Results = z.union([z.object({ results: z.array(Result) }).transform(({ results }) => results), z.array(Result)])
type Result = z.infer<typeof Result>

/** Throws for an answer in any other form, so that the call counts as failed. */
export function parseResults(answer: unknown): Result[] {
  const { data } = Results.safeParse(answer)
  if (!data) throw new Error('memory_query must answer with JSON such as {"results": [{"id": "1", "text": "…"}]}.')
  return data
}

/**
 * A server's results as hits, scored down from `best`. An entry of Tenuto's is read from its row, so the server cannot
 * bring back one that was forgotten or corrected, or show one of another project.
 */
export async function hitsOf(sql: Queryable, results: Result[], request: RecallRequest, best: number): Promise<Hit[]> {
  if (results.length === 0) return []
  const ownId = ({ id }: Result): string | null => (id?.startsWith(OWN_ID) ? id.slice(OWN_ID.length) : null)
  const ids = results.flatMap((result) => ownId(result)?.match(/^\w+$/)?.[0] ?? [])
  const [entries, retractions] = await Promise.all([
    ids.length > 0 ? readRecalled(sql, request.viewer, ids) : [],
    readRetractions(sql, request.viewer.projectId),
  ])
  const found = results.flatMap((result): (Recalled & { external?: true })[] => {
    if (ownId(result) !== null) return entries.filter(({ id, source }) => id === ownId(result) && source === 'memory')
    const other = otherOf(result, request)
    const words = `${other.title}\n${other.text}`
    return other.text === '' || screen(words) || restatesAny(retractions, words) ? [] : [{ ...other, external: true }]
  })
  return [...new Map(found.map((each) => [each.id, each])).values()].map((each, rank) => {
    const score = best * FALL ** rank
    return {
      ...each,
      score,
      relevance: FALL ** rank,
      explanation: { terms: [], parts: { provider: score }, factors: {} },
    }
  })
}

function otherOf({ name, text }: Result, { viewer, now }: RecallRequest): Recalled {
  const shown = clip(redactSecrets(clip(text, 2 * TEXT_LENGTH)), TEXT_LENGTH).trim()
  return {
    source: 'memory',
    id: digestOf(shown),
    title: excerpt(redactSecrets(clip(name || 'From the MCP server', TEXT_LENGTH)), 120),
    text: shown,
    ref: null,
    project_id: viewer.projectId,
    chat_id: null,
    speaker: null,
    created_at: now.toISOString(),
  }
}
