import type { Api } from '@tenuto/client'
import {
  type BranchPreview,
  type NewPullRequest,
  type PullRequest,
  type PullRequestDraft,
  TenutoError,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { editText } from '../changes/editor.ts'
import { type SelectionOptions, select } from '../changes/selection.ts'
import { confirmChecks } from '../checks/results.ts'
import { connect } from '../connection/connect.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, note, report, success, warn } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { canAsk, cancelledByUser, confirm } from '../terminal/prompts.ts'
import { count } from '../terminal/words.ts'

type Words = Pick<NewPullRequest, 'base' | 'title' | 'body' | 'draft' | 'squash' | 'message'>

export async function branch(
  invocation: Invocation,
  name: string,
  typed: string | undefined,
  options: SelectionOptions & { message?: string; repo?: string },
): Promise<void> {
  const { api } = await connect(invocation)
  const { chat, selection } = await select(api, invocation, typed, { ...options, verb: 'commit' })
  const request = { id: chat.id, ...selection, branch: name, repo: options.repo }
  const preview = await api.previewBranch(request)
  showSurprises(preview)
  report(invocation, await api.saveBranch({ ...request, message: options.message, parent: preview.parent }), (saved) =>
    success(
      `Committed ${saved.repos.length > 0 ? `in ${saved.repos.join(', ')}` : saved.commit.slice(0, 10)} on ${saved.branch}. Your checkout is as it was.`,
    ),
  )
}

export async function pullRequest(
  invocation: Invocation,
  name: string | undefined,
  typed: string | undefined,
  options: SelectionOptions & Words & { chat?: string; repo?: string; edit?: boolean; yes?: boolean },
): Promise<void> {
  if (options.edit && !canAsk(invocation)) throw new UsageError('--edit needs a terminal. Use --title and --body here.')
  const { api } = await connect(invocation)
  const { chat, selection } = await select(api, invocation, typed ?? options.chat, { ...options, verb: 'push' })
  const { base, title, body, draft, squash, message } = options
  const request = { id: chat.id, ...selection, branch: name, base, title, body, draft, squash, message }
  const first = await api.draftPullRequest({ ...request, repo: options.repo })
  const [repo, ...others] = first.repos
  const drafts = [{ request: { ...request, repo }, preview: first }]
  for (const repo of others)
    drafts.push({ request: { ...request, repo }, preview: await api.draftPullRequest({ ...request, repo }) })
  for (const { preview } of drafts) showPush(preview)
  await confirmChecks(api, invocation, chat.id, options)
  const needsConsent = drafts.filter(({ preview }) => showSurprises(preview)).length > 0
  if (needsConsent && !options.yes && canAsk(invocation) && !(await confirm('Publish it?'))) throw cancelledByUser()
  const results = []
  for (const { request, preview } of drafts) {
    const opened = await publishOne(api, request, preview, options.edit)
    const verb = preview.number === null ? 'Opened' : preview.subjects.length > 0 ? 'Updated' : 'Nothing new to push to'
    const data = { ...preview, ...opened, commit: opened.head, pull_request_url: opened.url }
    results.push({ data, line: success(`${verb} ${color.cyan(opened.url)}`) })
  }
  // The last one's `others` has them all.
  const lines = results.map(({ line }) => line)
  report(invocation, { ...results.at(-1)?.data, repos: first.repos }, () => lines.join('\n'))
}

function showPush({ repos, subjects, paths, remote, branch }: PullRequestDraft): void {
  if (subjects.length === 0) return
  const place = printableLine(`${remote}${repos[0] ? ` of ${repos[0]}` : ''} as ${branch}`)
  note(`To be pushed to ${place}:${list(subjects)}\nIt changes:${list(paths)}`)
}

function publishOne(
  api: Api,
  request: NewPullRequest & { id: string },
  { parent, title, body }: PullRequestDraft,
  edit = false,
): Promise<PullRequest> {
  const publish = (words: Words): Promise<PullRequest> => api.publishPullRequest({ ...request, ...words, parent })
  return edit ? editText('PULL_REQUEST.md', `${title}\n\n${body}\n`, (text) => publish(wordsIn(text))) : publish({})
}

/** The first line is the title. With nothing below it, the body stays as it is. */
function wordsIn(text: string): Words {
  const [first = '', ...rest] = text.trim().split('\n')
  if (!first) throw new TenutoError('interrupted', 'The title is empty. Nothing was pushed.')
  return { title: first, body: rest.join('\n').trim() || undefined }
}

/** Gives whether there were any. */
function showSurprises({ commits, left_out }: BranchPreview): boolean {
  if (commits.length > 0) {
    const lines = commits.map(({ id, subject }) => `${id.slice(0, 10)} ${subject}`)
    note(`And ${count(commits.length, 'unpushed commit')} of yours:${list(lines)}`)
  }
  if (left_out.length > 0) {
    warn(
      `The branch leaves out work that you applied earlier. To include it, commit it and sync, or undo that apply:${list(left_out)}`,
    )
  }
  return commits.length + left_out.length > 0
}

function list(lines: string[]): string {
  return lines.map((line) => `\n  ${printableLine(line)}`).join('')
}
