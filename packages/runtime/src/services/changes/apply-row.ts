import type { Apply, NamedUser } from '@tenuto/contracts'
import { namePaths, type Written } from '@tenuto/worktrees'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import type { TakenChanges } from './discards.ts'

export type ApplyRow = TakenChanges & { written: Written; undo_id: string | null; actor?: NamedUser | null }

export function applyWrite(project_id: string, row: Omit<ApplyRow, 'undo_id' | 'created_at'>): ChatWrite {
  const ids = shortIds(row.written)
  const text = `Applied to the checkout${row.actor ? ` by ${row.actor.name}` : ''}${ids && `, and committed as ${ids}`}: ${namePaths(row.paths)}.`
  return together(systemMessage(row.chat_id, { level: 'info', code: 'applied', text, refs: { apply_id: row.id } }), {
    announce: [
      { type: 'changes.applied', data: { project_id, chat_id: row.chat_id, apply_id: row.id, paths: row.paths } },
    ],
    statements: (sql) => [
      sql`insert into applies (id, chat_id, paths, authors, before, after, written, actor, is_committed)
        select id, chat_id, paths, authors, before, after, written, actor, ${ids !== ''}::boolean
        from json_populate_record(null::applies, ${JSON.stringify(row)}::text::json)`,
    ],
  })
}

export function toApply({ id, chat_id, paths, written, undo_id, actor, created_at }: ApplyRow): Apply {
  return {
    id,
    chat_id,
    paths,
    status: undo_id ? 'undone' : 'applied',
    ...(actor && { actor }),
    commits: written.commits ?? [],
    created_at: created_at.toISOString(),
  }
}

export function undoWrite({ id, chat_id, paths, written, undo_id }: ApplyRow, isUncommitted: boolean): ChatWrite {
  const staying = shortIds(written)
  const sentences = [
    `Took an apply back out of the checkout, and staged it again: ${namePaths(paths)}.`,
    isUncommitted && 'Its commits are off the branch again.',
    staying &&
      `Your history has gone on from ${staying} or shares it, so that stays, and the undo is an uncommitted change.`,
  ]
  const text = sentences.filter(Boolean).join(' ')
  return together(systemMessage(chat_id, { level: 'info', code: 'apply_undone', text, refs: { apply_id: id } }), {
    statements: (sql) => [
      sql`update applies set undo_id = ${undo_id}, written = ${JSON.stringify(written)}::text::json where id = ${id}`,
    ],
  })
}

function shortIds({ commits = [] }: Written): string {
  return namePaths(commits.map((id) => id.slice(0, 7)))
}
