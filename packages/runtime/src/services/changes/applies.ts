import {
  type Apply,
  type CommitPreview,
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
  headToCommitOn,
  isMidOperation,
  type Origin,
  openCheckout,
  readHead,
  revertCleanly,
  revertInCheckout,
  runPostCommit,
  type Selected,
  streamPatch,
  tryApply,
  uncommit,
  type Written,
} from '@tenuto/worktrees'
import { found } from '../../base/ids.ts'
import { pageFrom, timeCursor } from '../../base/pages.ts'
import { type ChatWrite, together } from '../../store/chat-log.ts'
import type { Hooks } from '../../store/hooks.ts'
import type { ProjectRow } from '../../store/project-row.ts'
import { joinAuthors, ownerOf } from '../../workspace/stage.ts'
import { begun, type StagedFiles } from '../../workspace/stages.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'
import { type ApplyRow, applyWrite, toApply, undoWrite } from './apply-row.ts'
import { agentCommits, planCommits } from './commits.ts'
import { authorsOf, takeSelected } from './selection.ts'

type ApplyRequest = Omit<RouteInput<Routes['applyChanges']>, 'id'>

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
}

/** The only writers to a checkout's files. Each moves the chat's baseline, and leaves its worktree as it is. */
export class Applies {
  constructor(private readonly deps: Dependencies) {}

  /** Every apply comes through here. Up to `#write` nothing has changed; after it, everything has committed. */
  async apply(chatId: string, request: ApplyRequest, terms: Terms = {}): Promise<RouteOutput<Routes['applyChanges']>> {
    const { project, ...applied } = await this.deps.stages.hold(chatId, async (files) => {
      const { tree, paths } = await takeSelected(files, request)
      const { hooks } = this.deps
      const scope = { project_id: files.project.id, chat_id: chatId }
      if ((await hooks.hooked(scope)).includes('changes.pre_apply')) {
        const diff = (): AsyncIterable<Buffer> =>
          streamPatch(files.store, files.stage.baseline, tree, { binary: false })
        const payload = { ...scope, paths, diff: '', [STREAMED]: { diff } }
        await hooks.fire('changes.pre_apply', payload)
      }
      return { project: files.project, paths, ...(await this.#write(files, { tree, paths }, request, terms)) }
    })
    if (applied.commits.length > 0) await runPostCommit(openCheckout(project.path))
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
        if (!request.confirm_branch) await refuseOtherBranch(checkout, stage.origin.branch, 'apply')
        if (request.commit) await headToCommitOn(checkout)
        const tried = await tryApply(store, checkout, { from: stage.baseline, to: tree })
        if (tried.refusal) throw tried.refusal
        const commit = await store.commit(tried.tree, [tried.origin.commit], 'Rehearsal')
        await store.pin(ownerOf(chatId), 'rehearsal', commit)
        return { project, commit, origin: { ...tried.origin, staged: null }, checkoutTree: tried.ours }
      })
    })
  }

  async previewCommit(chatId: string, selection: Selection): Promise<CommitPreview> {
    const { sql, stages, checkouts } = this.deps
    const files = begun(await stages.readFresh(chatId))
    return stages.share(files.chat, async () => {
      const { tree } = await takeSelected(files, selection)
      return checkouts.use(files.project, async (checkout) => {
        const { branch, commit: parent } = await headToCommitOn(checkout)
        await files.store.refresh(checkout)
        const { commits, draft } = await planCommits(sql, files, { tree, parent, checkout })
        const kept = commits.flatMap(({ date, message }) => (date ? message : []))
        return { branch, kept, rest: commits.find(({ date }) => !date)?.message ?? null, squashed: draft }
      })
    })
  }

  async undo(id: string, anyBranch = false): Promise<Apply> {
    const { stages, checkouts } = this.deps
    return stages.hold((await this.#load(id)).chat_id, async (files) => {
      const { project, store, stage } = files
      const apply = await this.#load(id)
      if (apply.undo_id) throw new TenutoError('invalid_state', 'That apply has already been undone.')
      const { branch = stage.origin.branch } = apply.written
      return checkouts.write(project, async (request) => {
        const { checkout } = request
        if (!anyBranch) await refuseOtherBranch(checkout, branch, 'undo')
        const sides = { base: apply.after, ours: stage.baseline, theirs: apply.before, checkout }
        const tree = await revertCleanly(store, sides, 'Later work builds on that apply; undo the later apply first.')
        const baseline = await store.commit(tree, [stage.baseline], 'Undo')
        const applied = stage.applied.filter((other) => other !== id)
        await revertInCheckout(request, apply.written)
        const isUncommitted = await uncommit(request, apply.written)
        const origin = isUncommitted ? originWithout(stage.origin, apply.written) : stage.origin
        const next = { ...stage, baseline, origin, applied, authors: joinAuthors(apply.authors, stage.authors) }
        const written = isUncommitted ? { ...apply.written, commits: [] } : apply.written
        const undone = { ...apply, written, undo_id: request.journal.id }
        await stages.save(files, next, undoWrite(undone, isUncommitted))
        return toApply(undone)
      })
    })
  }

  async list(query: PageQuery & { project_id?: string; chat_id?: string }): Promise<Page<Apply>> {
    const { sql } = this.deps
    const after = timeCursor(query.cursor)
    const conditions = [
      sql`true`,
      query.project_id !== undefined && sql`chat_id in (select id from chats where project_id = ${query.project_id})`,
      query.chat_id !== undefined && sql`chat_id = ${query.chat_id}`,
      after !== null &&
        sql`(created_at, id) < (timestamptz 'epoch' + ${after.microseconds}::bigint * interval '1 microsecond', ${after.id})`,
    ]
    const rows = await sql<(ApplyRow & { cursor: string })[]>`
      select *, (extract(epoch from created_at) * 1000000)::bigint || '.' || id as cursor
      from applies where ${sql`and`.join(conditions)} order by created_at desc, id desc limit ${query.limit + 1}`
    return pageFrom(rows, query.limit, toApply, (row) => row.cursor)
  }

  async #write(
    files: StagedFiles,
    { tree, paths }: Selected,
    { commit, confirm_branch }: ApplyRequest,
    { checkoutTree, alongside }: Terms,
  ): Promise<{ apply_id: string; commits: string[] }> {
    const { stages, checkouts } = this.deps
    const { chat, project, store, stage } = files
    const before = stage.baseline
    const after = await store.commit(tree, [before], 'Apply')
    const own = await agentCommits(files)
    return checkouts.write(project, async (request) => {
      if (!confirm_branch) await refuseOtherBranch(request.checkout, stage.origin.branch, 'apply')
      const { id } = request.journal
      const head = commit && (await headToCommitOn(request.checkout))
      let written = await applyToCheckout(request, before, after, checkoutTree)
      if (head) {
        const target = { tree, parent: head.commit, checkout: request.checkout }
        const series = await planCommits(this.deps.sql, files, { ...target, ...commit })
        written = await commitInCheckout(request, written, { head, series })
      }
      written.agentCommits = own.map(({ key }) => key)
      await store.pin(ownerOf(chat.id), `apply-${id}`, written.after)
      const row = { id, chat_id: chat.id, paths, authors: authorsOf(stage, paths), before, after, written }
      const record = together(applyWrite(project.id, row), alongside?.(id) ?? {})
      await stages.save(files, { ...stage, baseline: after, applied: [...stage.applied, id] }, record)
      return { apply_id: id, commits: written.commits ?? [] }
    })
  }

  async #load(id: string): Promise<ApplyRow> {
    return found(await this.deps.sql<ApplyRow[]>`select * from applies where id = ${id}`, 'apply', id)
  }
}

async function refuseOtherBranch(checkout: Checkout, expected: string | null, verb: 'apply' | 'undo'): Promise<void> {
  const { branch } = await readHead(checkout)
  if (branch === expected) return
  const name = (of: string | null): string => (of === null ? 'a detached HEAD' : `the branch ${of}`)
  const advice =
    branch === null && (await isMidOperation(checkout)) ? 'Finish the rebase or bisection there' : 'Switch back'
  const start = verb === 'apply' ? 'This chat started from' : 'That apply was made on'
  const message = `${start} ${name(expected)}, and the checkout is on ${name(branch)}. ${advice}, or confirm to ${verb} there.`
  throw new TenutoError('branch_changed', message, { details: { branch: expected, checkout_branch: branch } })
}

/** A chat that has since synced to the commits of an undone apply has them as its agent's own again. */
function originWithout(origin: Origin, { commits = [], parent = null }: Written): Origin {
  if (!origin.commit || origin.commit !== commits.at(-1)) return origin
  return { ...origin, commit: parent, staged: null, tip: origin.tip ?? origin.commit }
}
