import type { Logger } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Diffs } from '../../services/changes/diffs.ts'

/** A backup holds no worktree, so what was edited by hand in one is checkpointed first. Listing its changes does that. */
export async function stageHandEdits(
  { sql, changes }: { sql: Sql; changes: { diffs: Diffs } },
  logger: Logger,
): Promise<void> {
  for (const { id } of await sql<{ id: string }[]>`select id from chats where worktree_path is not null`) {
    await changes.diffs
      .list({ id })
      .catch((err: unknown) => logger.warn({ err, chat: id }, 'could not stage hand edits'))
  }
}
