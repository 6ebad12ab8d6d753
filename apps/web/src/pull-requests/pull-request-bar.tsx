import { type Chat, type MergeMethod, mergeWarning, type PullRequest } from '@tenuto/contracts'
import { GitMerge, GitPullRequest, RefreshCw, Send, Upload } from 'lucide-react'
import type { ReactNode } from 'react'
import { api, patch, refresh, useApi } from '../daemon/api.ts'
import { attempt } from '../kit/attempt.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { Fold, Scroller } from '../kit/fold.tsx'
import { FormDialog, Select } from '../kit/form.tsx'
import { Ago, plural } from '../kit/format.tsx'
import { Badge, Callout } from '../kit/states.tsx'
import { StatusIcon } from '../kit/status.tsx'
import { Markdown } from '../text/markdown.tsx'
import { Outward } from '../text/outward.tsx'
import { publish } from './publish-dialog.tsx'

/** The daemon asks the forge by itself, and no frame tells of a new check or comment. */
const POLL_MS = 10_000
const METHODS = { '': "The repo's usual one", merge: 'Merge commit', squash: 'Squash', rebase: 'Rebase' }
const ROUNDS = [0, 1, 3, 5, 10]

/** The chat's open pull request in each repo. */
export function PullRequestBar({ chat }: { chat: Chat }): ReactNode {
  const enabled = chat.outcome === 'pull_request'
  const first = useApi('getPullRequest', { id: chat.id }, { enabled, refetchInterval: POLL_MS }).data
  if (!enabled || first?.state !== 'open') return null
  const others = first.others.filter(({ state }) => state === 'open')
  return (
    <>
      <OpenPullRequest chat={chat} pull={first} />
      {others.map(({ repo }) => (
        <InOtherRepo key={repo} chat={chat} repo={repo} />
      ))}
    </>
  )
}

function InOtherRepo({ chat, repo }: { chat: Chat; repo: string }): ReactNode {
  const pull = useApi('getPullRequest', { id: chat.id, repo }, { refetchInterval: POLL_MS }).data
  return pull?.state === 'open' && <OpenPullRequest chat={chat} pull={pull} />
}

/** Its checks and comments, and what can be done about them. */
function OpenPullRequest({ chat, pull }: { chat: Chat; pull: PullRequest }): ReactNode {
  const [{ id }, { repo }] = [chat, pull]
  const version = `${chat.status} ${chat.updated_at}`
  const changes = useApi('getChanges', { id }, { enabled: chat.status !== 'working', version }).data
  const failed = pull.checks.filter(({ status }) => status === 'failed')
  const comments = pull.comments.filter(({ resolved }) => !resolved)
  const isBehind = changes !== undefined && changes.files.length > 0 && changes.revision !== pull.revision
  const followUp = async (): Promise<void> => {
    await api.followUpPullRequest({ id, repo })
    await refresh('getPullRequest')
  }
  const summary = (
    <>
      <GitPullRequest className="text-good" />
      <span className="min-w-0 flex-1 truncate font-medium">
        #{pull.number} {pull.title}
      </span>
      {repo && <Badge>{repo}</Badge>}
      {pull.draft && <Badge>draft</Badge>}
      {pull.error && <Badge tone="warn">out of date</Badge>}
      <ChecksBadge {...pull} />
      {comments.length > 0 && <Badge tone="accent">{plural(comments.length, 'comment')}</Badge>}
    </>
  )
  return (
    <section aria-label={repo ? `Pull request in ${repo}` : 'Pull request'} className="card">
      <Fold summary={summary}>
        <Details pull={pull} comments={comments} />
      </Fold>
      <div className="flex flex-wrap items-center justify-end gap-1.5 border-t py-1.5 pr-1.5 pl-2.5">
        <span className="mr-auto text-xs">
          <Outward href={pull.url}>See it on the forge</Outward>
        </span>
        <IconButton icon={RefreshCw} label="Ask the forge now" onClick={() => lookAgain(id, repo)} />
        {(failed.length > 0 || comments.some(({ sent }) => !sent)) && (
          <Button needs="write" icon={Send} onClick={followUp}>
            Send to the agent
          </Button>
        )}
        {isBehind && (
          <Button needs="write" icon={Upload} onClick={() => publish(chat, { revision: changes.revision })}>
            Update…
          </Button>
        )}
        {pull.draft ? (
          <Button needs="write" onClick={() => api.updatePullRequest({ id, repo, draft: false }).then(store)}>
            Mark as ready
          </Button>
        ) : (
          <Button needs="write" icon={GitMerge} onClick={() => merge(id, repo)}>
            Merge…
          </Button>
        )}
      </div>
    </section>
  )
}

function ChecksBadge({ checks }: PullRequest): ReactNode {
  const having = (wanted: string): number => checks.filter(({ status }) => status === wanted).length
  if (having('failed') > 0) return <Badge tone="bad">{having('failed')} failed</Badge>
  if (having('running') > 0) return <Badge>{having('running')} running</Badge>
  return checks.length > 0 && <Badge tone="good">{checks.length} passed</Badge>
}

function Details({ pull, comments }: { pull: PullRequest; comments: PullRequest['comments'] }): ReactNode {
  const { chat_id: id, repo, follow_up_rounds: rounds } = pull
  const choices = [...ROUNDS, rounds].map((most) => [most, most ? `Up to ${plural(most, 'more time')}` : 'Never'])
  return (
    <Scroller label="Checks and comments" className="grid max-h-[40vh] gap-3 border-t p-2.5">
      {pull.error && <Callout tone="warn">{pull.error}</Callout>}
      {pull.checks.map(({ id, name, status, summary, url }) => (
        <div key={id} className="flex min-w-0 items-center gap-2">
          <StatusIcon status={status === 'passed' ? 'completed' : status} />
          <Outward href={url ?? ''}>{name}</Outward>
          <span className="flex-1 truncate text-soft">{summary}</span>
        </div>
      ))}
      {comments.map(({ id, author, path, line, created_at, sent, text }) => (
        <article key={id} className="grid min-w-0 gap-1 border-l-2 pl-2.5">
          <p className="flex flex-wrap items-center gap-x-2 text-soft text-xs">
            <span className="font-semibold text-ink">{author}</span>
            {path && <span className="font-mono wrap-anywhere">{line ? `${path}:${line}` : path}</span>}
            <Ago at={created_at} />
            {sent && <Badge>sent to the agent</Badge>}
          </p>
          <Markdown text={text} />
        </article>
      ))}
      <Select
        label="Send failures and collaborators' comments to the agent unasked"
        options={Object.fromEntries(choices)}
        value={rounds}
        onChange={({ target }) =>
          attempt(() => api.updatePullRequest({ id, repo, follow_up_rounds: Number(target.value) }).then(store))
        }
      />
    </Scroller>
  )
}

function store(pull: PullRequest): PullRequest {
  patch('getPullRequest', { id: pull.chat_id }, (shown) => (shown.repo === pull.repo ? pull : shown))
  if (pull.repo) void refresh('getPullRequest')
  return pull
}

function lookAgain(id: string, repo: string): Promise<PullRequest> {
  return api.getPullRequest({ id, repo, refresh: true }).then(store)
}

async function merge(id: string, repo: string): Promise<void> {
  const [pull, changes] = await Promise.all([lookAgain(id, repo), api.getChanges({ id })])
  const warning = mergeWarning(pull, changes)
  const send = ({ method }: Record<string, string>): Promise<PullRequest> =>
    api.mergePullRequest({ id, repo, head: pull.head, method: (method as MergeMethod) || undefined }).then(store)
  void openDialog(
    <FormDialog
      title={`Merge #${pull.number} into ${pull.base}`}
      action={warning ? 'Merge anyway' : 'Merge'}
      onSubmit={send}
    >
      {warning && <Callout tone="warn">{warning}</Callout>}
      <Select name="method" label="Method" options={METHODS} />
    </FormDialog>,
  )
}
