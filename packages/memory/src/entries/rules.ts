import type { EntryChange, MemoryEntry, MemoryFields, MemoryOutcome, Provenance } from '@tenuto/contracts'
import { newId } from '../rows.ts'
import { screen } from '../text/screen.ts'
import { folded, overlap, termsOf } from '../text/terms.ts'
import { type Place, scopeOf } from './entry-row.ts'

/** From this share of terms in common, an automatic entry is taken to restate another. */
const RESTATES = 0.85
/** Only below this confidence may the cap archive an entry. */
const SURE = 0.9

/** What somebody wants remembered. */
export interface Proposal extends MemoryFields, Place {
  provenance: Provenance
  /** The write path sets it. */
  user_id?: string | undefined
  /** The id of an entry in the same scope that this one outdates. */
  supersedes?: string | undefined
  /** Further entries of that scope whose place it takes. */
  merges?: string[]
  /** It says again what was forgotten or corrected. */
  isEcho?: boolean
}

export interface Verdict {
  outcome: MemoryOutcome
  reason: string
  /** The entry that now holds, or already held, the proposal. Null if it was rejected. */
  id: string | null
  changes: EntryChange[]
}

/**
 * The rules of the write path. `scope` is the active and pending entries of the proposal's scope. `revised` is the
 * entry that the user is editing, moving or approving, which keeps its id.
 */
export function decide(proposal: Proposal, scope: MemoryEntry[], now: Date, revised?: MemoryEntry): Verdict {
  const { name, description = '', topic = '', content, provenance } = proposal
  const flaw = screen([name, description, topic, content].join('\n'))
  if (flaw) return { outcome: 'reject', reason: `It holds ${flaw}.`, id: null, changes: [] }

  const isUsers = provenance.author === 'user'
  const others = scope.filter((entry) => entry.id !== revised?.id)
  const active = others.filter((entry) => entry.status === 'active')
  const namesake = active.find((entry) => isNamed(entry, proposal))
  const named = active.find((entry) => entry.id === proposal.supersedes && entry !== namesake)
  const merged = active.filter((entry) => proposal.merges?.includes(entry.id) && entry !== namesake && entry !== named)
  const repeated =
    revised || named || merged.length > 0 ? undefined : findRepeated(proposal, isUsers ? active : others, namesake)
  if (repeated && confirms(proposal, repeated)) return adopt(repeated, provenance, now)
  if (repeated)
    return { outcome: 'duplicate', reason: `"${repeated.name}" already says this.`, id: repeated.id, changes: [] }

  const outdated = [revised && namesake, named, ...merged].filter((entry) => entry !== undefined)
  const wait = isUsers ? null : whyWait(proposal, [namesake, named, ...merged])
  if (wait) {
    const earlier = others.find((entry) => entry.status === 'pending' && isNamed(entry, proposal))
    const held = {
      ...write(proposal, earlier, now),
      status: 'pending',
      supersedes: (outdated.find(isOwn) ?? outdated[0] ?? namesake)?.id ?? null,
    } as const
    return { outcome: 'hold', reason: wait, id: held.id, changes: [change(earlier, held)] }
  }

  const base = revised ?? namesake
  if (!base && outdated.length === 0 && !isUsers) outdated.push(...active.filter((entry) => restates(proposal, entry)))
  const entry = write(proposal, base, now)
  const [first] = outdated
  if (first) {
    const ended = outdated.map((old) => change(old, { ...old, status: 'superseded' }))
    const changes = [...ended, change(base, { ...entry, supersedes: first.id })]
    return { outcome: 'supersede', reason: `It takes the place of "${first.name}".`, id: entry.id, changes }
  }
  const changes = [change(base, entry)]
  if (!base) return { outcome: 'add', reason: 'Nothing in its scope said this.', id: entry.id, changes }
  return { outcome: 'update', reason: whatChanged(base, entry), id: entry.id, changes }
}

/** What to archive to bring a scope down to `most` active entries. The user's own and the used are never chosen. */
export function overCap(active: MemoryEntry[], most: number, spared: string): EntryChange[] {
  const worth = (entry: MemoryEntry): number => entry.confidence * entry.current_importance
  const isUnused = (entry: MemoryEntry): boolean =>
    entry.last_used_at === null || entry.current_importance < entry.importance / 2
  return active
    .filter((entry) => !isOwn(entry) && entry.confidence < SURE && isUnused(entry) && entry.id !== spared)
    .sort((a, b) => worth(a) - worth(b) || a.updated_at.localeCompare(b.updated_at))
    .slice(0, Math.max(0, active.length - most))
    .map((entry) => change(entry, { ...entry, status: 'archived' }))
}

function isOwn(entry: MemoryEntry | undefined): boolean {
  return entry?.provenance.author === 'user'
}

export function isNamed(entry: MemoryEntry, { type, name }: Pick<MemoryEntry, 'type' | 'name'>): boolean {
  return entry.type === type && folded(entry.name) === folded(name)
}

function findRepeated(
  proposal: Proposal,
  entries: MemoryEntry[],
  namesake: MemoryEntry | undefined,
): MemoryEntry | undefined {
  const isUsers = proposal.provenance.author === 'user'
  if (namesake && isUsers) {
    const {
      description = namesake.description,
      importance = namesake.importance,
      confidence = namesake.confidence,
    } = proposal
    const wanted = [proposal.content, description, topicOf(proposal, namesake), importance, confidence]
    const held = [namesake.content, namesake.description, namesake.topic, namesake.importance, namesake.confidence]
    return wanted.every((field, index) => field === held[index]) ? namesake : undefined
  }
  // "Yes." under two names is two facts, so a short text repeats only its namesake.
  const content = folded(proposal.content)
  const standsAlone = !namesake && termsOf(content).length >= 3
  return entries.find((entry) => (standsAlone || isNamed(entry, proposal)) && folded(entry.content) === content)
}

/** An exported file states its entry's confidence, so reading one back vouches for nothing. */
function confirms({ provenance, confidence }: Proposal, entry: MemoryEntry): boolean {
  return provenance.author === 'user' && !isOwn(entry) && confidence === undefined
}

/** What the user says too must not go with another's chat, or be replaced or archived unasked. */
function adopt(entry: MemoryEntry, provenance: Provenance, now: Date): Verdict {
  const changes = [change(entry, { ...entry, provenance, confidence: 1, updated_at: now.toISOString() })]
  return { outcome: 'update', reason: `"${entry.name}" already said this, and is now yours.`, id: entry.id, changes }
}

function whyWait(proposal: Proposal, replaced: (MemoryEntry | undefined)[]): string | null {
  if (proposal.project_id === null) return 'It would reach every project, so it waits for your approval.'
  // An agent may change an automatic entry back.
  if (proposal.isEcho && !replaced.some(Boolean))
    return 'It repeats what was forgotten or corrected, so it waits for your approval.'
  const own = replaced.find(isOwn)
  return own ? `It would replace your own "${own.name}", so it waits for your approval.` : null
}

function restates(proposal: Proposal, entry: MemoryEntry): boolean {
  const termsIn = ({ name, content }: MemoryFields | MemoryEntry): Set<string> =>
    new Set(termsOf(`${name}\n${content}`))
  const comparable = entry.type === proposal.type && !isOwn(entry)
  return comparable && overlap(termsIn(proposal), termsIn(entry)) >= RESTATES
}

function topicOf({ topic }: Proposal, base: MemoryEntry | undefined): string | null {
  return topic === undefined ? (base?.topic ?? null) : folded(topic) || null
}

/** What the proposal leaves out stays as `base` has it, but for a description of words that are no longer there. */
function write(proposal: Proposal, base: MemoryEntry | undefined, now: Date): MemoryEntry {
  const { project_id, agent, conversation_id, user_id, type, name, content, provenance } = proposal
  const importance = proposal.importance ?? base?.importance ?? 0.5
  return {
    id: base?.id ?? newId(),
    scope: scopeOf(proposal),
    project_id,
    agent,
    ...(conversation_id && { conversation_id }),
    ...(user_id && { user_id }),
    type,
    name,
    description: proposal.description ?? (base?.content === content ? base.description : ''),
    content,
    topic: topicOf(proposal, base),
    importance,
    current_importance: importance,
    confidence: proposal.confidence ?? (provenance.author === 'user' ? 1 : 0.7),
    status: 'active',
    supersedes: base?.supersedes ?? null,
    provenance,
    access_count: base?.access_count ?? 0,
    last_used_at: base?.last_used_at ?? null,
    created_at: base?.created_at ?? now.toISOString(),
    updated_at: now.toISOString(),
  }
}

function whatChanged(before: MemoryEntry, after: MemoryEntry): string {
  if (before.status !== 'active') return `It was ${before.status}, and you made it active.`
  if (before.project_id !== after.project_id || before.agent !== after.agent || before.scope !== after.scope)
    return `It moved to the ${after.scope} scope.`
  return 'It revises the entry.'
}

function change(before: MemoryEntry | undefined, after: MemoryEntry): EntryChange {
  return { kind: 'entry', id: after.id, before: before ?? null, after }
}
