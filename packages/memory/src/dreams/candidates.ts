import { DAY_MS, type MemoryConfig } from '@tenuto/contracts'
import { readQuarantined } from '../journal/flags.ts'
import type { Memory } from '../memory.ts'

/** From this many recalls, frequency counts in full. */
const FREQUENT = 5
const MOST_READ = 2000

interface Use {
  id: string
  recalls: number
  relevance: number
  recalled_at: Date
  written_at: Date
}

export interface Candidate extends Use {
  score: number
}

/** Texts that keep being recalled, and that no dream has promoted. The best come first. */
export async function readCandidates(memory: Memory, projectId: string): Promise<Candidate[]> {
  const { sql, config } = memory
  const uses = await sql<Use[]>`
    select * from (
      select source_id as id, count(*)::integer as recalls, avg(relevance) as relevance, max(created_at) as recalled_at,
        (select min(created_at) from memory_passages as passage join memory_shelves on memory_shelves.id = shelf
          where passage.source_id = signal.source_id and project_id = ${projectId}) as written_at
      from memory_signals as signal join memory_recalls on memory_recalls.id = recall_id
      where project_id = ${projectId} and source in ('message', 'summary', 'report')
        and source_id not in (select unnest(promoted) from memory_dreams where project_id = ${projectId})
      group by source_id having count(*) >= ${config.dreams.min_recalls} order by recalled_at desc limit ${MOST_READ}
    ) as uses where written_at is not null`
  const held = await readQuarantined(sql, projectId)
  return uses
    .map((use) => ({ ...use, score: scoreOf(use, config.dreams, memory.now()) }))
    .filter(({ id, score }) => score >= config.dreams.min_score && !held.has(id))
    .sort((a, b) => b.score - a.score)
}

/** From 0 to 1. Recency is how lately it was recalled, and freshness how lately it was written. */
function scoreOf(use: Use, { weights, half_life_days }: MemoryConfig['dreams'], now: Date): number {
  const faded = (at: Date): number => 0.5 ** (Math.max(0, now.getTime() - at.getTime()) / DAY_MS / half_life_days)
  const sum =
    weights.frequency * Math.min(1, Math.log1p(use.recalls) / Math.log1p(FREQUENT)) +
    weights.relevance * use.relevance +
    weights.recency * faded(use.recalled_at) +
    weights.freshness * faded(use.written_at)
  return sum / Object.values(weights).reduce((total, weight) => total + weight)
}
