import { setTimeout as sleep } from 'node:timers/promises'
import {
  type ForgeCheck,
  type ForgeComment,
  type ForgeReview,
  hasCode,
  type MergeMethod,
  TenutoError,
} from '@tenuto/contracts'
import { z } from 'zod'
import { type Connection, MAX_PAGES, orIfHidden } from './connection.ts'
import type { Forge, Issue, Post, Pull, PullFields, Source } from './forge.ts'
import { toComment, toPost } from './github-shapes.ts'
import { placeComments } from './review.ts'

const User = z.object({ login: z.string() })
const Repo = z.object({ default_branch: z.string(), default_merge_style: z.string().optional() })
const GiteaIssue = z.object({ number: z.number(), html_url: z.string(), title: z.string(), body: z.string() })
const Branch = z.object({ label: z.string(), sha: z.string(), repo: z.object({ full_name: z.string() }).nullish() })
const GiteaPull = GiteaIssue.extend({
  state: z.enum(['open', 'closed']),
  merged: z.boolean(),
  head: Branch,
  base: Branch,
})
const Words = z.object({ id: z.number(), user: User.nullish(), body: z.string(), html_url: z.string() })
const Comment = Words.extend({ created_at: z.string() })
const NewIssue = Comment.extend({ title: z.string(), labels: z.array(z.object({ name: z.string() })).nullish() })
const LineComment = Comment.extend({ path: z.string(), position: z.number(), resolver: User.nullish() })
const Review = Words.extend({
  state: z.string(),
  dismissed: z.boolean(),
  comments_count: z.number(),
  submitted_at: z.string(),
})
const Status = z.object({
  id: z.number(),
  context: z.string(),
  status: z.string(),
  description: z.string(),
  target_url: z.string(),
})
const Jobs = z.object({ jobs: z.array(z.object({ id: z.number(), html_url: z.string() })) })

const MERGE_TRIES = 5
const DRAFT = /^(?:WIP:|\[WIP\])\s*/i

/** Gitea, and Forgejo, which keeps its API. */
export default class Gitea implements Forge {
  readonly #send: (method: string, route: string, body?: object) => Promise<Response>

  constructor(
    private readonly connection: Connection,
    private readonly repo: string,
  ) {
    const send = connection.fetchFrom(connection.url)
    const headers = { authorization: `token ${connection.token}`, 'content-type': 'application/json' }
    this.#send = (method, route, body) =>
      send(`${connection.url}/api/v1/repos/${repo}${route}`, { method, headers, body: body && JSON.stringify(body) })
  }

  async defaultBranch(): Promise<string> {
    return (await this.#ask(Repo, 'GET', '')).default_branch
  }

  async issue(number: number): Promise<Issue> {
    const { html_url, title, body } = await this.#ask(GiteaIssue, 'GET', `/issues/${number}`)
    return { number, url: html_url, title, body, comments: await this.#conversation(number) }
  }

  async issuesSince(since: Date): Promise<Post[]> {
    const issues = await this.#all(NewIssue, '/issues', `state=all&type=issues&since=${since.toISOString()}&`)
    return issues.map(({ title, labels, ...issue }) => ({
      ...toPost('issue', issue),
      title,
      labels: labels?.map(({ name }) => name) ?? [],
    }))
  }

  async commentsSince(since: Date): Promise<Post[]> {
    const comments = await this.#all(Comment, '/issues/comments', `since=${since.toISOString()}&`)
    return comments.map((comment) => toPost('comment', comment))
  }

  async pull(number: number): Promise<Pull> {
    return toPull(await this.#ask(GiteaPull, 'GET', `/pulls/${number}`))
  }

  async findOpen({ headRepo, branch }: Source): Promise<Pull | null> {
    const open = (await this.#all(GiteaPull, '/pulls', 'state=open&')).map(toPull)
    return (
      open.find((pull) => pull.branch === branch && pull.headRepo?.toLowerCase() === headRepo.toLowerCase()) ?? null
    )
  }

  async open({ headRepo, branch, base, title, body, draft }: Source & PullFields): Promise<Pull> {
    const head = headRepo === this.repo ? branch : `${headRepo.split('/')[0]}:${branch}`
    return toPull(
      await this.#ask(GiteaPull, 'POST', '/pulls', { head, base, title: withDraftMark(title, draft), body }),
    )
  }

  async edit(pull: Pull, { title = pull.title, draft = pull.draft, ...rest }: Partial<PullFields>): Promise<Pull> {
    const fields = { title: withDraftMark(title, draft), ...rest }
    return toPull(await this.#ask(GiteaPull, 'PATCH', `/pulls/${pull.number}`, fields))
  }

  async checks({ head }: Pull): Promise<ForgeCheck[]> {
    const statuses = (await this.#all(Status, `/statuses/${head}`)).sort((a, b) => a.id - b.id)
    return [...new Map(statuses.map((status) => [status.context, status])).values()].map((check) => ({
      id: String(check.id),
      name: check.context,
      status: check.status === 'pending' ? 'running' : /^(failure|error)$/.test(check.status) ? 'failed' : 'passed',
      summary: check.description,
      url: check.target_url ? new URL(check.target_url.replace(/^(?!\w+:|\/)/, '/'), this.connection.url).href : null,
    }))
  }

  /** A job of Gitea's own Actions is known by the page that its status links to. */
  async log(_pull: Pull, { url }: ForgeCheck): Promise<string> {
    if (!url?.includes(`/${this.repo}/actions/runs/`)) return ''
    const { jobs } = await this.#ask(Jobs, 'GET', '/actions/jobs?status=failure&limit=50').catch(
      orIfHidden({ jobs: [] }),
    )
    const job = jobs.find(({ html_url }) => html_url === url)
    return job ? this.#send('GET', `/actions/jobs/${job.id}/logs`).then((log) => log.text(), orIfHidden('')) : ''
  }

  async comments({ number }: Pull): Promise<ForgeComment[]> {
    const comments = await this.#conversation(number)
    for (const review of await this.#all(Review, `/pulls/${number}/reviews`)) {
      if (review.state === 'PENDING') continue
      const resolved = review.dismissed || review.state === 'APPROVED'
      if (review.body)
        comments.push({ ...toComment('review', { ...review, created_at: review.submitted_at }), resolved })
      const route = `/pulls/${number}/reviews/${review.id}/comments`
      const atLines = review.comments_count > 0 ? await this.#ask(z.array(LineComment), 'GET', route) : []
      for (const { path, position, resolver, ...comment } of atLines) {
        comments.push({ ...toComment('line', comment), path, line: position || null, resolved: Boolean(resolver) })
      }
    }
    return comments
  }

  async review({ number, head }: Pull, review: ForgeReview): Promise<void> {
    const files = await this.#all(z.object({ filename: z.string(), status: z.string() }), `/pulls/${number}/files`)
    const kept = new Set(files.flatMap(({ filename, status }) => (status === 'deleted' ? [] : filename)))
    const { body, comments } = placeComments(review, (path) => kept.has(path))
    await this.#send('POST', `/pulls/${number}/reviews`, {
      event: 'COMMENT',
      commit_id: head,
      body,
      comments: comments.map(({ path, line, text }) => ({ path, new_position: line, body: text })),
    })
  }

  async merge({ number, head }: Pull, method?: MergeMethod): Promise<void> {
    const style = method ?? (await this.#ask(Repo, 'GET', '')).default_merge_style ?? 'merge'
    for (let tries = 1; ; tries++) {
      try {
        return void (await this.#send('POST', `/pulls/${number}/merge`, { Do: style, head_commit_id: head }))
      } catch (error) {
        // It answers so for a conflict, and also for a moment after each push, while it looks for one.
        if (!hasCode(error, 'forge_refused') || error.details.status !== 405) throw error
        if (tries < MERGE_TRIES) await sleep(1000)
        else throw new TenutoError('forge_refused', `${error.message} See on its page whether it can be merged.`)
      }
    }
  }

  /** Only an admin may ask for another's permission, but anyone may ask who can be assigned, which takes the same. */
  async canPush(user: string): Promise<boolean> {
    return (await this.#ask(z.array(User), 'GET', '/assignees')).some(({ login }) => login === user)
  }

  async #conversation(number: number): Promise<ForgeComment[]> {
    const comments = await this.#ask(z.array(Comment), 'GET', `/issues/${number}/comments`)
    return comments.map((comment) => toComment('comment', comment))
  }

  async #ask<Answer>(schema: z.ZodType<Answer>, method: string, route: string, body?: object): Promise<Answer> {
    const response = await this.#send(method, route, body)
    const { data } = schema.safeParse(await response.json().catch(() => undefined))
    if (data !== undefined) return data
    throw new TenutoError(
      'forge_failed',
      `${this.connection.url} does not answer as Gitea does. Check its api and url.`,
    )
  }

  /** The server sets the size of a page, and not every list says how long it is, so only an empty page ends one. */
  async #all<Item>(item: z.ZodType<Item>, route: string, query = ''): Promise<Item[]> {
    const items: Item[] = []
    for (let page = 1; page <= MAX_PAGES; page++) {
      const more = await this.#ask(z.array(item).nullable(), 'GET', `${route}?${query}limit=50&page=${page}`)
      if (!more?.length) break
      items.push(...more)
    }
    return items
  }
}

function withDraftMark(title: string, isDraft: boolean): string {
  return isDraft ? `WIP: ${title.replace(DRAFT, '')}` : title
}

function toPull({ number, html_url, title, body, state, merged, head, base }: z.infer<typeof GiteaPull>): Pull {
  return {
    number,
    url: html_url,
    title: title.replace(DRAFT, ''),
    body,
    state: merged ? 'merged' : state,
    draft: DRAFT.test(title),
    branch: head.label,
    head: head.sha,
    headRepo: head.repo?.full_name ?? null,
    base: base.label,
    ref: `refs/pull/${number}/head`,
  }
}
