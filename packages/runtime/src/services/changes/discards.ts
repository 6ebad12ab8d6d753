import { type Discard, type Page, type PageQuery, type Selection, TenutoError } from '@tenuto/contracts'
import { locateCheckout, mergeCleanly, namePaths } from '@tenuto/worktrees'
import { found, newId } from '../../base/ids.ts'
import { slicePage } from '../../base/pages.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { loadChat } from '../../store/chat-row.ts'
import { type Authors, discardWrite, joinAuthors } from '../../workspace/stage.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'
import { dropSelected } from './selection.ts'

/** The changes that an apply or a discard took out of a chat. */
export interface TakenChanges {
  id: string
  chat_id: string
  paths: string[]
  authors: Authors
  before: string
  after: string
  created_at: Date
}

type DiscardRow = TakenChanges & { restored: boolean }

type Dependencies = Pick<Workspace, 'sql' | 'stages'>

/** Drops changes from a worktree. They stay in the store, so each discard can be restored. */
export class Discards {
  constructor(private readonly deps: Dependencies) {}

  discard(chatId: string, selection: Selection): Promise<{ discard_id: string; paths: string[] }> {
    const { stages } = this.deps
    return stages.hold(chatId, async (files) => {
      const { store, stage } = files
      const { tree, paths } = await dropSelected(files, selection)
      const checkpoint = await store.commit(tree, [stage.checkpoint], 'Discard')
      const discard_id = newId()
      const text = `Discarded changes to ${namePaths(paths)}.`
      const record = together(
        discardWrite(discard_id, stage, checkpoint, paths),
        systemMessage(chatId, { level: 'info', code: 'discarded', text, refs: { discard_id } }),
      )
      await stages.move(files, { ...stage, checkpoint }, record)
      return { discard_id, paths }
    })
  }

  async restore(id: string): Promise<Discard> {
    const { stages } = this.deps
    return stages.hold((await this.#load(id)).chat_id, async (files) => {
      const { project, store, stage } = files
      const discard = await this.#load(id)
      if (discard.restored) throw new TenutoError('invalid_state', 'That discard has already been restored.')
      const sides = {
        base: discard.after,
        ours: stage.checkpoint,
        theirs: discard.before,
        checkout: locateCheckout(project),
      }
      const tree = await mergeCleanly(store, sides, 'Those lines have changed again since; discard that change first.')
      const checkpoint = await store.commit(tree, [stage.checkpoint], 'Restore')
      const text = `Restored discarded changes to ${namePaths(discard.paths)}.`
      const record = together(
        { statements: (sql) => [sql`update discards set restored = true where id = ${id}`] },
        systemMessage(discard.chat_id, { level: 'info', code: 'discard_restored', text, refs: { discard_id: id } }),
      )
      await stages.move(files, { ...stage, checkpoint, authors: joinAuthors(discard.authors, stage.authors) }, record)
      return toDiscard({ ...discard, restored: true })
    })
  }

  async list(chatId: string, query: PageQuery): Promise<Page<Discard>> {
    const { sql } = this.deps
    await loadChat(sql, chatId)
    const rows = await sql<DiscardRow[]>`select * from discards where chat_id = ${chatId} order by created_at desc`
    return slicePage(rows.map(toDiscard), query)
  }

  async #load(id: string): Promise<DiscardRow> {
    return found(await this.deps.sql<DiscardRow[]>`select * from discards where id = ${id}`, 'discard', id)
  }
}

function toDiscard({ id, chat_id, paths, restored, created_at }: DiscardRow): Discard {
  return { id, chat_id, paths, status: restored ? 'restored' : 'discarded', created_at: created_at.toISOString() }
}
