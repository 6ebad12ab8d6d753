import { type DiscussionNoteSchema, Gitlab, type MergeRequestSchema } from '@gitbeaker/core'
import { createRequesterFn, type RequestHandlerFn } from '@gitbeaker/requester-utils'
import {
  DAY_MS,
  type ForgeCheck,
  type ForgeComment,
  type ForgeReview,
  type MergeMethod,
  TenutoError,
} from '@tenuto/contracts'
import { type Connection, MAX_PAGES, orIfHidden } from './connection.ts'
import type { Forge, Issue, Post, Pull, PullFields, Source } from './forge.ts'
import { linesShown, placeComments, withoutActions } from './review.ts'

const ALL = { perPage: 100, maxPages: MAX_PAGES }
const DRAFT = /^(?:draft:|\[draft\]|\(draft\))\s*/i
const DEVELOPER = 30
const PAGES: Record<string, string> = { Issue: 'issues', MergeRequest: 'merge_requests' }

export default class GitLab implements Forge {
  readonly #api: Gitlab

  constructor(
    private readonly connection: Connection,
    private readonly repo: string,
  ) {
    // Unlike GitLab's own header, `Authorization` is not sent on to the host that a job's log redirects to.
    this.#api = new Gitlab({
      host: connection.url,
      oauthToken: connection.token,
      requesterFn: createRequesterFn(async (_, options) => options, requestThrough(connection)),
    })
  }

  async defaultBranch(): Promise<string> {
    return (await this.#api.Projects.show(this.repo)).default_branch
  }

  async issue(number: number): Promise<Issue> {
    const { web_url, title, description } = await this.#api.Issues.show(number, { projectId: this.repo })
    const notes = await this.#api.IssueNotes.all(this.repo, number, { ...ALL, sort: 'asc' })
    const comments = notes.flatMap(({ system, author, body }) =>
      system ? [] : { author: author.username, text: body },
    )
    return { number, url: web_url, title, body: description ?? '', comments }
  }

  async issuesSince(since: Date): Promise<Post[]> {
    const issues = await this.#api.Issues.all({ projectId: this.repo, createdAfter: since.toISOString(), ...ALL })
    return issues.map(({ id, iid, web_url, author, description, created_at, title, labels }) => ({
      id: `issue-${id}`,
      number: iid,
      url: web_url,
      author: author.username,
      text: description ?? '',
      created_at,
      title,
      labels: labels.map(String),
    }))
  }

  /** Only a project's events list its notes, and they are chosen by the day, in the server's zone. */
  async commentsSince(since: Date): Promise<Post[]> {
    const after = new Date(since.getTime() - 2 * DAY_MS).toISOString().slice(0, 10)
    const events = await this.#api.Events.all({ projectId: this.repo, action: 'commented', after, ...ALL })
    return events.flatMap((event) => {
      const note = event.note as DiscussionNoteSchema | undefined
      const page = note && !note.system && PAGES[note.noteable_type]
      if (!page) return []
      const number = Number(note.noteable_iid)
      const url = `${this.connection.url}/${this.repo}/-/${page}/${number}#note_${note.id}`
      return {
        id: `note-${note.id}`,
        number,
        url,
        author: note.author.username,
        text: note.body,
        created_at: note.created_at,
      }
    })
  }

  async pull(number: number): Promise<Pull> {
    return this.#toPull(await this.#api.MergeRequests.show(this.repo, number))
  }

  async findOpen({ headRepo, branch }: Source): Promise<Pull | null> {
    const { id } = await this.#api.Projects.show(headRepo)
    const open = await this.#api.MergeRequests.all({
      projectId: this.repo,
      state: 'opened',
      sourceBranch: branch,
      ...ALL,
    })
    const found = open.find((request) => request.source_project_id === id)
    return found ? this.pull(found.iid) : null
  }

  async open({ headRepo, branch, base, title, body, draft }: Source & PullFields): Promise<Pull> {
    const fork = headRepo === this.repo ? {} : { targetProjectId: (await this.#api.Projects.show(this.repo)).id }
    const options = { description: body, ...fork }
    return this.#toPull(
      await this.#api.MergeRequests.create(headRepo, branch, base, withDraftMark(title, draft), options),
    )
  }

  async edit(pull: Pull, { title = pull.title, draft = pull.draft, body, base }: Partial<PullFields>): Promise<Pull> {
    const fields = { title: withDraftMark(title, draft), description: body, targetBranch: base }
    return this.#toPull(await this.#api.MergeRequests.edit(this.repo, pull.number, fields))
  }

  async checks(pull: Pull): Promise<ForgeCheck[]> {
    const pipeline = await this.#pipeline(pull)
    if (!pipeline) return []
    const options = { pipelineId: pipeline.id, all: false, ...ALL }
    const statuses = await this.#api.Commits.allStatuses(pipeline.project_id, pipeline.sha, options)
    return statuses
      .filter(({ status }) => String(status) !== 'manual')
      .map(({ id, name, status, allow_failure, description, target_url }) => ({
        id: `${pipeline.project_id}-${id}`,
        name,
        status: statusOf(status, allow_failure),
        summary: description ?? '',
        url: target_url ?? pipeline.web_url,
      }))
  }

  /** A job's id is that of its status. One that another service reported has no log. */
  log(_pull: Pull, { id }: ForgeCheck): Promise<string> {
    const [project = 0, job = 0] = id.split('-').map(Number)
    return this.#api.Jobs.showLog(project, job).catch(orIfHidden(''))
  }

  async comments({ number, url }: Pull): Promise<ForgeComment[]> {
    const discussions = await this.#api.MergeRequestDiscussions.all(this.repo, number, ALL)
    return discussions
      .flatMap(({ notes }) => notes ?? [])
      .filter(({ system }) => !system)
      .map((note) => toComment(note, url))
  }

  async review({ number }: Pull, review: ForgeReview): Promise<void> {
    const { diff_refs: refs } = await this.#api.MergeRequests.show(this.repo, number)
    const diffs = refs ? await this.#api.MergeRequests.allDiffs(this.repo, number, ALL) : []
    const files = new Map(
      diffs.map((file) => [file.new_path, { oldPath: file.old_path, lines: linesShown(file.diff) }]),
    )
    const { body, comments } = placeComments(review, (path, line) => files.get(path)?.lines.has(line))
    for (const { path, line, text } of comments) {
      const oldLine = files.get(path)?.lines.get(line)
      const position = {
        positionType: 'text' as const,
        baseSha: refs.base_sha,
        startSha: refs.start_sha,
        headSha: refs.head_sha,
        oldPath: files.get(path)?.oldPath ?? path,
        newPath: path,
        newLine: String(line),
        ...(oldLine && { oldLine: String(oldLine) }),
      }
      await this.#api.MergeRequestDiscussions.create(this.repo, number, withoutActions(text), { position })
    }
    await this.#api.MergeRequestNotes.create(this.repo, number, withoutActions(body))
  }

  async merge({ number, head }: Pull, method?: MergeMethod): Promise<void> {
    if (method === 'rebase') {
      throw new TenutoError('invalid_request', "On GitLab the project's settings decide on a rebase. Merge or squash.")
    }
    await this.#api.MergeRequests.merge(this.repo, number, { sha: head, squash: method && method === 'squash' })
  }

  async canPush(user: string): Promise<boolean> {
    const members = await this.#api.ProjectMembers.all(this.repo, { includeInherited: true, query: user, ...ALL })
    return members.some(({ username, access_level }) => username === user && access_level >= DEVELOPER)
  }

  /** It may be in a fork, and of a trial merge. For a while after a push it is still the last head's. */
  async #pipeline({
    number,
    head,
  }: Pull): Promise<{ id: number; project_id: number; sha: string; web_url: string } | null> {
    const { head_pipeline: pipeline } = await this.#api.MergeRequests.show(this.repo, number)
    return pipeline && (pipeline.sha === head || /^refs\/merge-requests\/\d+\/(merge|train)$/.test(pipeline.ref))
      ? pipeline
      : null
  }

  async #toPull(request: MergeRequestSchema): Promise<Pull> {
    const { iid, source_project_id: source, state } = request
    const isOwn = source === request.target_project_id
    const fork = isOwn || !source ? null : await this.#api.Projects.show(source).catch(orIfHidden(null))
    return {
      number: iid,
      url: request.web_url,
      title: request.title.replace(DRAFT, ''),
      body: request.description ?? '',
      state: state === 'merged' || state === 'closed' ? state : 'open',
      draft: request.draft,
      branch: request.source_branch,
      head: request.sha,
      headRepo: isOwn ? this.repo : (fork?.path_with_namespace ?? null),
      base: request.target_branch,
      ref: `refs/merge-requests/${iid}/head`,
    }
  }
}

/** In place of the library's own, which repeats a limited request at once, whatever `Retry-After` says. */
function requestThrough(connection: Connection): RequestHandlerFn {
  const send = connection.fetchFrom(connection.url)
  return async (endpoint, options) => {
    const { prefixUrl, searchParams, method, headers, body } = options as RequestInit & Record<string, unknown>
    const url = `${String(prefixUrl).replace(/\/$/, '')}/${endpoint}${searchParams ? `?${searchParams}` : ''}`
    const response = await send(url, { method, headers, body })
    const isJson = response.headers.get('content-type')?.includes('json')
    const answer = isJson ? ((await response.json()) as Record<string, unknown>) : await response.text()
    return { body: answer, headers: Object.fromEntries(response.headers), status: response.status }
  }
}

function withDraftMark(title: string, isDraft: boolean): string {
  return isDraft ? `Draft: ${title.replace(DRAFT, '')}` : title
}

function statusOf(status: string, mayFail: boolean): ForgeCheck['status'] {
  if (status === 'failed' || status === 'canceled') return mayFail ? 'passed' : 'failed'
  return status === 'success' || status === 'skipped' ? 'passed' : 'running'
}

function toComment(note: DiscussionNoteSchema, url: string): ForgeComment {
  const position = note.position as { new_path?: string; new_line?: number | null } | undefined
  return {
    id: `note-${note.id}`,
    author: note.author.username,
    text: note.body,
    path: position?.new_path ?? null,
    line: position?.new_line ?? null,
    resolved: note.resolved === true,
    url: `${url}#note_${note.id}`,
    created_at: note.created_at,
  }
}
