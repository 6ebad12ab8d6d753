import { type Apply, type Page, type PageQuery, type Selection, TenutoError } from '@tenuto/contracts'
import { STREAMED } from '@tenuto/hooks'
import {
  applyToCheckout,
  type Checkout,
  isMidOperation,
  namePaths,
  readHead,
  revertCleanly,
  revertInCheckout,
  streamPatch,
  type Written,
} from '@tenuto/worktrees'
import { found } from '../../base/ids.ts'
import { pageFrom, timeCursor } from '../../base/pages.ts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import type { Hooks } from '../../store/hooks.ts'
import { joinAuthors, ownerOf } from '../../workspace/stage.ts'
import type { StagedFiles } from '../../workspace/stages.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'
import type { TakenChanges } from './discards.ts'
import { authorsOf, takeSelected } from './selection.ts'

type ApplyRow = TakenChanges & { written: Written; undo_id: string | null }

interface Dependencies extends Pick<Workspace, 'sql' | 'stages' | 'checkouts'> {
  hooks: Hooks
}

/** The only writers to a checkout's files. Each moves the chat's baseline, and leaves its worktree as it is. */
export class Applies {
  constructor(private readonly deps: Dependencies) {}

  /** Every apply comes through here. Up to `#write` nothing has changed; after it, everything has committed. */
  apply(
    chatId: string,
    request: Selection & { confirm_branch?: boolean },
  ): Promise<{ apply_id: string; paths: string[] }> {
    return this.deps.stages.hold(chatId, async (files) => {
      const { tree, paths } = await takeSelected(files, request)
      const { hooks } = this.deps
      const scope = { project_id: files.project.id, chat_id: chatId }
      if ((await hooks.hooked(scope)).includes('changes.pre_apply')) {
        const diff = (): AsyncIterable<Buffer> =>
          streamPatch(files.store, files.stage.baseline, tree, { binary: false })
        const payload = { ...scope, paths, diff: '', [STREAMED]: { diff } }
        await hooks.fire('changes.pre_apply', payload)
      }
      const apply_id = await this.#write(files, tree, paths, request.confirm_branch ?? false)
      return { apply_id, paths }
    })
  }

  async undo(id: string, anyBranch = false): Promise<Apply> {
    const { stages, checkouts } = this.deps
    return stages.hold((await this.#load(id)).chat_id, async (files) => {
      const { project, store, stage } = files
      const apply = await this.#load(id)
      if (apply.undo_id) throw new TenutoError('invalid_state', 'That apply has already been undone.')
      const { branch = stage.origin.branch } = apply.written
      const text = `Took an apply back out of the checkout, and staged it again: ${namePaths(apply.paths)}.`
      return checkouts.write(project, async (request) => {
        const { checkout } = request
        if (!anyBranch) await refuseOtherBranch(checkout, branch, 'undo')
        const sides = { base: apply.after, ours: stage.baseline, theirs: apply.before, checkout }
        const tree = await revertCleanly(store, sides, 'Later work builds on that apply; undo the later apply first.')
        const baseline = await store.commit(tree, [stage.baseline], 'Undo')
        const applied = stage.applied.filter((other) => other !== id)
        const next = { ...stage, baseline, applied, authors: joinAuthors(apply.authors, stage.authors) }
        await revertInCheckout(request, apply.written)
        const undo_id = request.journal.id
        const record = together(
          { statements: (sql) => [sql`update applies set undo_id = ${undo_id} where id = ${id}`] },
          systemMessage(apply.chat_id, { level: 'info', code: 'apply_undone', text, refs: { apply_id: id } }),
        )
        await stages.save(files, next, record)
        return toApply({ ...apply, undo_id })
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

  async #write(files: StagedFiles, tree: string, paths: string[], anyBranch: boolean): Promise<string> {
    const { stages, checkouts } = this.deps
    const { chat, project, store, stage } = files
    const before = stage.baseline
    const after = await store.commit(tree, [before], 'Apply')
    return checkouts.write(project, async (request) => {
      if (!anyBranch) await refuseOtherBranch(request.checkout, stage.origin.branch, 'apply')
      const { id } = request.journal
      const written = await applyToCheckout(request, before, after)
      await store.pin(ownerOf(chat.id), `apply-${id}`, written.after)
      const row = { id, chat_id: chat.id, paths, authors: authorsOf(stage, paths), before, after, written }
      await stages.save(
        files,
        { ...stage, baseline: after, applied: [...stage.applied, id] },
        applyWrite(project.id, row),
      )
      return id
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

function applyWrite(project_id: string, row: Omit<ApplyRow, 'undo_id' | 'created_at'>): ChatWrite {
  const text = `Applied to the checkout: ${namePaths(row.paths)}.`
  return together(systemMessage(row.chat_id, { level: 'info', code: 'applied', text, refs: { apply_id: row.id } }), {
    announce: [
      { type: 'changes.applied', data: { project_id, chat_id: row.chat_id, apply_id: row.id, paths: row.paths } },
    ],
    statements: (sql) => [
      sql`insert into applies (id, chat_id, paths, authors, before, after, written)
        select id, chat_id, paths, authors, before, after, written
        from json_populate_record(null::applies, ${JSON.stringify(row)}::text::json)`,
    ],
  })
}

function toApply({ id, chat_id, paths, undo_id, created_at }: ApplyRow): Apply {
  return { id, chat_id, paths, status: undo_id ? 'undone' : 'applied', created_at: created_at.toISOString() }
}
