import { type DreamRequest, type DreamState, type DreamTriggered, type Gate, HOUR_MS } from '@tenuto/contracts'
import { turnsOf } from '../journal/days.ts'
import { listFlags } from '../journal/flags.ts'
import type { Memory } from '../memory.ts'
import { newId, requireProject } from '../rows.ts'
import { readCandidates } from './candidates.ts'
import { failDreams } from './dream-row.ts'

/** A runner that has not ended by now is taken for dead. Should it come back, it finds that it may not write. */
const LEASE_MS = 2 * HOUR_MS
const FORCED_PAST = ['time', 'sessions', 'signal']
const LOCKED = 'A dream is running in this project.'

/** Takes the project's lock and records a running dream, unless a gate holds. The caller must then run it. */
export async function beginDream(memory: Memory, request: DreamRequest): Promise<DreamTriggered> {
  const { sql } = memory
  const { project_id, force, dry_run = false } = request
  await failDreams(memory, sql`started_at < ${leaseStart(memory)}::timestamptz`, 'It took too long, and was given up.')
  for await (const { name, open, detail } of gatesOf(memory, project_id)) {
    if (!open && !(force && FORCED_PAST.includes(name))) return { triggered: false, gate: name, detail, dream_id: null }
  }
  const [dream] = await sql<{ id: string }[]>`
    insert into memory_dreams (id, project_id, dry_run, started_at)
    values (${newId()}, ${project_id}, ${dry_run}::boolean, ${memory.now()}::timestamptz) on conflict do nothing returning id`
  if (!dream) return { triggered: false, gate: 'lock', detail: LOCKED, dream_id: null }
  return { triggered: true, gate: null, detail: null, dream_id: dream.id }
}

export async function readDreamState(memory: Memory, projectId: string): Promise<DreamState> {
  const { sql } = memory
  const gates: Gate[] = []
  for await (const gate of gatesOf(memory, projectId)) gates.push(gate)
  const [{ watermark }] = await sql<[{ watermark: Date | null }]>`
    select case when max(read_to) is not null then least(max(read_to),
      (select min(since) - interval '1 millisecond' from memory_flags where project_id = ${projectId})) end as watermark
    from memory_dreams where project_id = ${projectId}`
  return { gates, watermark: watermark?.toISOString() ?? null, flags: await listFlags(sql, projectId) }
}

/** The cheapest first, and each only when it is asked for. */
async function* gatesOf(memory: Memory, projectId: string): AsyncGenerator<Gate> {
  const { sql, config } = memory
  const { min_hours, min_sessions, min_candidates, min_recalls, min_score } = config.dreams
  await requireProject(sql, projectId)
  const using = config.model ?? config.agent
  const off = 'Set memory.model or memory.agent in config.toml.'
  yield { name: 'disabled', open: using !== undefined, detail: using ? `Dreams use ${using}.` : off }

  const [{ last, running }] = await sql<[{ last: Date | null; running: boolean | null }]>`
    select max(ended_at) filter (where status = 'completed' and not dry_run) as last,
      bool_or(status = 'running' and started_at >= ${leaseStart(memory)}::timestamptz) as running
    from memory_dreams where project_id = ${projectId}`
  const hours = last ? (memory.now().getTime() - last.getTime()) / HOUR_MS : Number.POSITIVE_INFINITY
  const waited = last
    ? `${Math.floor(hours)} of ${min_hours} hours since the last dream.`
    : 'No dream has succeeded yet.'
  yield { name: 'time', open: hours >= min_hours, detail: waited }

  const [{ chats }] = await sql<[{ chats: number }]>`
    select count(distinct chat_id)::integer as chats from ${turnsOf(sql, projectId)}
    where state = 'completed' and ended_at > ${last ?? new Date(0)}::timestamptz`
  const worked = `${chats} of ${min_sessions} chats with a completed turn${last ? ' since then' : ''}.`
  yield { name: 'sessions', open: chats >= min_sessions, detail: worked }

  yield { name: 'lock', open: !running, detail: running ? LOCKED : 'No dream is running.' }

  const { length } = await readCandidates(memory, projectId)
  const found = `${length} of ${min_candidates} texts recalled ${min_recalls} times and scoring ${min_score}.`
  yield { name: 'signal', open: length >= min_candidates, detail: found }
}

function leaseStart(memory: Memory): Date {
  return new Date(memory.now().getTime() - LEASE_MS)
}
