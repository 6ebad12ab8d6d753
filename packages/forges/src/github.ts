import { Octokit, type RestEndpointMethodTypes } from '@octokit/rest'
import { type ForgeCheck, type ForgeComment, type ForgeReview, type MergeMethod, TenutoError } from '@tenuto/contracts'
import { addressOf } from './addresses.ts'
import { type Connection, MAX_PAGES, orIfHidden } from './connection.ts'
import type { Forge, Issue, Post, Pull, PullFields, Source } from './forge.ts'
import { toComment, toPost } from './github-shapes.ts'
import { linesShown, placeComments } from './review.ts'

type Pulls = RestEndpointMethodTypes['pulls']
type GitHubPull = Pulls['get']['response']['data'] | Pulls['list']['response']['data'][number]

interface Threads {
  pageInfo: { hasNextPage: boolean; endCursor: string | null }
  nodes: { isResolved: boolean; comments: { nodes: { id: string }[] } }[]
}

const THREADS = `query ($owner: String!, $repo: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $repo) { pullRequest(number: $number) { reviewThreads(first: 100, after: $after) {
    pageInfo { hasNextPage endCursor } nodes { isResolved comments(first: 100) { nodes { id } } }
  } } }
}`
const PASSING = ['success', 'neutral', 'skipped']
const per_page = 100

export default class GitHub implements Forge {
  readonly #api: Octokit
  readonly #repo: { owner: string; repo: string }

  constructor(connection: Connection, path: string) {
    const [owner = '', repo = ''] = path.split('/')
    const host = addressOf(connection.url)?.hostname ?? ''
    const baseUrl = /^github\.com$|\.ghe\.com$/.test(host) ? `https://api.${host}` : `${connection.url}/api/v3`
    const quiet = (): void => {}
    this.#repo = { owner, repo }
    this.#api = new Octokit({
      auth: connection.token,
      baseUrl,
      request: { fetch: connection.fetchFrom(baseUrl) },
      log: { debug: quiet, info: quiet, warn: quiet, error: quiet },
    })
    this.#api.hook.error('request', (error) => {
      throw error.cause instanceof TenutoError ? error.cause : error
    })
  }

  async defaultBranch(): Promise<string> {
    return (await this.#api.repos.get(this.#repo)).data.default_branch
  }

  async issue(number: number): Promise<Issue> {
    const { data } = await this.#api.issues.get({ ...this.#repo, issue_number: number })
    return {
      number,
      url: data.html_url,
      title: data.title,
      body: data.body ?? '',
      comments: await this.#conversation(number),
    }
  }

  async issuesSince(since: Date): Promise<Post[]> {
    const query = { ...this.#repo, state: 'all', since: since.toISOString(), per_page } as const
    const issues = await this.#api.paginate(this.#api.issues.listForRepo, query)
    return issues
      .filter(({ pull_request }) => !pull_request)
      .map(({ number, title, labels, body, ...issue }) => ({
        ...toPost('issue', { ...issue, body: body ?? '' }),
        number,
        title,
        labels: labels.map((label) => (typeof label === 'string' ? label : (label.name ?? ''))),
      }))
  }

  async commentsSince(since: Date): Promise<Post[]> {
    const query = { ...this.#repo, since: since.toISOString(), per_page }
    const comments = await this.#api.paginate(this.#api.issues.listCommentsForRepo, query)
    return comments.map((comment) => toPost('comment', comment))
  }

  async pull(number: number): Promise<Pull> {
    return toPull((await this.#api.pulls.get(this.#at(number))).data)
  }

  async findOpen(source: Source): Promise<Pull | null> {
    const [found] = (await this.#api.pulls.list({ ...this.#repo, state: 'open', head: headOf(source) })).data
    return found ? toPull(found) : null
  }

  async open({ title, body, base, draft, ...source }: Source & PullFields): Promise<Pull> {
    const [owner, repo] = source.headRepo.split('/')
    const fork = owner === this.#repo.owner && repo !== this.#repo.repo ? { head_repo: repo } : {}
    const fields = { title, body, base, draft, head: headOf(source), ...fork }
    return toPull((await this.#api.pulls.create({ ...this.#repo, ...fields })).data)
  }

  async edit(pull: Pull, { draft = pull.draft, ...fields }: Partial<PullFields>): Promise<Pull> {
    const { data } = await this.#api.pulls.update({ ...this.#at(pull.number), ...fields })
    if (draft !== pull.draft) {
      const mutation = draft ? 'convertPullRequestToDraft' : 'markPullRequestReadyForReview'
      const query = `mutation ($id: ID!) { ${mutation}(input: {pullRequestId: $id}) { clientMutationId } }`
      await this.#graphql(query, { id: data.node_id })
    }
    return { ...toPull(data), draft }
  }

  async checks({ head }: Pull): Promise<ForgeCheck[]> {
    const at = { ...this.#repo, ref: head, per_page }
    const runs = await this.#api.paginate(this.#api.checks.listForRef, at).catch(orIfHidden([]))
    const statuses = await this.#api.paginate(this.#api.repos.listCommitStatusesForRef, at)
    // The latest comes first.
    const latest = new Map(statuses.toReversed().map((status) => [status.context, status]))
    return [
      ...runs.map<ForgeCheck>((run) => ({
        id: `${run.app?.slug === 'github-actions' ? 'job' : 'run'}-${run.id}`,
        name: run.name,
        status: run.conclusion === null ? 'running' : PASSING.includes(run.conclusion) ? 'passed' : 'failed',
        summary: [run.output.title, run.output.summary].filter(Boolean).join('\n'),
        url: run.html_url,
      })),
      ...[...latest.values()].map<ForgeCheck>(({ id, context, state, description, target_url }) => ({
        id: `status-${id}`,
        name: context,
        status: state === 'pending' ? 'running' : state === 'success' ? 'passed' : 'failed',
        summary: description ?? '',
        url: target_url,
      })),
    ]
  }

  async log(_pull: Pull, check: ForgeCheck): Promise<string> {
    const [kind, id] = check.id.split('-')
    if (kind === 'status') return ''
    if (kind === 'run') {
      return (await this.#api.checks.get({ ...this.#repo, check_run_id: Number(id) })).data.output.text ?? ''
    }
    const job = this.#api.actions.downloadJobLogsForWorkflowRun({ ...this.#repo, job_id: Number(id) })
    const { data } = await job.catch(orIfHidden({ data: '' }))
    return data instanceof ArrayBuffer ? Buffer.from(data).toString() : String(data)
  }

  async comments({ number }: Pull): Promise<ForgeComment[]> {
    const at = { ...this.#at(number), per_page }
    const reviews = await this.#api.paginate(this.#api.pulls.listReviews, at)
    const atLines = await this.#api.paginate(this.#api.pulls.listReviewComments, at)
    const resolved = atLines.length > 0 ? await this.#resolved(number).catch(orIfHidden(null)) : null
    const pending = new Set(reviews.flatMap(({ id, state }) => (state === 'PENDING' ? id : [])))
    return [
      ...(await this.#conversation(number)),
      ...reviews
        .filter(({ id, body }) => body && !pending.has(id))
        .map((review) => ({
          ...toComment('review', { ...review, created_at: review.submitted_at ?? '' }),
          resolved: review.state === 'APPROVED' || review.state === 'DISMISSED',
        })),
      ...atLines
        .filter((comment) => !pending.has(comment.pull_request_review_id ?? 0))
        .map((comment) => ({
          ...toComment('line', comment),
          path: comment.path,
          line: (comment.side !== 'LEFT' && comment.line) || null,
          resolved: resolved?.has(comment.node_id) ?? false,
        })),
    ]
  }

  async review({ number, head }: Pull, review: ForgeReview): Promise<void> {
    const files = await this.#api.paginate(this.#api.pulls.listFiles, { ...this.#at(number), per_page })
    const shown = new Map(files.map(({ filename, patch }) => [filename, linesShown(patch ?? '')]))
    const { body, comments } = placeComments(review, (path, line) => shown.get(path)?.has(line))
    await this.#api.pulls.createReview({
      ...this.#at(number),
      commit_id: head,
      event: 'COMMENT',
      body,
      comments: comments.map(({ path, line, text }) => ({ path, line, side: 'RIGHT', body: text })),
    })
  }

  async merge({ number, head }: Pull, method?: MergeMethod): Promise<void> {
    await this.#api.pulls.merge({ ...this.#at(number), sha: head, merge_method: method ?? (await this.#usualMethod()) })
  }

  async canPush(username: string): Promise<boolean> {
    const asked = this.#api.repos.getCollaboratorPermissionLevel({ ...this.#repo, username })
    return ['admin', 'write'].includes((await asked.catch(orIfHidden(null)))?.data.permission ?? '')
  }

  async #usualMethod(): Promise<MergeMethod> {
    const { allow_merge_commit = true, allow_squash_merge } = (await this.#api.repos.get(this.#repo)).data
    if (allow_merge_commit) return 'merge'
    return allow_squash_merge ? 'squash' : 'rebase'
  }

  async #conversation(issue_number: number): Promise<ForgeComment[]> {
    const comments = await this.#api.paginate(this.#api.issues.listComments, { ...this.#repo, issue_number, per_page })
    return comments.map((comment) => toComment('comment', comment))
  }

  /** The node ids of the comments in resolved threads, which the REST API does not tell of. */
  async #resolved(number: number): Promise<Set<string>> {
    type Answer = { repository: { pullRequest: { reviewThreads: Threads } } }
    const threads: Threads['nodes'] = []
    let after: string | null = null
    for (let page = 0; page < MAX_PAGES; page++) {
      const answer: Answer = await this.#graphql(THREADS, { ...this.#repo, number, after })
      const { pageInfo, nodes } = answer.repository.pullRequest.reviewThreads
      threads.push(...nodes.filter(({ isResolved }) => isResolved))
      if (!pageInfo.hasNextPage) break
      after = pageInfo.endCursor
    }
    return new Set(threads.flatMap(({ comments }) => comments.nodes.map(({ id }) => id)))
  }

  /** Its refusals come with status 200, and the library's error for them holds the request. */
  #graphql<Answer>(query: string, variables: Record<string, unknown>): Promise<Answer> {
    return this.#api.graphql<Answer>(query, variables).catch((error: Error) => {
      throw error instanceof TenutoError ? error : new TenutoError('forge_refused', `GitHub refused: ${error.message}`)
    })
  }

  #at(pull_number: number): { owner: string; repo: string; pull_number: number } {
    return { ...this.#repo, pull_number }
  }
}

function headOf({ headRepo, branch }: Source): string {
  return `${headRepo.split('/')[0]}:${branch}`
}

function toPull({ number, html_url, title, body, state, merged_at, draft, head, base }: GitHubPull): Pull {
  return {
    number,
    url: html_url,
    title,
    body: body ?? '',
    state: merged_at ? 'merged' : state === 'open' ? 'open' : 'closed',
    draft: draft ?? false,
    branch: head.ref,
    head: head.sha,
    headRepo: head.repo?.full_name ?? null,
    base: base.ref,
    ref: `refs/pull/${number}/head`,
  }
}
