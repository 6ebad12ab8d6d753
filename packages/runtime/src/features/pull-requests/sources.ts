import { excerpt, type NewChat, type Notice, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { type Address, findReference, type Issue, sibling } from '@tenuto/forges'
import { redactSecrets } from '@tenuto/memory'
import { fetchAs, openCheckout, type Remote, type Repo, readHead, readRemotes, repoAt } from '@tenuto/worktrees'
import { newId } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import { type Actor, owner } from '../../store/actor.ts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import type { ProjectRow } from '../../store/project-row.ts'
import type { ProjectSettingsReader } from '../../store/project-settings.ts'
import type { Forges } from './forges.ts'
import { newRow, saveRow, seenOf } from './pull-request-row.ts'
import { quoteFromForge } from './quote.ts'

/** The `refs` of a chat's first notice, which so goes with its forks and exports. `issue` is set for an issue. */
export type Source = { url: string; quoted: string; issue?: string }

interface Start {
  title: string
  base?: string
  write: ChatWrite
}

interface Request {
  forges: Forges
  checkout: Repo
  remotes: Awaited<ReturnType<typeof readRemotes>>
  chatId: string
  actor: Actor
}

export async function loadSource(sql: Sql, chatId: string): Promise<Source | undefined> {
  const [first] = await sql<{ notice: Notice | null }[]>`
    select case when role = 'system' then parts->0 end as notice
    from messages where chat_id = ${chatId} order by position limit 1`
  return first?.notice?.code === 'started_from' ? (first.notice.refs as Source) : undefined
}

export async function findSource(
  { forges, settings }: { forges: Forges; settings: ProjectSettingsReader },
  { id, issue, pull_request, base, trust_fork }: NewChat & { id: string },
  project: ProjectRow,
  actor = owner(),
): Promise<Start> {
  if (pull_request && (issue ?? base)) {
    throw new TenutoError('invalid_request', 'A chat on a pull request starts on its branch. Give no issue or base.')
  }
  if (pull_request && project.plain) {
    const message = 'A chat on a pull request needs a project that is one repo. Add that repo as a project of its own.'
    throw new TenutoError('unsupported_repo', message)
  }
  const checkout = await repoOfIssue(forges, project, issue ?? '')
  const remotes = await readRemotes(checkout, (await readHead(checkout)).branch)
  const request = { forges, checkout, remotes, chatId: id, actor }
  if (!pull_request) return fromIssue(request, issue ?? '')
  const { setup, checks } = settings.read(project)
  return fromPullRequest(request, pull_request, trust_fork || !(setup || checks?.length))
}

/** Of several repos, the one that the link is to. A bare number could be any one's. */
async function repoOfIssue(forges: Forges, project: ProjectRow, typed: string | number): Promise<Repo> {
  const checkout = openCheckout(project)
  if (checkout.repos.length < 2) return repoAt(checkout)
  const { repo: named } = findReference(typed, 'issue')
  if (!named) throw new TenutoError('invalid_request', "This project has several repos. Give the issue's link.")
  for (const repo of checkout.repos) {
    const { all } = await readRemotes(repo, null).catch(() => ({ all: [] }))
    if (all.some(({ urls }) => isSameRepo(forges, named, forges.addressOf(urls)))) return repo
  }
  throw elsewhere(typed)
}

async function fromIssue(
  { forges, checkout, remotes, chatId, actor }: Request,
  typed: string | number,
): Promise<Start> {
  const own = forges.addressOf(remotes.base.urls)
  const { number, repo } = findReference(typed, 'issue')
  if (repo && !forges.configFor(repo) && !forges.isSameForge(repo, own)) throw elsewhere(typed)
  // The forge's token also opens the repos of other projects.
  const isOwn = !repo || remotes.all.some(({ urls }) => isSameRepo(forges, repo, forges.addressOf(urls)))
  if (!isOwn && actor.role !== 'admin') throw elsewhere(typed)
  const issue = await (await forges.open(checkout, repo ?? own)).issue(number)
  // In a pull request of another of the project's repos, a number would name another issue.
  const name = !checkout.path && (!repo || isSameRepo(forges, repo, own)) ? `#${number}` : issue.url
  return started(chatId, issue, `issue ${name}`, { issue: name })
}

/** A fork that is none of the user's remotes may be anybody's, and set-up and checks would run its code. */
async function fromPullRequest(request: Request, typed: string | number, takesAnyFork: boolean): Promise<Start> {
  const { forges, checkout, remotes, chatId, actor } = request
  const { number, repo: named } = findReference(typed, 'pull request')
  const remoteOf = (address: Address): Remote | undefined =>
    remotes.all.find(({ urls }) => isSameRepo(forges, address, forges.addressOf(urls)))
  const remote = named ? remoteOf(named) : remotes.base
  if (!remote) throw elsewhere(typed)
  const repo = forges.addressOf(remote.urls)
  const forge = await forges.open(checkout, repo)
  const pull = await forge.pull(number)
  if (pull.state !== 'open' || !pull.headRepo || !repo) {
    const message = `Pull request #${number} is ${pull.state === 'open' ? 'from a deleted fork' : pull.state}. Choose an open one.`
    throw new TenutoError('invalid_state', message)
  }
  const path = forges.repoOf(repo)
  const headRepo = { ...repo, path: sibling(repo.path, path, pull.headRepo) }
  const holder = remoteOf(headRepo)
  if (!holder && !takesAnyFork) {
    const message = `Pull request #${number} is from the fork ${pull.headRepo}, and this project's set-up and checks would run its code on this machine. Read it first.`
    throw new TenutoError('untrusted_project', message)
  }
  const [from, ref, name] = holder
    ? [holder.name, `refs/heads/${pull.branch}`, pull.branch]
    : [remote.name, pull.ref, `pull/${number}`]
  const commit = await fetchAs(checkout, from, ref, name)
  const address = sibling(remote.urls[0] ?? '', path, pull.headRepo).replace(/^(https?:\/\/)[^/]*@/, '$1')
  const fresh = newRow({
    id: newId(),
    chat_id: chatId,
    branch: pull.branch,
    place: { remote: holder?.name ?? address, repo, headRepo },
    pushed: { commit, parent: commit, files: null, revision: null, keys: [], applied: [] },
    follow_up_rounds: 0,
    actor,
  })
  const row = { ...fresh, state: 'open' as const, seen: seenOf(pull) }
  const { title, write } = started(chatId, { ...pull, comments: [] }, `pull request #${number}`)
  return { title, base: `${from}/${name}`, write: together({ statements: (sql) => [saveRow(sql, row)] }, write) }
}

function started(chatId: string, { url, title, body, comments }: Issue, what: string, more = {}): Start {
  const said = comments.map(({ author, text }) => `Comment by ${author}:\n${text}`)
  const quoted = `This chat is about ${what}. ${quoteFromForge([`${title}\n\n${body}`, ...said])}`
  const refs: Source = storable({ url, quoted, ...more })
  return {
    title: storable(excerpt(redactSecrets(title), 200)),
    write: systemMessage(chatId, { level: 'info', code: 'started_from', text: `Started from ${what}: ${url}`, refs }),
  }
}

function isSameRepo(forges: Forges, one: Address, other: Address | null): boolean {
  return forges.isSameForge(one, other) && forges.repoOf(one).toLowerCase() === forges.repoOf(other).toLowerCase()
}

function elsewhere(link: string | number): TenutoError {
  const message = `${link} is not in a repo that this project's remotes name. Add that remote, or use its project.`
  return new TenutoError('invalid_request', message)
}
