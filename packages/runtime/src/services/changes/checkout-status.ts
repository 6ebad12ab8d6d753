import type { CheckoutStatus } from '@tenuto/contracts'
import { commitsSince, openCheckout, readHead } from '@tenuto/worktrees'
import type { Workspace } from '../../workspace/task-worktrees.ts'
import { rootsOf } from './roots.ts'
import { overlapping } from './trial-merge.ts'

const MOST_OVERLAPS = 500

type Dependencies = Pick<Workspace, 'sql' | 'stages'>

export async function readCheckoutStatus({ sql, stages }: Dependencies, chatId: string): Promise<CheckoutStatus> {
  const files = await stages.read(chatId)
  const { project, stage } = files
  const { repos } = openCheckout(project)
  const now = await Promise.all(repos.map(async (repo) => ({ repo, ...(await readHead(repo)) })))
  const first = now[0]?.branch ?? null
  if (!stage) return { branch: first, checkout_branch: first, behind: 0, overlaps: [] }
  const [made, others] = await Promise.all([
    sql<{ id: string }[]>`
      select json_array_elements_text(written->'commits') as id from applies where chat_id = ${chatId}`,
    overlapping(sql, { ...files, stage }),
  ])
  const own = made.map(({ id }) => id)
  const seen = rootsOf(stage.origin)
  const pairs = now.flatMap((head) =>
    seen.filter(({ path }) => path === head.repo.path).map((then) => ({ ...head, then })),
  )
  const counts = await Promise.all(pairs.map(({ repo, then }) => commitsSince(repo, then.commit, own)))
  // Of several repos, one that has left the chat's branch is the one to tell of.
  const told = pairs.find(({ branch, then }) => branch !== then.branch) ?? pairs[0]
  const overlaps = others.flatMap(({ chat_id, title, authors }) => authors.map(([path]) => ({ path, chat_id, title })))
  return {
    branch: told?.then.branch ?? null,
    checkout_branch: told?.branch ?? null,
    behind: counts.reduce((sum, count) => sum + count, 0),
    overlaps: overlaps.slice(0, MOST_OVERLAPS),
  }
}
