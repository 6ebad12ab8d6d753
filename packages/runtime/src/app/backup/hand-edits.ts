import type { Logger } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Worktrees } from '../../workspace/worktrees.ts'

/** A backup holds no worktree, so each one's hand edits, git and ignored files go into its store first. */
export async function stageHandEdits(
  { sql, worktrees }: { sql: Sql; worktrees: Worktrees },
  logger: Logger,
): Promise<void> {
  for (const { id } of await sql<{ id: string }[]>`select id from chats where worktree_path is not null`) {
    await worktrees.preserve(id).catch((err: unknown) => logger.warn({ err, chat: id }, 'could not stage hand edits'))
  }
}
