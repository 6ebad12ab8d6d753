import type { CheckoutStatus } from '@tenuto/contracts'
import { commitsSince, openCheckout, readHead } from '@tenuto/worktrees'
import type { Authors } from '../../workspace/stage.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'

const MOST_OVERLAPS = 500

type Dependencies = Pick<Workspace, 'sql' | 'stages'>

export async function readCheckoutStatus({ sql, stages }: Dependencies, chatId: string): Promise<CheckoutStatus> {
  const { project, stage } = await stages.read(chatId)
  const checkout = openCheckout(project.path)
  const { branch: checkout_branch } = await readHead(checkout)
  if (!stage) return { branch: checkout_branch, checkout_branch, behind: 0, overlaps: [] }
  const [behind, others] = await Promise.all([
    commitsSince(checkout, stage.origin.commit),
    sql<{ chat_id: string; title: string; authors: Authors }[]>`
      select chat_id, title, authors from stages join chats on id = chat_id
      where project_id = ${project.id} and id <> ${chatId} and changed_files > 0 and archived_at is null and not hidden
      order by updated_at desc`,
  ])
  const staged = new Map(stage.authors)
  const overlaps = others.flatMap(({ chat_id, title, authors }) =>
    authors.filter(([path]) => staged.has(path)).map(([path]) => ({ path, chat_id, title })),
  )
  return { branch: stage.origin.branch, checkout_branch, behind, overlaps: overlaps.slice(0, MOST_OVERLAPS) }
}
