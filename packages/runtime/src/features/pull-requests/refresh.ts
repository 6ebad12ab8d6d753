import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { nullOn, shorten } from '@tenuto/contracts'
import type { Forge, Pull } from '@tenuto/forges'
import { isAncestor, isObjectId, openCheckout, type Repo, repoAt } from '@tenuto/worktrees'
import { storable } from '../../base/storable.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { loadChat } from '../../store/chat-row.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Kernel } from '../feature.ts'
import type { Forges } from './forges.ts'
import { takeMerged } from './merged.ts'
import { type OpenedRow, saveRow, seenOf } from './pull-request-row.ts'

const LONGEST_COMMENT = 20_000
const HEAD_LAG = { tries: 10, ms: 500 }

export interface Refreshed {
  row: OpenedRow
  forge: Forge
  pull: Pull
}

/** Asks the forge, and stores what it says. */
export async function refreshRow(deps: Kernel & { forges: Forges }, before: OpenedRow): Promise<Refreshed> {
  const { sql, log } = deps
  const project = await loadProject(sql, (await loadChat(sql, before.chat_id)).project_id)
  const repo = repoAt(openCheckout(project), before.root)
  const forge = await deps.forges.open(repo, before.place.repo)
  const pull = await readPull(forge, repo, before)
  const comments = (await forge.comments(pull))
    .map((comment) => ({ ...comment, text: shorten(comment.text, LONGEST_COMMENT) }))
    .sort((a, b) => Date.parse(a.created_at) - Date.parse(b.created_at))
  const seen = storable({ ...seenOf(pull), checks: await forge.checks(pull), comments })
  const state = pull.state === 'merged' ? 'merging' : pull.state
  const isSame = state === before.state && isDeepStrictEqual(seen, before.seen)
  const row: OpenedRow = { ...before, seen, state, error: null, changed_at: isSame ? before.changed_at : new Date() }
  if (state !== before.state) {
    const text = `Pull request #${pull.number} was closed without a merge.`
    const closed = systemMessage(row.chat_id, { level: 'info', code: 'pull_request_closed', text })
    await log.write(
      row.chat_id,
      together({ statements: (sql) => [saveRow(sql, row)] }, state === 'closed' ? closed : {}),
    )
  } else if (!isSame || before.error) await saveRow(sql, row)
  if (state !== 'merging') return { row, forge, pull }
  return { row: (await takeMerged(deps, row).catch(nullOn('turn_running'))) ?? row, forge, pull }
}

/** A forge hears of a push a moment late, and would until then give the last commit's checks as this one's. */
export async function readPull(forge: Forge, repo: Repo, { seen, pushed, used_at }: OpenedRow): Promise<Pull> {
  const isJustPushed = seen.head === pushed.commit && Date.now() - used_at.getTime() < HEAD_LAG.tries * HEAD_LAG.ms
  for (let tries = 1; ; tries++) {
    const pull = await forge.pull(seen.number)
    if (!isJustPushed || pull.head === pushed.commit || tries === HEAD_LAG.tries) return pull
    // No push is forced, so a head that is not behind ours is someone else's later one.
    if (isObjectId(pull.head) && !(await isAncestor(repo, pull.head, pushed.commit))) return pull
    await sleep(HEAD_LAG.ms)
  }
}
