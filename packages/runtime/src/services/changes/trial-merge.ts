import type { TrialMerge } from '@tenuto/contracts'
import { type Checkout, changedPaths, mergeTrees, type Store, tryApply } from '@tenuto/worktrees'
import { revisionOf, type Stage } from '../../workspace/stage.ts'
import type { StagedFiles } from '../../workspace/stages.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'
import { unsettledPaths } from './conflicts.ts'

const MOST_OTHER_CHATS = 20

type Dependencies = Pick<Workspace, 'sql' | 'stages' | 'checkouts'>
type OtherChat = Pick<Stage, 'chat_id' | 'baseline' | 'checkpoint' | 'authors'> & { title: string }

/** Whether a chat's changes would apply now, and after each other chat that changes the same files. */
export async function readTrialMerge(
  { sql, stages, checkouts }: Dependencies,
  chatId: string,
  revision?: string,
): Promise<TrialMerge> {
  const stored = await stages.read(chatId)
  const isListed = stored.stage && revision === revisionOf(stored.stage.baseline, stored.stage.checkpoint)
  const { stage, ...rest } = isListed ? stored : await stages.readFresh(chatId)
  if (!stage || rest.chat.changed_files === 0) return { ...outcome([]), in_edits: false, chats: [] }
  const files = { ...rest, stage }
  const { chat, project, store } = files
  const others = await overlapping(sql, files)
  return stages.share(chat, async () => {
    const { checkout, ours, conflicts, refusal } = await checkouts.use(project, async (checkout) => ({
      checkout,
      ...(await tryApply(store, checkout, { from: stage.baseline, to: stage.checkpoint })),
    }))
    const chats: TrialMerge['chats'] = []
    for (const other of others.slice(0, MOST_OTHER_CHATS)) {
      const paths = await conflictsAfter(store, { checkout, ours, conflicts }, other, stage)
      chats.push({ chat_id: other.chat_id, title: other.title, ...outcome(paths) })
    }
    const paths = [...new Set([...conflicts, ...(await unsettledPaths(files))])]
    return { ...outcome(paths), in_edits: refusal?.details.in_edits === true, chats }
  })
}

/** The project's other chats that have changed one of the same files, the latest first. */
export async function overlapping(sql: Dependencies['sql'], { project, stage }: StagedFiles): Promise<OtherChat[]> {
  const others = await sql<OtherChat[]>`
    select chat_id, title, baseline, checkpoint, authors from stages join chats on id = chat_id
    where project_id = ${project.id} and id <> ${stage.chat_id} and changed_files > 0 and archived_at is null and not hidden
    order by updated_at desc`
  const staged = new Map(stage.authors)
  return others
    .map((other) => ({ ...other, authors: other.authors.filter(([path]) => staged.has(path)) }))
    .filter(({ authors }) => authors.length > 0)
}

/** The conflicts that `other` would add, by being applied first. */
async function conflictsAfter(
  store: Store,
  { checkout, ours, conflicts }: { checkout: Checkout; ours: string; conflicts: string[] },
  other: OtherChat,
  stage: Stage,
): Promise<string[]> {
  const first = await mergeTrees(store, { base: other.baseline, ours, theirs: other.checkpoint, checkout })
  const second = await mergeTrees(store, { base: stage.baseline, ours: first.tree, theirs: stage.checkpoint, checkout })
  const theirs = new Set(await changedPaths(store, ours, first.tree))
  const already = new Set(conflicts)
  return second.conflicts.filter((path) => theirs.has(path) || !already.has(path))
}

function outcome(paths: string[]): Pick<TrialMerge, 'status' | 'paths'> {
  return { status: paths.length > 0 ? 'conflict' : 'clean', paths }
}
