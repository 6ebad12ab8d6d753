import { z } from 'zod'
import { messageOf } from '../errors.ts'
import { Id, PageQuery, Timestamp } from '../route.ts'
import { Claim, factWords, spanWords } from './facts.ts'
import { MemoryPage } from './pages.ts'
import { Provenance } from './provenance.ts'
import { Curation } from './workspace.ts'

export const MemoryType = z.enum(['user', 'feedback', 'project', 'reference'])
export type MemoryType = z.infer<typeof MemoryType>

/** From shallow to deep. `agent` is for one project, or without a project for all. `conversation` is a channel's. */
export const MemoryScope = z.enum(['global', 'project', 'agent', 'conversation'])
export type MemoryScope = z.infer<typeof MemoryScope>

/** Only an `active` entry is recalled. A `pending` one waits for the user's approval. */
export const MemoryStatus = z.enum(['active', 'pending', 'superseded', 'archived'])
export type MemoryStatus = z.infer<typeof MemoryStatus>

export const MemoryEntry = z.object({
  id: Id,
  scope: MemoryScope,
  project_id: Id.nullable(),
  agent: z.string().nullable(),
  conversation_id: Id.optional(),
  /** Whose own an entry of the type `user` is. Without it, the first admin's. */
  user_id: Id.optional(),
  type: MemoryType,
  name: z.string(),
  description: z.string(),
  content: z.string(),
  topic: z.string().nullable(),
  importance: z.number(),
  /** Importance as it stands after disuse. */
  current_importance: z.number(),
  confidence: z.number(),
  status: MemoryStatus,
  /** The entry that this one superseded, or will supersede once it is approved. */
  supersedes: Id.nullable(),
  provenance: Provenance,
  access_count: z.number(),
  last_used_at: Timestamp.nullable(),
  created_at: Timestamp,
  updated_at: Timestamp,
})
export type MemoryEntry = z.infer<typeof MemoryEntry>

const Share = z.number().min(0).max(1)
const line = (most: number): z.ZodString =>
  z
    .string()
    .trim()
    .max(most)
    .regex(/^[^\r\n]*$/, 'expected one line')

export const MemoryPlace = z.object({
  scope: MemoryScope,
  project_id: Id.optional(),
  agent: line(200).min(1).optional(),
  conversation_id: Id.optional(),
})
export type MemoryPlace = z.infer<typeof MemoryPlace>

export const MemoryFields = z.object({
  type: MemoryType,
  name: line(120).min(1),
  content: z.string().trim().min(1).max(20_000),
  description: line(300).optional(),
  topic: line(80).optional(),
  importance: Share.optional(),
  confidence: Share.optional(),
})
export type MemoryFields = z.infer<typeof MemoryFields>

export const NewMemory = z.object({ ...MemoryPlace.shape, ...MemoryFields.shape, supersedes: Id.optional() })
export type NewMemory = z.infer<typeof NewMemory>

export const MemoryQuery = PageQuery.extend({
  /** That project's entries and those for every project. Without it, all entries. */
  project_id: Id.optional(),
  scope: MemoryScope.optional(),
  conversation_id: Id.optional(),
  type: MemoryType.optional(),
  topic: z.string().max(80).optional(),
  status: MemoryStatus.optional(),
  id_prefix: z.string().max(200).optional(),
})
export type MemoryQuery = z.infer<typeof MemoryQuery>

/** `hold` means that the entry waits for approval. */
export const MemoryOutcome = z.enum(['add', 'update', 'supersede', 'duplicate', 'reject', 'hold', 'archive', 'revert'])
export type MemoryOutcome = z.infer<typeof MemoryOutcome>

export const MemoryWritten = z.object({ id: Id, decision_id: Id, outcome: MemoryOutcome })
export type MemoryWritten = z.infer<typeof MemoryWritten>

/** One thing as a decision found it and left it; null where it did not exist. */
export const MemoryChange = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('entry'), id: Id, before: MemoryEntry.nullable(), after: MemoryEntry.nullable() }),
  z.object({ kind: z.literal('fact'), id: Id, before: Claim.nullable(), after: Claim.nullable() }),
  z.object({ kind: z.literal('page'), id: Id, before: MemoryPage.nullable(), after: MemoryPage.nullable() }),
  z.object({ kind: z.literal('profile'), id: Id, before: Curation.nullable(), after: Curation.nullable() }),
])
export type EntryChange = Extract<MemoryChange, { kind: 'entry' }>
export type MemoryChange = z.infer<typeof MemoryChange>

export const MemoryDecision = z.object({
  id: Id,
  project_id: Id.nullable(),
  outcome: MemoryOutcome,
  name: z.string(),
  reason: z.string(),
  provenance: Provenance,
  /** Shared by the decisions of one import, extraction or dream. */
  batch_id: Id.nullable(),
  changes: z.array(MemoryChange),
  created_at: Timestamp,
  reverted_at: Timestamp.nullable(),
})
export type MemoryDecision = z.infer<typeof MemoryDecision>

export const DecisionQuery = PageQuery.extend({
  project_id: Id.optional(),
  entry_id: Id.optional(),
  batch_id: Id.optional(),
  id_prefix: z.string().max(200).optional(),
})
export type DecisionQuery = z.infer<typeof DecisionQuery>

export const MemoryFile = z.object({ path: z.string().min(1).max(1000), text: z.string() })
export type MemoryFile = z.infer<typeof MemoryFile>

export const MemoryImport = z.object({
  /** Pass it with more files to go on with the same import. */
  batch_id: Id,
  written: z.array(MemoryWritten.extend({ path: z.string() })),
  problems: z.array(z.object({ path: z.string(), line: z.number(), message: z.string() })),
})
export type MemoryImport = z.infer<typeof MemoryImport>

export function scopeWords({ scope, agent, project_id }: MemoryEntry): string {
  return scope === 'agent' ? `only ${agent}${project_id ? '' : ', everywhere'}` : scope
}

/** The route that forgets each kind of thing. */
export const FORGETTING = { entry: 'forgetMemory', fact: 'forgetFact', page: 'forgetMemoryPage' } as const

export interface Removed {
  kind: keyof typeof FORGETTING
  id: string
  name: string
}

/** What a decision took away, such as an addition that it reverted. That is in no list, but its text is still in the decision. */
export function removedBy({ outcome, name, changes, reverted_at }: MemoryDecision): Removed | null {
  const change = changes.findLast(({ before, after }) => before && !after)
  const isRollUp = change?.kind === 'page' && change.before?.source === 'journal' && change.before.kind !== 'diary'
  if (!change || change.kind === 'profile' || isRollUp || reverted_at || outcome === 'update') return null
  return { kind: change.kind, id: change.id, name }
}

/** A change in words: what it took out of use, and what it put in. */
export function textsOf(change: MemoryChange): { before: string | null; after: string | null } {
  const words = (version: MemoryChange['before']): string | null => {
    if (!version) return null
    if ('content' in version) return version.content
    if ('text' in version) return version.text
    if ('subject' in version)
      return `${factWords(version)} (${version.ends ? `ended ${version.valid_from.slice(0, 10)}` : spanWords(version)})`
    const { edit } = version
    if (edit.op === 'add_heading') return `Add the heading "${edit.heading}"`
    return `${edit.op === 'append' ? 'Add to' : 'Remove from'} "${edit.heading}": ${edit.text}`
  }
  const isShelved = change.kind === 'entry' && ['superseded', 'archived'].includes(change.after?.status ?? '')
  const [before, after] = [words(change.before), isShelved ? null : words(change.after)]
  return { before: before === after ? null : before, after }
}

/** Imports files in as many requests as they need. A file is cut well past an entry's limit, so it is still refused. */
export async function importInParts(
  sources: { path: string; read(): Promise<string> }[],
  send: (part: { files: MemoryFile[]; batch_id?: string }) => Promise<MemoryImport>,
): Promise<Omit<MemoryImport, 'batch_id'>> {
  const size = 25
  const files: MemoryFile[] = []
  const unread: MemoryImport['problems'] = []
  for (const { path, read } of sources) {
    await read().then(
      (text) => files.push({ path, text: text.slice(0, 50_000) }),
      (error: unknown) => unread.push({ path, line: 1, message: `It cannot be read: ${messageOf(error)}` }),
    )
  }
  const parts: MemoryImport[] = []
  for (let at = 0; at < files.length; at += size)
    parts.push(await send({ files: files.slice(at, at + size), batch_id: parts[0]?.batch_id }))
  const problems = [...parts.flatMap((part) => part.problems), ...unread]
  return { written: parts.flatMap(({ written }) => written), problems }
}
