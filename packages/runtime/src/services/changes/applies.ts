import {
  type Apply,
  type CommitPreview,
  type NamedUser,
  type Page,
  type PageQuery,
  type RouteInput,
  type RouteOutput,
  type Routes,
  type Selection,
  TenutoError,
} from '@tenuto/contracts'
import { STREAMED } from '@tenuto/hooks'
import {
  applyToCheckout,
  type Checkout,
  commitInCheckout,
  type Head,
  headToCommitOn,
  type Origin,
  originAt,
  type Repo,
  revertCleanly,
  revertInCheckout,
  rootsWritten,
  runPostCommit,
  type Selected,
  streamPatch,
  treeAt,
  tryApply,
  uncommit,
  type WrittenRoot,
  withCommits,
  withOriginAt,
} from '@tenuto/worktrees'
import { found } from '../../base/ids.ts'
import { pageByTime, pageFrom } from '../../base/pages.ts'
import { commitAuthor, namedUser } from '../../store/access/people.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'
import type { Access } from '../../store/access.ts'
import { type ChatWrite, together } from '../../store/chat-log.ts'
import type { Hooks } from '../../store/hooks.ts'
import type { ProjectRow } from '../../store/project-row.ts'
import { joinAuthors, ownerOf } from '../../workspace/stage.ts'
import { begun, type StagedFiles } from '../../workspace/stages.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'
import { type ApplyRow, applyWrite, toApply, undoWrite } from './apply-row.ts'
import { agentCommits, type CommitPlan, planCommits } from './commits.ts'
import { filesIn, refuseOtherBranch, reposChanged, requireRepos, rootsOf } from './roots.ts'
import { authorsOf, takeSelected } from './selection.ts'

/** `by` is the user for whom it is made. */
export type ApplyRequest = Omit<RouteInput<Routes['applyChanges']>, 'id'> & { by?: NamedUser }

interface Terms {
  /** A rehearsal's. The apply is refused as `stale_revision`, with `checkout_moved`, if the checkout differs from it. */
  checkoutTree?: string
  /** Commits together with the apply. */
  alongside?(applyId: string): ChatWrite
}

interface Rehearsal {
  project: ProjectRow
  commit: string
  origin: Origin
  checkoutTree: string
}

interface Dependencies extends Pick<Workspace, 'sql' | 'stages' | 'checkouts'> {
  hooks: Hooks
  access: Access
}

/** The only writers to a checkout's files. Each moves the chat's baseline, and leaves its worktree as it is. */
export class Applies {
  constructor(private readonly deps: Dependencies) {}

  /** Every apply comes through here. Up to `#write` nothing has changed; after it, everything has committed. */
  async apply(chatId: string, request: ApplyRequest, terms: Terms = {}): Promise<RouteOutput<Routes['applyChanges']>> {
    const { committed, ...applied } = await this.deps.stages.hold(chatId, async (files) => {
      const { tree, paths } = await takeSelected(files, request)
      const { hooks } = this.deps
      const scope = { project_id: files.project.id, chat_id: chatId }
      if ((await hooks.hooked(scope)).includes('changes.pre_apply')) {
        const diff = (): AsyncIterable<Buffer> =>
          streamPatch(files.store, files.stage.baseline, tree, { binary: false })
        const payload = { ...scope, paths, diff: '', [STREAMED]: { diff } }
        await hooks.fire('changes.pre_apply', payload)
      }
      return { paths, ...(await this.#write(files, { tree, paths }, request, terms)) }
    })
    for (const repo of committed) await runPostCommit(repo)
    return applied
  }

  /**
   * The checkout as an apply would leave it, as a commit that stays pinned until the chat's next rehearsal. It throws
   * what that apply would, and changes nothing.
   */
  rehearse(chatId: string, request: ApplyRequest): Promise<Rehearsal> {
    const { stages, checkouts } = this.deps
    return stages.hold(chatId, async (files) => {
      const { project, store, stage } = files
      const { tree } = await takeSelected(files, request)
      return checkouts.use(project, async (checkout) => {
        const repos = await reposChanged(files, checkout, tree)
        if (!request.confirm_branch) await refuseOtherBranch(repos, rootsOf(stage.origin), 'apply')
        if (request.commit) await headsToCommitOn(files, checkout, tree)
        const tried = await tryApply(store, checkout, { from: stage.baseline, to: tree })
        if (tried.refusal) throw tried.refusal
        const commit = await store.commit(tried.tree, [tried.origin.commit], 'Rehearsal')
        await store.pin(ownerOf(chatId), 'rehearsal', commit)
        return { project, commit, origin: { ...tried.origin, staged: null }, checkoutTree: tried.ours }
      })
    })
  }

  async previewCommit(chatId: string, selection: Selection): Promise<CommitPreview> {
    const { stages, checkouts } = this.deps
    const files = begun(await stages.readFresh(chatId))
    return stages.share(files.chat, async () => {
      const { tree } = await takeSelected(files, selection)
      return checkouts.use(files.project, async (checkout) => {
        const heads = await headsToCommitOn(files, checkout, tree)
        await files.store.refresh(checkout)
        const plans = await this.#plan(files, tree, heads)
        const commits = plans.flatMap(({ series }) => series.commits)
        return {
          branch: heads[0]?.head.branch ?? null,
          repos: checkout.isPlain ? heads.map(({ repo, head }) => ({ path: repo.path, branch: head.branch })) : [],
          kept: commits.flatMap(({ date, message }) => (date ? message : [])),
          rest: commits.find(({ date }) => !date)?.message ?? null,
          squashed: plans[0]?.series.draft ?? '',
        }
      })
    })
  }

  async undo(id: string, anyBranch = false): Promise<Apply> {
    const { stages, checkouts } = this.deps
    return stages.hold((await this.#load(id)).chat_id, async (files) => {
      const { project, store, stage } = files
      const apply = await this.#load(id)
      if (apply.undo_id) throw new TenutoError('invalid_state', 'That apply has already been undone.')
      const branches = rootsWritten(apply.written).map(({ path, branch = stage.origin.branch }) => ({ path, branch }))
      return checkouts.write(project, async (request) => {
        const { checkout } = request
        if (!anyBranch) await refuseOtherBranch(checkout.repos, branches, 'undo')
        const sides = { base: apply.after, ours: stage.baseline, theirs: apply.before, checkout }
        const tree = await revertCleanly(store, sides, 'Later work builds on that apply; undo the later apply first.')
        const baseline = await store.commit(tree, [stage.baseline], 'Undo')
        const applied = stage.applied.filter((other) => other !== id)
        await revertInCheckout(request, apply.written)
        const uncommitted = await uncommit(request, apply.written)
        const origin = uncommitted.reduce(originWithout, stage.origin)
        const next = { ...stage, baseline, origin, applied, authors: joinAuthors(apply.authors, stage.authors) }
        const written = uncommitted.reduce((rest, { path }) => withCommits(rest, path, { commits: [] }), apply.written)
        const undone = { ...apply, written, undo_id: request.journal.id }
        await stages.save(files, next, undoWrite(undone, uncommitted.length > 0))
        return toApply(undone)
      })
    })
  }

  async list(query: PageQuery & Within & { project_id?: string; chat_id?: string }): Promise<Page<Apply>> {
    const { sql } = this.deps
    const { isOnPage, cursor } = pageByTime(sql, sql`created_at`, query.cursor)
    const conditions = [
      query.projects ? sql`chat_id in (select id from chats where ${isWithin(sql, query)})` : sql`true`,
      query.project_id !== undefined && sql`chat_id in (select id from chats where project_id = ${query.project_id})`,
      query.chat_id !== undefined && sql`chat_id = ${query.chat_id}`,
      isOnPage,
    ]
    const rows = await sql<(ApplyRow & { cursor: string })[]>`
      select *, ${cursor} as cursor
      from applies where ${sql`and`.join(conditions)} order by created_at desc, id desc limit ${query.limit + 1}`
    return pageFrom(rows, query.limit, toApply, (row) => row.cursor)
  }

  async #write(
    files: StagedFiles,
    { tree, paths }: Selected,
    { commit, confirm_branch, by }: ApplyRequest,
    { checkoutTree, alongside }: Terms,
  ): Promise<{ apply_id: string; commits: string[]; committed: Repo[] }> {
    const { stages, checkouts } = this.deps
    const { chat, project, store, stage } = files
    const before = stage.baseline
    const after = await store.commit(tree, [before], 'Apply')
    const own = await Promise.all(rootsOf(stage.origin).map(({ path }) => agentCommits({ whole: files, root: path })))
    return checkouts.write(project, async (request) => {
      const repos = await reposChanged(files, request.checkout, tree)
      if (!confirm_branch) await refuseOtherBranch(repos, rootsOf(stage.origin), 'apply')
      const { id } = request.journal
      const heads = commit && (await headsToCommitOn(files, request.checkout, tree))
      let written = await applyToCheckout(request, before, after, checkoutTree)
      const plans = heads ? await this.#plan(files, tree, heads, commit) : []
      const author = by && commitAuthor(this.deps.access, by)
      for (const { series } of plans) series.author = author
      written = await commitInCheckout(request, written, plans)
      written.agentCommits = own.flat().map(({ key }) => key)
      await store.pin(ownerOf(chat.id), `apply-${id}`, written.after)
      const row = { id, chat_id: chat.id, paths, authors: authorsOf(stage, paths), before, after, written }
      const record = together(
        applyWrite(project.id, { ...row, actor: by && namedUser(this.deps.access, by) }),
        alongside?.(id) ?? {},
      )
      await stages.save(files, { ...stage, baseline: after, applied: [...stage.applied, id] }, record)
      const committed = plans.flatMap(({ repo, series }) => (series.commits.length > 0 ? repo : []))
      return { apply_id: id, commits: written.commits ?? [], committed }
    })
  }

  /** The commits that `tree` makes in each repo. */
  async #plan(
    files: StagedFiles,
    tree: string,
    heads: { repo: Repo; head: Head }[],
    wording: ApplyRequest['commit'] = {},
  ): Promise<{ repo: Repo; head: Head; series: CommitPlan }[]> {
    const plans = []
    for (const { repo, head } of heads) {
      const request = { ...wording, tree: await treeAt(files.store, tree, repo.path), parent: head.commit, repo }
      plans.push({ repo, head, series: await planCommits(this.deps.sql, await filesIn(files, repo.path), request) })
    }
    return plans
  }

  async #load(id: string): Promise<ApplyRow> {
    return found(await this.deps.sql<ApplyRow[]>`select * from applies where id = ${id}`, 'apply', id)
  }
}

/** The repos that an apply of `tree` commits to, with their HEADs. It throws if one of them could not commit now. */
async function headsToCommitOn(
  files: StagedFiles,
  checkout: Checkout,
  tree: string,
): Promise<{ repo: Repo; head: Head }[]> {
  const repos = requireRepos(checkout, await reposChanged(files, checkout, tree))
  return Promise.all(repos.map(async (repo) => ({ repo, head: await headToCommitOn(repo) })))
}

/** A chat that has since synced to the commits of an undone apply has them as its agent's own again. */
function originWithout(whole: Origin, { path, commits = [], parent = null }: WrittenRoot): Origin {
  const origin = originAt(whole, path)
  if (!origin.commit || origin.commit !== commits.at(-1)) return whole
  return withOriginAt(whole, path, { ...origin, commit: parent, staged: null, tip: origin.tip ?? origin.commit })
}
