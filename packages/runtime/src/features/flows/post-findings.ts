import {
  countOpen,
  describeVerdict,
  type Finding,
  type ForgeReview,
  fenced,
  type PullRequest,
  placeOf,
  TenutoError,
} from '@tenuto/contracts'
import { isInRoot, withinRoot, withTreeAt } from '@tenuto/worktrees'
import { CommentPlaces } from '../../services/changes/comment-places.ts'
import type { Kernel } from '../feature.ts'
import { loadCurrent, loadLatest, type OpenedRow } from '../pull-requests/pull-request-row.ts'
import type { PullRequests } from '../pull-requests/pull-requests.ts'
import { chosenFindings } from './findings/records.ts'
import { loadRunRow, type RunRow } from './run-row.ts'

/** What a forge takes in one review. The rest are listed in its body, by their titles. */
const MOST_COMMENTS = 100

type Dependencies = Pick<Kernel, 'sql' | 'stages' | 'layout'> & { pullRequests: PullRequests }

/**
 * Posts findings as one review of the chat's pull request. With several repos, each one's gets the findings in its
 * files, and the first any others.
 */
export async function postFindings(deps: Dependencies, runId: string, ids?: string[]): Promise<PullRequest> {
  const { sql, pullRequests } = deps
  const run = await loadRunRow(sql, runId)
  const chatId = run.details.source?.kind === 'chat' ? run.details.source.chatId : run.chat_id
  if (!chatId) {
    throw new TenutoError('invalid_state', 'This run read no chat. Start a chat on the pull request, and review that.')
  }
  const findings = await chosenFindings(sql, runId, ids)
  const [firstFinding] = findings
  if (!firstFinding) throw new TenutoError('invalid_state', 'This run has no open finding to post.')
  const open = (await loadLatest(sql, chatId)).filter(({ state }) => state === 'open')
  const usual = open[0] ?? (await loadCurrent(sql, chatId))
  const rowOf = ({ path }: Finding): OpenedRow => open.find(({ root }) => path && isInRoot(root, path)) ?? usual
  const post = async (row: OpenedRow): Promise<PullRequest> => {
    const own = findings.filter((finding) => rowOf(finding) === row)
    return pullRequests.review(chatId, await reviewOf(deps, run, row, own), row.root)
  }
  const first = await post(rowOf(firstFinding))
  for (const row of [...new Set(findings.map(rowOf))].slice(1)) await post(row)
  return first
}

/** Each finding stands at its line in what was last pushed. */
async function reviewOf(
  { stages, layout }: Dependencies,
  run: RunRow,
  { chat_id, root, pushed }: OpenedRow,
  findings: Finding[],
): Promise<ForgeReview> {
  const store = layout.store(run.project_id)
  const { stage } = await stages.read(chat_id)
  const checkpoint = stage && pushed.files && (await withTreeAt(store, stage.baseline, root, pushed.files))
  const places = stage && new CommentPlaces(store, { ...stage, checkpoint: checkpoint || stage.baseline })
  const comments: ForgeReview['comments'] = []
  const others: string[] = []
  for (const finding of findings) {
    const { path, line } = finding
    const anchor = path && line && comments.length < MOST_COMMENTS ? { commit: run.snapshot, path } : null
    const now =
      anchor && line && ((await places?.find({ anchor, side: 'new', line })) ?? { ...anchor, line, outdated: false })
    const [inRepo] = now && !now.outdated ? withinRoot(root, [now.path]) : []
    if (now && inRepo) comments.push({ path: inRepo, line: now.line, text: commentOn(finding) })
    else others.push([finding.severity, finding.title, placeOf(finding)].filter(Boolean).join(': '))
  }
  const summary = `Findings of Tenuto's flow ${run.flow_name}, written by a model. ${describeVerdict(countOpen(findings))}.`
  return { body: others.length > 0 ? `${summary}\n\n${fenced(others.join('\n'))}` : summary, comments }
}

/** In a code block, a model's words mention nobody and are no command to the forge. */
function commentOn({ severity, title, detail }: Finding): string {
  return `**${severity}**\n\n${fenced(`${title}\n\n${detail}`)}`
}
