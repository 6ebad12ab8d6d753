import { factWords, type MemoryChange, type MemoryEntry } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'
import { fingerprintOf, sentencesOf } from '../text/sentences.ts'
import { folded } from '../text/terms.ts'
import { digestOf } from './page-row.ts'

/** Something that memory held, and may have told agents. */
export interface Note {
  project_id: string | null
  text: string
  task_id: string | null
  noted_at: string
}

/** One sentence of a note that has been forgotten or corrected. Its terms are digests. */
export interface Retraction {
  project_id: string | null
  digest: string
  terms: string[]
  outdated: string[]
  task_id: string | null
  noted_at: Date
  retracted_at: Date
}

/** Null for what no agent is told, or only as the user's own file. */
export function noteOf(version: MemoryChange['before']): Note | null {
  if (!version || 'edit' in version) return null
  const { project_id } = version
  // A retraction for every project would let one user silence words in projects that they do not have.
  if (project_id === null && 'user_id' in version) return null
  if ('provenance' in version) {
    const { description, content, provenance, created_at } = version
    return { project_id, text: `${description}\n${content}`, task_id: provenance.task_id, noted_at: created_at }
  }
  if ('subject' in version) {
    return { project_id, text: factWords(version), task_id: version.source.task_id, noted_at: version.valid_from }
  }
  return { project_id, text: version.text, task_id: null, noted_at: version.dated_at }
}

/** What `note` said and `successor` does not. */
export function retractionsOf(note: Note, now: Date, successor = ''): Retraction[] {
  const [stillSaid, stillThere] = [folded(successor), fingerprintOf(successor)]
  const restated = new Set(digestsOf(successor))
  return sentencesOf(note.text).flatMap((sentence) => {
    const terms = [...fingerprintOf(sentence)]
    if (terms.length === 0 || restated.has(digestOfSentence(sentence))) return []
    const dropped = terms.filter((term) => !stillThere.has(term))
    // With every term still there, the sentence was only added to, or else it was turned round, as by a "not".
    if (dropped.length === 0 && stillSaid.includes(bare(sentence))) return []
    const { project_id, task_id } = note
    const outdated = dropped.length > 0 ? dropped : terms
    const times = { noted_at: new Date(note.noted_at), retracted_at: now }
    return { project_id, task_id, digest: digestOfSentence(sentence), terms, outdated, ...times }
  })
}

export function retract(sql: Queryable, retractions: Retraction[]): Statement[] {
  if (retractions.length === 0) return []
  const insert = sql`insert into memory_retractions
    select * from json_populate_recordset(null::memory_retractions, ${JSON.stringify(retractions)}::text::json)
    where project_id is null or project_id in (select id from projects)`
  return [withStaleDays(sql, insert)]
}

/** What a decision takes back by changing, superseding or removing an entry that was in use. */
export function corrections(changes: MemoryChange[], now: Date): Retraction[] {
  const successor = inUseAfter(changes)
    .map((note) => note.text)
    .join('\n')
  return changes.flatMap((change) => {
    if (change.kind !== 'entry' || !isInUse(change.before) || change.after?.status === 'archived') return []
    const note = noteOf(change.before)
    return note ? retractionsOf(note, now, successor) : []
  })
}

/** What a decision puts in use again is no longer retracted. */
export function reinstate(sql: Queryable, changes: MemoryChange[]): Statement[] {
  return inUseAfter(changes).map(({ project_id, text }) => {
    const remove = sql`delete from memory_retractions
      where digest = any(${digestsOf(text)}::text[]) and (project_id = ${project_id} or ${project_id === null}::boolean)`
    return withStaleDays(sql, remove)
  })
}

/** Also marks the journal's days to be written again, from the day before the note, whose turn may have begun then. */
function withStaleDays(sql: Queryable, change: Statement): Statement {
  return sql`with changed as (${change} returning project_id, noted_at)
    update memory_pages as page set digest = '' where kind = 'day' and exists (select from changed
      where coalesce(project_id = page.project_id, true) and noted_at < page.dated_at + interval '2 days')`
}

export function readRetractions(sql: Queryable, projectId: string | null): Promise<Retraction[]> {
  return sql<Retraction[]>`select * from memory_retractions where project_id = ${projectId} or project_id is null`
}

function inUseAfter(changes: MemoryChange[]): Note[] {
  return changes.flatMap((change) => {
    const holds = change.kind === 'entry' ? isInUse(change.after) : change.kind === 'fact' && !change.after?.ends
    return (holds && noteOf(change.after)) || []
  })
}

function isInUse(entry: MemoryEntry | null): boolean {
  return entry?.status === 'active'
}

function digestsOf(text: string): string[] {
  return sentencesOf(text).map(digestOfSentence)
}

function digestOfSentence(sentence: string): string {
  return digestOf(bare(sentence))
}

function bare(sentence: string): string {
  return folded(sentence).replace(/[.!。]$/, '')
}
