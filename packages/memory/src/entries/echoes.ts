import { factWords, type Provenance } from '@tenuto/contracts'
import { isNotOthers } from '../readers.ts'
import { readClaims } from './claim-row.ts'
import { applyDecision, BY_USER, type Writing } from './decisions.ts'
import { type EntryRow, toEntry } from './entry-row.ts'
import { deleteEchoedLines } from './memo-row.ts'
import type { Retraction } from './retractions.ts'
import { restatesAny } from './withhold.ts'

const REASON = 'It repeats something that you forgot or corrected.'

/**
 * An agent, extraction or a dream may have saved a note again from a reply that repeated it. Such entries and facts go
 * out of use with the note, by decisions that can be reverted. The user's own stay.
 */
export async function archiveEchoes(writing: Writing, retractions: Retraction[]): Promise<void> {
  const { sql, now } = writing
  if (retractions.length === 0) return
  const projects = retractions.map(({ project_id }) => project_id)
  const inReach = sql`(${projects.includes(null)}::boolean or project_id = any(${projects.filter(Boolean)}::text[]))`
  const isEcho = (text: string): boolean => restatesAny(retractions, text)
  const draft = { outcome: 'archive', reason: REASON, provenance: { ...BY_USER, author: 'upkeep' } } as const

  const rows = await sql<EntryRow[]>`
    select * from memory_entries as entry where ${inReach} and ${isNotOthers(sql, writing.by ?? {})} and status = 'active' and provenance->>'author' <> 'user'`
  for (const before of rows.filter(({ content }) => isEcho(content)).map((row) => toEntry(row, now))) {
    const changes = [{ kind: 'entry', id: before.id, before, after: { ...before, status: 'archived' } } as const]
    await applyDecision(writing, { ...draft, project_id: before.project_id, name: before.name, changes })
  }
  const claims = await readClaims(sql, sql`${inReach} and not ends and source->>'author' <> 'user'`)
  for (const before of claims.filter((claim) => isEcho(factWords(claim)))) {
    const changes = [{ kind: 'fact', id: before.id, before, after: null } as const]
    await applyDecision(writing, { ...draft, project_id: before.project_id, name: factWords(before), changes })
  }
  await deleteEchoedLines(sql, inReach, retractions)
}

/** Whether an agent wants to save what was retracted since its chat began, which its own session may still hold. */
export async function isEchoOfAgent(
  { sql }: Writing,
  projectId: string | null,
  by: Provenance,
  text: string,
): Promise<boolean> {
  if (by.author !== 'agent') return false
  const retractions = await sql<Retraction[]>`
    select * from memory_retractions where (project_id = ${projectId} or project_id is null)
      and retracted_at >= (select created_at from chats where id = ${by.chat_id})`
  return restatesAny(retractions, text)
}
