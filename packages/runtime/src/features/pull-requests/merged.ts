import { changedPaths, mergeTrees, withTreeAt } from '@tenuto/worktrees'
import { filesIn } from '../../services/changes/roots.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import type { StagedFiles } from '../../workspace/stages.ts'
import type { Kernel } from '../feature.ts'
import { withFiles } from './plan.ts'
import { type OpenedRow, saveRow } from './pull-request-row.ts'

/** Moves the chat's baseline past what was merged, as an apply does. Throws `turn_running` while the chat is busy. */
export async function takeMerged({ stages, log }: Pick<Kernel, 'stages' | 'log'>, row: OpenedRow): Promise<OpenedRow> {
  const merged: OpenedRow = { ...row, state: 'merged' }
  const { number, url } = row.seen
  const text = `Pull request #${number}${row.root && ` of ${row.root}`} was merged. Pull to get it into your checkout.`
  const record = together(
    { statements: (sql) => [saveRow(sql, merged)] },
    systemMessage(row.chat_id, { level: 'info', code: 'pull_request_merged', text, refs: { url } }),
  )
  const pushed = row.pushed.files
  if (pushed === null) await log.write(row.chat_id, record)
  else {
    await stages.hold(row.chat_id, async (files) => {
      const { store, stage } = files
      const tree = await withTreeAt(
        store,
        stage.baseline,
        row.root,
        await withPushed(await filesIn(files, row.root), pushed),
      )
      await stages.save(files, { ...stage, baseline: await store.commit(tree, [stage.baseline], 'Merge') }, record)
    })
  }
  return merged
}

/** A file that does not merge counts as merged only if the chat still has it just as it was pushed. */
async function withPushed({ store, stage }: StagedFiles, pushed: string): Promise<string> {
  const { tree, conflicts } = await mergeTrees(store, { base: `${pushed}^`, ours: stage.baseline, theirs: pushed })
  if (conflicts.length === 0) return tree
  const changed = new Set(await changedPaths(store, pushed, stage.checkpoint))
  const same = conflicts.filter((path) => !changed.has(path))
  return withFiles(store, await withFiles(store, tree, stage.baseline, conflicts), pushed, same)
}
