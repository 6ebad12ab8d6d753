import {
  countOpen,
  describeVerdict,
  type Finding,
  fenced,
  type PullRequest,
  placeOf,
  TenutoError,
} from '@tenuto/contracts'
import { CommentPlaces } from '../../services/changes/comment-places.ts'
import type { Kernel } from '../feature.ts'
import { loadCurrent } from '../pull-requests/pull-request-row.ts'
import type { PullRequests } from '../pull-requests/pull-requests.ts'
import { chosenFindings } from './findings/records.ts'
import { loadRunRow } from './run-row.ts'

/** What a forge takes in one review. The rest are listed in its body, by their titles. */
const MOST_COMMENTS = 100

type Dependencies = Pick<Kernel, 'sql' | 'stages' | 'layout'> & { pullRequests: PullRequests }

/** Posts findings as one review of the chat's pull request, each at its line in what was last pushed. */
export async function postFindings(deps: Dependencies, runId: string, ids?: string[]): Promise<PullRequest> {
  const { sql, stages, layout, pullRequests } = deps
  const run = await loadRunRow(sql, runId)
  const chatId = run.details.source?.kind === 'chat' ? run.details.source.chatId : run.chat_id
  if (!chatId) {
    throw new TenutoError('invalid_state', 'This run read no chat. Start a chat on the pull request, and review that.')
  }
  const findings = await chosenFindings(sql, runId, ids)
  if (findings.length === 0) throw new TenutoError('invalid_state', 'This run has no open finding to post.')
  const [{ pushed }, { stage }] = await Promise.all([loadCurrent(sql, chatId), stages.read(chatId)])
  const places =
    stage && new CommentPlaces(layout.store(run.project_id), { ...stage, checkpoint: pushed.files ?? stage.baseline })
  const comments: { path: string; line: number; text: string }[] = []
  const others: string[] = []
  for (const finding of findings) {
    const { path, line } = finding
    const anchor = path && line && comments.length < MOST_COMMENTS ? { commit: run.snapshot, path } : null
    const now =
      anchor && line && ((await places?.find({ anchor, side: 'new', line })) ?? { ...anchor, line, outdated: false })
    if (now && !now.outdated) comments.push({ path: now.path, line: now.line, text: commentOn(finding) })
    else others.push([finding.severity, finding.title, placeOf(finding)].filter(Boolean).join(': '))
  }
  const summary = `Findings of Tenuto's flow ${run.flow_name}, written by a model. ${describeVerdict(countOpen(findings))}.`
  return pullRequests.review(chatId, {
    body: others.length > 0 ? `${summary}\n\n${fenced(others.join('\n'))}` : summary,
    comments,
  })
}

/** In a code block, a model's words mention nobody and are no command to the forge. */
function commentOn({ severity, title, detail }: Finding): string {
  return `**${severity}**\n\n${fenced(`${title}\n\n${detail}`)}`
}
