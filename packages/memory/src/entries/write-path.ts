import {
  type MemoryDecision,
  type MemoryEntry,
  type MemoryFields,
  type MemoryOutcome,
  type MemoryPlace,
  type MemoryWritten,
  TenutoError,
} from '@tenuto/contracts'
import { type Reader, storedUser, userOf, writerOf } from '../readers.ts'
import { notFound, requireProject } from '../rows.ts'
import { mayWriteEverywhere, NOT_FOR_EVERY_PROJECT } from './conversations.ts'
import { applyDecision, BY_USER, type Writing } from './decisions.ts'
import { archiveEchoes, isEchoOfAgent } from './echoes.ts'
import { loadEntry, type Place, readScope } from './entry-row.ts'
import { nameFor } from './note-name.ts'
import { corrections } from './retractions.ts'
import { decide, isNamed, overCap, type Proposal } from './rules.ts'

/** A rejection is an answer rather than an error, so that its record commits. */
export interface Decided {
  id: string | null
  decision_id: string
  outcome: MemoryOutcome
  reason: string
}

const ONLY_ADMINS = 'Only an admin can remember something for every project. Keep it to one project.'

/** The one way in, for every writer. */
export async function propose(writing: Writing, given: Proposal, revised?: MemoryEntry): Promise<Decided> {
  const { sql, now, cap } = writing
  const { project_id, provenance, supersedes } = given
  await requireProject(sql, project_id)
  const writer = writing.by ?? (revised ? {} : await writerOf(sql, provenance))
  const isPersonal = userOf(given) !== null
  if (isPersonal && writer.userId === null)
    return refuse(writing, { project_id, provenance, name: 'A user entry' }, 'It is not known which user it is about.')
  if (project_id === null && writer.projects && !isPersonal) throw new TenutoError('forbidden', ONLY_ADMINS)
  const proposal = { ...given, user_id: isPersonal ? storedUser(writer.userId) : undefined }
  if (project_id === null && !revised && !(await mayWriteEverywhere(sql, [provenance.chat_id])))
    return refuse(writing, { project_id, provenance, name: `A ${proposal.type} entry` }, NOT_FOR_EVERY_PROJECT)
  const scope = await readOwnScope(writing, proposal, writer)
  if (supersedes && !revised && !scope.some((entry) => entry.id === supersedes && entry.status === 'active')) {
    throw notFound('active entry in this scope', supersedes)
  }
  const isEcho = await isEchoOfAgent(writing, project_id, provenance, proposal.content)
  const wanted = revised ? proposal : withoutOldName(proposal, scope)
  const { id, outcome, reason, changes } = decide({ ...wanted, isEcho }, scope, now, revised)
  // Nothing of a rejected text is kept: its name may be where the secret is.
  const name = id === null ? `A ${proposal.type} entry` : wanted.name
  const decision = await applyDecision(
    writing,
    {
      project_id,
      outcome,
      name,
      reason,
      provenance,
      changes,
      userId: userOf(scope.find((old) => old.id === id) ?? proposal),
    },
    id ? [id] : [],
  )
  if (provenance.author === 'user') await archiveEchoes({ ...writing, by: writer }, corrections(changes, now))
  if (id && scope.length >= cap && changes.length > 0)
    await keepToCap(writing, await readOwnScope(writing, proposal, writer), id)
  return { id, decision_id: decision.id, outcome, reason }
}

/** The entries of a scope that a writer may repeat, replace or push out. */
async function readOwnScope({ sql, now }: Writing, place: Place, writer: Reader): Promise<MemoryEntry[]> {
  const scope = await readScope(sql, { ...place, user_id: storedUser(writer.userId) }, now)
  if (writer.userId === null) return scope.filter((entry) => !userOf(entry))
  return place.project_id === null && writer.projects ? scope.filter(userOf) : scope
}

/** Records a rejection. Neither `name` nor `reason` may quote what was rejected. */
export async function refuse(
  writing: Writing,
  draft: Pick<MemoryDecision, 'project_id' | 'provenance' | 'name'> & { userId?: string },
  reason: string,
): Promise<Decided> {
  const decision = await applyDecision(writing, { ...draft, outcome: 'reject', reason, changes: [] })
  return { id: null, decision_id: decision.id, outcome: 'reject', reason }
}

/** The user edits an entry, moves it, or with no changes approves it. It is then the user's own. */
export async function revise(
  writing: Writing,
  id: string,
  changes: Partial<MemoryFields & Place & Pick<Proposal, 'provenance'>>,
  seenAt?: string,
): Promise<Decided> {
  const entry = await loadEntry(writing.sql, id, writing.now)
  if (seenAt !== undefined && seenAt !== entry.updated_at)
    throw new TenutoError('conflict', 'This entry has changed since you opened it, so it was not saved.')
  const { project_id, agent, conversation_id = null, type, name, description, content, importance } = entry
  const place = { project_id, agent, conversation_id }
  const supersedes = entry.status === 'pending' ? (entry.supersedes ?? undefined) : undefined
  const provenance = { ...entry.provenance, author: BY_USER.author }
  const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined))
  const proposal = { ...place, type, name, description, content, importance, supersedes, provenance, ...given }
  const revised = withoutOldWords(proposal, entry)
  const staysPut =
    isNamed(entry, revised) &&
    revised.project_id === project_id &&
    revised.agent === agent &&
    revised.conversation_id === conversation_id
  if (entry.status === 'active' || !staysPut) await requireFreeName(writing, revised, id)
  return propose(writing, revised, entry)
}

/** A name that was made from the old text, and a description of it that was left as it was, would still say the old thing. */
function withoutOldWords(proposal: Proposal, old: MemoryEntry): Proposal {
  if (proposal.content === old.content) return proposal
  const isMadeName = proposal.name === old.name && old.name === nameFor(old.content)
  return {
    ...proposal,
    name: isMadeName ? nameFor(proposal.content) : proposal.name,
    description: proposal.description === old.description ? '' : proposal.description,
  }
}

/** A new text under a name that was made from the old one takes that entry's place, with a name of its own. */
function withoutOldName(proposal: Proposal, scope: MemoryEntry[]): Proposal {
  const old = scope.find((entry) => entry.status === 'active' && isNamed(entry, proposal))
  if (!old || proposal.supersedes || old.name !== nameFor(old.content)) return proposal
  const renamed = { ...proposal, name: nameFor(proposal.content), supersedes: old.id }
  return isNamed(old, renamed) ? proposal : renamed
}

async function requireFreeName(writing: Writing, proposal: Proposal, id: string): Promise<void> {
  const scope = await readOwnScope(writing, proposal, writing.by ?? {})
  const holder = scope.find((entry) => entry.id !== id && entry.status === 'active' && isNamed(entry, proposal))
  if (!holder) return
  const message = `Another entry there is named "${holder.name}". Choose another name, or forget that one first.`
  throw new TenutoError('conflict', message, { details: { entry_id: holder.id } })
}

async function keepToCap(writing: Writing, scope: MemoryEntry[], spared: string): Promise<void> {
  const active = scope.filter((entry) => entry.status === 'active')
  for (const change of overCap(active, writing.cap, spared)) {
    await applyDecision(writing, {
      project_id: change.before?.project_id ?? null,
      outcome: 'archive',
      name: change.after?.name ?? '',
      reason: `Its scope is over ${writing.cap} entries, and it is unused and uncertain.`,
      provenance: { ...BY_USER, author: 'upkeep' },
      changes: [change],
    })
  }
}

/** A global entry ignores `project_id`, so that a client can send its current project with any scope. */
export function placeOf({ scope, project_id, agent, conversation_id }: MemoryPlace): Place {
  const global = { project_id: null, agent: null, conversation_id: null }
  if (scope === 'global') return global
  if (scope === 'project' && project_id) return { ...global, project_id }
  if (scope === 'agent' && agent) return { ...global, project_id: project_id ?? null, agent }
  if (scope === 'conversation' && project_id && conversation_id) return { ...global, project_id, conversation_id }
  const needs = { project: '`project_id`', agent: '`agent`', conversation: '`project_id` and `conversation_id`' }
  throw new TenutoError('invalid_request', `The ${scope} scope needs ${needs[scope]}.`)
}

/** Throws `memory_rejected` for a rejection. Call it after the commit. */
export function accepted({ id, decision_id, outcome, reason }: Decided): MemoryWritten {
  if (id !== null) return { id, decision_id, outcome }
  throw new TenutoError('memory_rejected', `This was not remembered. ${reason} Change that and try again.`, {
    details: { decision_id },
  })
}
