import { type Curation, type MemoryDecision, OWNER_ID, type ProfileEdit } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { applyDecision, type Writing } from '../entries/decisions.ts'
import { refuse } from '../entries/write-path.ts'
import { newId } from '../rows.ts'
import { screen } from '../text/screen.ts'
import { editProfile, undoProfileEdit } from './profile-edits.ts'
import type { Workspace } from './workspace.ts'

const REASONS = { append: 'It adds a bullet.', add_heading: 'It adds a heading.', remove: 'It removes a bullet.' }

/** The write path for `USER.md`. Gives the text as it will be once `applyPendingCurations` has run. */
export async function proposeCuration(
  writing: Writing,
  profile: string,
  edit: ProfileEdit,
  by: Pick<MemoryDecision, 'project_id' | 'provenance'>,
): Promise<string> {
  const flaw = screen(Object.values(edit).join('\n'))
  const edited = flaw ? { problem: `It holds ${flaw}.` } : editProfile(profile, edit)
  if ('problem' in edited) {
    await refuse(writing, { ...by, name: 'USER.md', userId: OWNER_ID }, edited.problem)
    return profile
  }
  const after = { edit, removed: edited.removed, drawn_from: by.provenance.drawn_from ?? [] }
  const changes = [{ kind: 'profile', id: newId(), before: null, after } as const]
  await applyDecision(writing, { ...by, outcome: 'update', name: 'USER.md', reason: REASONS[edit.op], changes })
  return edited.text
}

/**
 * Makes the file agree with what has been decided. A file cannot join a transaction, so this follows the commit, and
 * again at start; an edit that is made twice changes nothing.
 */
export async function applyPendingCurations(sql: Queryable, workspace: Workspace): Promise<void> {
  const rows = await sql<{ id: string; curation: Curation; wanted: boolean }[]>`
    select id, curation, wanted from memory_curations where wanted <> applied
    order by case when wanted then position else -position end`
  for (const { id, curation, wanted } of rows) {
    workspace.changeProfile((text) => {
      if (!wanted) return undoProfileEdit(text, curation)
      const edited = editProfile(text, curation.edit)
      return 'text' in edited ? edited.text : text
    })
    await sql.batch([
      sql`update memory_curations set applied = ${wanted}::boolean where id = ${id}`,
      sql`delete from memory_curations where not wanted and not applied`,
    ])
  }
}
