import { hasCode, type NewPullRequest, type PullRequestDraft, TenutoError } from '@tenuto/contracts'
import { addressOf, type Forge, type PullFields } from '@tenuto/forges'
import { exportCommits, fetchTip, followWithBranch, namePaths, pushCommit, runGh } from '@tenuto/worktrees'
import { newId } from '../../base/ids.ts'
import { isWhole } from '../../services/changes/selection.ts'
import { commitAuthor } from '../../store/access/people.ts'
import type { Actor } from '../../store/actor.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { ownerOf } from '../../workspace/stage.ts'
import { begun, type StagedFiles } from '../../workspace/stages.ts'
import type { Checks } from '../checks/checks.ts'
import type { Kernel } from '../feature.ts'
import { checkParent, leftOutNote } from './branches.ts'
import { withChecks } from './checks-report.ts'
import { type Prepared, type Preparing, prepare } from './prepare.ts'
import {
  loadRows,
  newRow,
  type OpenedRow,
  type PullRequestRow,
  type Seen,
  saveRow,
  seenOf,
} from './pull-request-row.ts'
import { type InRepo, namesOf, reposFor } from './repos.ts'

type Dependencies = Preparing & Pick<Kernel, 'log' | 'stages' | 'access'> & { checks: Checks }

interface Committed {
  prepared: Prepared
  next: PullRequestRow
  lfsObjects: string[]
}

interface Published {
  row: OpenedRow
  draft: PullRequestDraft
}

/** Pushes a chat's changes, and opens or updates their pull request. A failure at any step leaves it ready to try again. */
export class Publisher {
  constructor(private readonly deps: Dependencies) {}

  /** Of several repos, the first one's. */
  async draft(chatId: string, request: NewPullRequest): Promise<PullRequestDraft> {
    const { stages } = this.deps
    const files = begun(await stages.readFresh(chatId))
    const results = await this.deps.checks.ofChat(chatId)
    return stages.share(files.chat, async () => {
      const targets = await this.#targets(files, request)
      return { ...(await prepare(this.deps, targets[0], request, results)).draft, repos: namesOf(targets) }
    })
  }

  /** Nothing is pushed until every repo's commits are made. Gives the first repo's pull request. */
  async publish(chatId: string, request: NewPullRequest, actor: Actor): Promise<Published> {
    const { stages } = this.deps
    const files = begun(await stages.readFresh(chatId))
    const results = await this.deps.checks.ofChat(chatId)
    const { first, rest, repos } = await stages.share(files.chat, async () => {
      const targets = await this.#targets(files, request)
      const commit = async (target: InRepo): Promise<Committed> => {
        const prepared = await prepare(this.deps, target, request, results)
        if (target === targets[0]) checkParent(request.parent, prepared.draft.parent)
        return { prepared, ...(await this.#commit(prepared, request, actor)) }
      }
      const [first, rest]: [Committed, Committed[]] = [await commit(targets[0]), []]
      for (const target of targets.slice(1)) rest.push(await commit(target))
      return { first, rest, repos: namesOf(targets) }
    })
    const { row, draft } = await this.#send(first, request)
    for (const committed of rest) await this.#send(committed, request)
    return { row, draft: { ...draft, repos } }
  }

  /** A repo with an open pull request is updated even if the chat has taken all of its changes there back. */
  async #targets(files: StagedFiles, request: NewPullRequest): ReturnType<typeof reposFor> {
    const rows = isWhole(request) ? await loadRows(this.deps.sql, files.chat.id) : []
    const open = rows.filter(({ state, branch }) => state === 'open' && branch === (request.branch ?? branch))
    return reposFor(
      files,
      request,
      open.map(({ root }) => root),
    )
  }

  async #send({ prepared, next, lfsObjects }: Committed, request: NewPullRequest): Promise<Published> {
    const [{ log }, chatId] = [this.deps, next.chat_id]
    await this.#push(prepared, next, lfsObjects)
    const seen = await this.#openOrUpdate(prepared, next, request).catch((cause: unknown) => {
      if (!(cause instanceof TenutoError)) throw cause
      const message = `${next.branch}${next.root && ` of ${next.root}`} is pushed, but its pull request is not ${prepared.draft.number ? 'updated' : 'opened'}. ${cause.message} The same request can be made again.`
      throw new TenutoError(cause.code, message, { details: { ...cause.details, branch: next.branch } })
    })
    // `gh` may have chosen a fork's parent.
    const opened = !prepared.forge && addressOf(seen.url.replace(/\/pull\/\d+$/, ''))
    const place = opened && opened.hostname === next.place.repo?.hostname ? { ...next.place, repo: opened } : next.place
    const row: OpenedRow = { ...next, place, seen, state: 'open', error: null, changed_at: new Date() }
    const { draft } = prepared
    const isNews = draft.number === null || draft.subjects.length > 0
    const notice = isNews
      ? systemMessage(chatId, { level: 'info', ...noticeOf(draft, seen), refs: { url: seen.url } })
      : {}
    await log.write(chatId, together({ statements: (sql) => [saveRow(sql, row)] }, notice))
    return { row, draft }
  }

  /** Makes the commits, and gives the row as it will be once they are pushed. */
  async #commit(
    { repo, files: { whole }, place, row, tip, plan, restDiffers, draft }: Prepared,
    request: NewPullRequest,
    actor: Actor,
  ): Promise<{ next: PullRequestRow; lfsObjects: string[] }> {
    const { chat, store, stage } = whole
    const { ids, lfsObjects } = await exportCommits(store, repo, {
      ...plan.series,
      author: commitAuthor(this.deps.access, actor),
    })
    const id = row?.id ?? newId()
    const from = await store.commit(plan.from, [stage.baseline, row?.pushed.files ?? null], 'Before the pull request')
    const files = await store.commit(plan.to, [from], 'Pull request')
    await store.pin(ownerOf(chat.id), `pull-request-${id}`, files)
    const pushed = {
      commit: ids.at(-1) ?? tip ?? '',
      parent: plan.onto.parent,
      files,
      revision: isWhole(request) ? request.revision : null,
      restDiffers,
      keys: plan.keys,
      applied: row && tip ? row.pushed.applied : stage.applied,
    }
    const follow_up_rounds = this.deps.forges.configFor(place.repo)?.follow_up_rounds ?? 0
    const fresh = newRow(
      { id, chat_id: chat.id, branch: draft.branch, place, pushed, follow_up_rounds, actor },
      repo.path,
    )
    return { next: row?.seen ? { ...row, pushed, actor, used_at: new Date() } : fresh, lfsObjects }
  }

  /** A new branch is recorded first, so that after a crash it is known as the chat's own. */
  async #push({ repo, row, tip }: Prepared, next: PullRequestRow, lfsObjects: string[]): Promise<void> {
    const { sql } = this.deps
    const target = { remote: next.place.remote, branch: next.branch, commit: next.pushed.commit, lfsObjects }
    try {
      if (!tip && (await fetchTip(repo, target.remote, target.branch))) {
        throw new TenutoError('invalid_state', `${target.remote} has a branch ${target.branch}. Choose another name.`)
      }
      if (!row?.seen && !tip) await saveRow(sql, next)
      if (target.commit !== tip) await pushCommit(repo, target)
    } catch (cause) {
      if (!hasCode(cause, 'git_failed')) throw cause
      const message = `Your git could not push to ${target.remote}. Mend that, and try again. ${cause.message}`
      throw new TenutoError('command_failed', message, { cause })
    }
    await saveRow(sql, next)
    await followWithBranch(repo, target.branch, target.commit, row?.seen ? row.pushed.commit : null)
  }

  async #openOrUpdate(prepared: Prepared, next: PullRequestRow, request: NewPullRequest): Promise<Seen> {
    const { forges } = this.deps
    const { repo, place, row, draft, checks } = prepared
    const { title, body, base, draft: isDraft } = request
    const head = next.pushed.commit
    const isEdited = [title, body, base, isDraft].some((field) => field !== undefined)
    const forge = prepared.forge ?? (row && (await forges.open(repo, place.repo).catch(() => null)))
    if (row?.state === 'open' && row.seen && (forge || !isEdited)) {
      const { number, checks: before, comments } = row.seen
      const edited = forge && (await edit(forge, number, { title, body, base, draft: isDraft }, checks))
      return { ...row.seen, ...edited, head, checks: head === row.seen.head ? before : [], comments }
    }
    if (row?.state === 'open') await forges.open(repo, place.repo)
    const source = { headRepo: forges.repoOf(place.headRepo), branch: next.branch }
    const lost = forge && row && (await forge.findOpen(source))
    if (lost) return { ...seenOf(lost), head }
    if (!prepared.forge) return this.#openWithGh(prepared, head, isDraft ?? false)
    const fields = { title: draft.title, body: draft.body, draft: isDraft ?? false }
    return seenOf(
      await prepared.forge.open({ ...source, ...fields, base: draft.base ?? (await prepared.forge.defaultBranch()) }),
    )
  }

  async #openWithGh({ repo, place, draft }: Prepared, head: string, isDraft: boolean): Promise<Seen> {
    const { repo: upstream, headRepo } = place
    const { branch, base, title, body } = draft
    const fork = upstream && headRepo && upstream.path !== headRepo.path
    const flags = [
      ...(fork
        ? [`--repo=${upstream.hostname}/${upstream.path}`, `--head=${headRepo.path.split('/')[0]}:${branch}`]
        : [`--head=${branch}`]),
      ...(base ? [`--base=${base}`] : []),
      ...(isDraft ? ['--draft'] : []),
      `--title=${title}`,
      `--body=${body}`,
    ]
    const output = await runGh(repo, ['pr', 'create', ...flags.map((flag) => flag.replaceAll('\0', ''))])
    const url = output.trim().split('\n').at(-1) ?? ''
    const number = Number(/\/(\d+)$/.exec(url)?.[1] ?? 0)
    return { number, url, title, draft: isDraft, base, head, checks: [], comments: [] }
  }
}

async function edit(forge: Forge, number: number, fields: Partial<PullFields>, checks: string): Promise<Seen> {
  const pull = await forge.pull(number)
  const wanted = Object.entries({ ...fields, body: fields.body ?? withChecks(pull.body, checks) })
  const changed = wanted.filter(([key, value]) => value !== undefined && value !== pull[key as keyof PullFields])
  return seenOf(changed.length > 0 ? await forge.edit(pull, Object.fromEntries(changed)) : pull)
}

function noticeOf(draft: PullRequestDraft, { url }: Seen): { code: string; text: string } {
  const ids = draft.commits.map(({ id }) => id.slice(0, 10))
  const along = `${ids.length > 0 ? ` It also published these commits of yours: ${namePaths(ids)}.` : ''}${leftOutNote(draft)}`
  return draft.number === null
    ? { code: 'pull_request_opened', text: `Opened a pull request: ${url}${along}` }
    : { code: 'pull_request_updated', text: `Updated the pull request: ${url}${along}` }
}
