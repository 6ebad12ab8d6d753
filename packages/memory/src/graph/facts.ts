import {
  type Claim,
  entityKey,
  type Fact,
  type FactFields,
  type FactFilter,
  factWords,
  lastInstantOf,
  type Provenance,
  TenutoError,
} from '@tenuto/contracts'
import { readClaims } from '../entries/claim-row.ts'
import { applyDecision, type Writing } from '../entries/decisions.ts'
import { isEchoOfAgent } from '../entries/echoes.ts'
import { readHistory, removeDerived, retractForgotten } from '../entries/forget.ts'
import { type Decided, refuse } from '../entries/write-path.ts'
import { newId, notFound, requireProject } from '../rows.ts'
import { screen } from '../text/screen.ts'
import { factsOf, holdsAt, predicateKey, valueKey } from './timeline.ts'

type Reading = Pick<Writing, 'sql' | 'singleValued'>

export interface FactProposal extends FactFields {
  project_id: string
  source: Provenance
  /** It says that the fact stopped being true at `valid_from`. */
  ends?: boolean | undefined
  /** When it was stated, if not now. */
  saidAt?: Date | undefined
  /** Another value of the same subject and predicate, which ends as this one starts. */
  replaces?: string | undefined
}

/** The write path for facts. A restatement is kept too: it dates the fact if another value turns up between the two. */
export async function proposeFact(writing: Writing, proposal: FactProposal): Promise<Decided> {
  const { sql, now, singleValued } = writing
  const { project_id, source: provenance } = proposal
  await requireProject(sql, project_id)
  const flaw = screen(`${factWords(proposal)}\n${proposal.predicate}: ${proposal.object}`)
  if (flaw) return refuse(writing, { project_id, provenance, name: 'A fact' }, `It holds ${flaw}.`)
  if (!proposal.ends && (await isEchoOfAgent(writing, project_id, provenance, factWords(proposal))))
    return refuse(writing, { project_id, provenance, name: 'A fact' }, 'It repeats what was forgotten or corrected.')
  const claim = claimOf(proposal, now)
  const name = factWords(claim)
  if (claim.valid_to !== null && claim.valid_to <= claim.valid_from)
    return refuse(writing, { project_id, provenance, name: 'A fact' }, 'Its end is not after its start.')

  const claims = await readClaims(sql, sameSlot(writing, claim))
  const before = factsOf(claims, singleValued)
  const { replaces } = proposal
  const holding = before.filter((old) => holdsAt(old, claim.valid_from))
  if (replaces !== undefined && !holding.some((old) => valueKey(old.object) === valueKey(replaces)))
    return refuse(writing, { project_id, provenance, name: 'A fact' }, 'The value that it replaces does not hold.')
  const ending = replaces === undefined ? [] : [{ ...claim, id: newId(), object: replaces, valid_to: null, ends: true }]
  const after = factsOf([...claims, ...ending, claim], singleValued)
  const fact = after.find(({ claim_ids }) => claim_ids.includes(claim.id))
  if (!fact) return refuse(writing, { project_id, provenance, name: 'A fact' }, 'No such fact held at that time.')
  const ended = holding.find((old) => valueKey(old.object) !== valueKey(claim.object))
  const displaces = ended && after.some(({ id, valid_to }) => id === ended.id && valid_to === claim.valid_from)
  const verdict = (): Pick<Decided, 'outcome' | 'reason'> => {
    if (claim.ends) return { outcome: 'update', reason: `It stopped being true on ${claim.valid_from.slice(0, 10)}.` }
    if (replaces !== undefined) return { outcome: 'supersede', reason: 'It replaces another value.' }
    if (fact.claim_ids.length > 1) return { outcome: 'duplicate', reason: 'It restates a fact, and merges with it.' }
    if (displaces) return { outcome: 'supersede', reason: 'It ends the value that held before it.' }
    return { outcome: 'add', reason: 'Nothing in the graph said this.' }
  }
  const changes = [...ending, claim].map((made) => ({ kind: 'fact', id: made.id, before: null, after: made }) as const)
  const decision = await applyDecision(writing, { ...verdict(), project_id, name, provenance, changes })
  return { ...verdict(), id: fact.id, decision_id: decision.id }
}

export async function endFact(writing: Writing, id: string, source: Provenance, at?: string): Promise<Decided> {
  const fact = await loadFact(writing, id)
  if (!holdsAt(fact, startOf(at, writing.now)))
    throw new TenutoError('invalid_state', 'That fact does not hold at that time, so it cannot end then.')
  const { project_id, subject, predicate, object } = fact
  return proposeFact(writing, { project_id, subject, predicate, object, valid_from: at, ends: true, source })
}

/** One decision ends a fact and states its next value, which for a temporary fact ends when that would have. */
export async function replaceFact(writing: Writing, id: string, object: string, source: Provenance): Promise<Decided> {
  const fact = await loadFact(writing, id)
  const valid_from = new Date(Math.max(Date.parse(fact.valid_from), writing.now.getTime())).toISOString()
  if (!holdsAt(fact, valid_from))
    throw new TenutoError('invalid_state', 'That fact has ended, so there is nothing to replace. State a new one.')
  if (object === fact.object)
    throw new TenutoError('invalid_request', 'The fact already says that. Give another value.')
  const { project_id, subject, predicate, object: replaces } = fact
  const valid_to = (fact.temporary && fact.valid_to) || undefined
  return proposeFact(writing, { project_id, subject, predicate, object, valid_from, valid_to, replaces, source })
}

/**
 * Removes every claim of a fact, and what was drawn from it. A value that only its start had ended holds again. A claim
 * that a revert removed still has a history to forget.
 */
export async function forgetFact(writing: Writing, id: string): Promise<void> {
  const last = (await readHistory(writing.sql, id)).at(-1)
  const removed = last?.kind === 'fact' && !last.after && last.before
  const claim_ids = removed ? [id] : (await loadFact(writing, id)).claim_ids
  const claims = removed ? [removed] : await readClaims(writing.sql, writing.sql`id = any(${claim_ids}::text[])`)
  await writing.sql`delete from memory_claims where id = any(${claim_ids}::text[])`
  for (const claimId of claim_ids) await removeDerived(writing, claimId)
  // A reverted end, or a reverted restatement, takes nothing back from a fact that is still there.
  const isStillThere =
    removed &&
    (await readClaims(writing.sql, sameSlot(writing, removed))).some(
      ({ object }) => valueKey(object) === valueKey(removed.object),
    )
  if (!isStillThere) await retractForgotten(writing, claims)
}

/** A project's facts of all times, oldest first. */
export async function readFacts({ sql, singleValued }: Reading, projectId: string): Promise<Fact[]> {
  return factsOf(await readClaims(sql, sql`project_id = ${projectId}`), singleValued)
}

export function selectFacts(facts: Fact[], { entity, as_of, timeline, depth }: FactFilter, now: Date): Fact[] {
  const instant = as_of ? lastInstantOf(as_of).toISOString() : now.toISOString()
  const timely = timeline ? facts : facts.filter((fact) => holdsAt(fact, instant))
  if (!entity?.trim()) return timely
  const endsOf = ({ subject, object }: Fact): string[] => [entityKey(subject), entityKey(object)]
  const touching = (keys: Set<string>): Fact[] => timely.filter((fact) => endsOf(fact).some((key) => keys.has(key)))
  const [wanted, known] = [entityKey(entity), facts.flatMap(endsOf)]
  let found = touching(new Set(known.includes(wanted) ? [wanted] : known.filter((key) => key.includes(wanted))))
  for (let step = 1; step < depth; step++) found = touching(new Set(found.flatMap(endsOf)))
  return found
}

async function loadFact(reading: Reading, id: string): Promise<Fact> {
  const { sql, singleValued } = reading
  const [claim] = await readClaims(sql, sql`id = ${id}`)
  const facts = claim ? factsOf(await readClaims(sql, sameSlot(reading, claim)), singleValued) : []
  const fact = facts.find(({ claim_ids }) => claim_ids.includes(id))
  if (!fact) throw notFound('fact', id)
  return fact
}

function sameSlot({ sql }: Reading, { project_id, subject, predicate }: Claim): Parameters<typeof readClaims>[1] {
  return sql`project_id = ${project_id} and subject_key = ${entityKey(subject)} and predicate = ${predicate}`
}

/** What is said to hold from that same day holds from when it was said, and so follows what was said earlier that day. */
function startOf(given: string | undefined, saidAt: Date): string {
  const said = saidAt.toISOString()
  return given === undefined || given === said.slice(0, 10) ? said : new Date(given).toISOString()
}

function claimOf(proposal: FactProposal, now: Date): Claim {
  const { project_id, subject, object, source, valid_to, ends = false } = proposal
  return {
    id: newId(),
    project_id,
    subject,
    predicate: predicateKey(proposal.predicate),
    object,
    valid_from: startOf(proposal.valid_from, proposal.saidAt ?? now),
    valid_to: valid_to && !ends ? new Date(valid_to).toISOString() : null,
    ends,
    confidence: proposal.confidence ?? (source.author === 'user' ? 1 : 0.7),
    source,
  }
}
