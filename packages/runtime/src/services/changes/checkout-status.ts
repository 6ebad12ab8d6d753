import type { CheckoutStatus } from '@tenuto/contracts'
import { commitsSince, openCheckout, readHead } from '@tenuto/worktrees'
import type { Workspace } from '../../workspace/task-worktrees.ts'
import { overlapping } from './trial-merge.ts'

const MOST_OVERLAPS = 500

type Dependencies = Pick<Workspace, 'sql' | 'stages'>

export async function readCheckoutStatus({ sql, stages }: Dependencies, chatId: string): Promise<CheckoutStatus> {
  const files = await stages.read(chatId)
  const { project, stage } = files
  const checkout = openCheckout(project.path)
  const { branch: checkout_branch } = await readHead(checkout)
  if (!stage) return { branch: checkout_branch, checkout_branch, behind: 0, overlaps: [] }
  const [made, others] = await Promise.all([
    sql<{ id: string }[]>`
      select json_array_elements_text(written->'commits') as id from applies where chat_id = ${chatId}`,
    overlapping(sql, { ...files, stage }),
  ])
  const own = made.map(({ id }) => id)
  const behind = await commitsSince(checkout, stage.origin.commit, own)
  const overlaps = others.flatMap(({ chat_id, title, authors }) => authors.map(([path]) => ({ path, chat_id, title })))
  return { branch: stage.origin.branch, checkout_branch, behind, overlaps: overlaps.slice(0, MOST_OVERLAPS) }
}
