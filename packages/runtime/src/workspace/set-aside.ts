import fs from 'node:fs/promises'
import { type Chat, type SetAsideWork, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { changedPaths, ifPresent, type Store } from '@tenuto/worktrees'
import { newId } from '../base/ids.ts'
import { KeyedQueue } from '../base/keyed-queue.ts'
import { type ChatWrite, systemMessage, together } from '../store/chat-log.ts'
import { toChat } from '../store/chat-row.ts'
import type { KnownProjects } from '../store/known-projects.ts'
import { loadProject } from '../store/project-row.ts'
import type { Pruner } from './pruner.ts'
import { chatsIn, EXTRAS, emptyStage, OWN_NAME, ownerOf, pinStage, type Stage, stageWrite } from './stage.ts'
import type { Workspace } from './task-worktrees.ts'

interface Dependencies extends Pick<Workspace, 'sql' | 'logger' | 'log' | 'layout' | 'stages'> {
  known: KnownProjects
  pruner: Pruner
}

/**
 * Work that a store has and the database does not know, as after a start on an older copy of that. It stays where
 * it is, so that the newer database would find it whole, until the user makes a chat of it or drops it.
 */
export class SetAside {
  readonly #queue = new KeyedQueue()

  constructor(private readonly deps: Dependencies) {}

  /** At start: brings back each project whose store holds chats, and whose row is missing. */
  async adoptProjects(): Promise<void> {
    const { sql, layout, known } = this.deps
    const names = ((await ifPresent(fs.readdir(layout.projectsRoot))) ?? []).filter((name) => OWN_NAME.test(name))
    const rows = await sql<{ id: string }[]>`select id from projects`
    for (const id of names.filter((name) => !rows.some((row) => row.id === name))) {
      const place = layout.store(id).checkoutPlace()
      if (!place || (await chatsIn(layout.store(id))).length === 0) continue
      await sql`insert into projects (id, path, plain, include)
        values (${id}, ${place.path}, ${place.plain}::boolean, ${JSON.stringify(place.include)}::text::json)
        on conflict do nothing`
      await known.reload()
    }
  }

  /** At start: where a chat's refs are ahead of its row, its next checkpoint would replace them. */
  async keepNewerWork(projectId: string): Promise<void> {
    const { sql, layout, logger } = this.deps
    const store = layout.store(projectId)
    // A worker pins a checkpoint here before it commits the row.
    const stages = await sql<(Stage & { worktree_path: string | null })[]>`
      select stages.*, worktree_path from stages join chats on id = chat_id where project_id = ${projectId}
        and not (holder is not null and exists (select from tasks where chat_id = chats.id and state = 'running'))`
    for (const { worktree_path, ...stage } of stages) {
      await store.writeNote(ownerOf(stage.chat_id), 'deleting', null)
      const pinned = await store.pinned(ownerOf(stage.chat_id), 'checkpoint')
      if (!pinned || pinned === stage.checkpoint) continue
      const range = ['--first-parent', '--ignore-missing', pinned, `^${stage.checkpoint}`, '--']
      const ahead = Number(await store.git.text(['rev-list', '--count', ...range]))
      // A crash leaves the refs one commit ahead, and then the worktree still has that work.
      const worktree = layout.worktree({ id: stage.chat_id, project_id: projectId, worktree_path })
      if (ahead > ((await worktree.exists()) ? 1 : 0)) await this.#splitOff(store, stage)
    }
    const count = (await this.#ids(projectId)).length
    if (count > 0)
      logger.warn({ project: projectId, count }, 'the store has work that is in no chat; see `tenuto recover`')
  }

  async list(projectId: string): Promise<SetAsideWork[]> {
    const { sql, layout } = this.deps
    await loadProject(sql, projectId)
    const store = layout.store(projectId)
    const items: SetAsideWork[] = []
    for (const id of await this.#ids(projectId)) {
      await this.#use(projectId, id, async (stage) => {
        const paths = await changedPaths(store, stage.baseline, await this.#withHandEdits(projectId, stage))
        const updated_at = new Date(await store.pinnedAt(ownerOf(id), 'checkpoint')).toISOString()
        items.push({ id, project_id: projectId, branch: stage.origin.branch, paths, updated_at })
      }).catch((err: unknown) => this.deps.logger.warn({ err, id }, 'could not read work that was set aside'))
    }
    return items.sort((a, b) => b.updated_at.localeCompare(a.updated_at))
  }

  /** The chat takes the work's id, and with it its refs and any worktree. */
  recover(projectId: string, id: string): Promise<Chat> {
    const { log, layout } = this.deps
    return this.#use(projectId, id, async (stage) => {
      const worktree = layout.worktree({ id, project_id: projectId, worktree_path: null })
      const folder = (await worktree.exists()) ? worktree.path : null
      const insert: ChatWrite = {
        statements: (sql) => [
          sql`insert into chats (id, project_id, title, worktree_path)
            values (${id}, ${projectId}, 'Recovered work', ${folder})`,
        ],
      }
      const text = 'These files were in the store and in no chat. The messages that led to them were not recovered.'
      const notice = systemMessage(id, { level: 'info', code: 'recovered', text })
      const { write } = await stageWrite(layout.store(projectId), stage)
      return toChat(await log.write(id, together(insert, notice, write)))
    })
  }

  drop(projectId: string, id: string): Promise<void> {
    return this.#queue.run(id, async () => {
      await this.#require(projectId, id)
      await this.deps.pruner.forget(projectId, [id])
    })
  }

  #use<Result>(projectId: string, id: string, work: (stage: Stage) => Promise<Result>): Promise<Result> {
    const { layout, stages } = this.deps
    return this.#queue.run(id, async () => {
      await this.#require(projectId, id)
      return stages.locks.share(projectId, id, async () => work(await pinnedStage(layout.store(projectId), id)))
    })
  }

  async #require(projectId: string, id: string): Promise<void> {
    await loadProject(this.deps.sql, projectId)
    if ((await this.#ids(projectId)).includes(id)) return
    throw new TenutoError('not_found', `No work "${id}" is set aside in this project. See \`tenuto recover --list\`.`)
  }

  async #ids(projectId: string): Promise<string[]> {
    const store = this.deps.layout.store(projectId)
    const unknown = await withoutRows(this.deps.sql, await chatsIn(store))
    return unknown.filter((id) => store.readNote(ownerOf(id), 'deleting') === null)
  }

  async #withHandEdits(projectId: string, { chat_id: id, baseline, checkpoint, copied }: Stage): Promise<string> {
    const worktree = this.deps.layout.worktree({ id, project_id: projectId, worktree_path: null })
    if (!worktree.hasOwnGit()) return checkpoint
    return worktree.duringTurn(async (aside) => (await aside.checkpoint(checkpoint, copied, baseline)).commit)
  }

  async #splitOff(store: Store, known: Stage): Promise<void> {
    const [chatId, id] = [known.chat_id, newId()]
    await pinStage(store, { ...(await pinnedStage(store, chatId)), chat_id: id })
    const extras = await store.pinned(ownerOf(chatId), EXTRAS)
    if (extras) await store.pin(ownerOf(id), EXTRAS, extras)
    await pinStage(store, known)
    const text = `The store had newer work of this chat than the database knows. \`tenuto recover ${id}\` makes a chat of it.`
    await this.deps.log.write(chatId, systemMessage(chatId, { level: 'warning', code: 'work_set_aside', text }))
  }
}

/** Those of `ids` that are no chat's. */
export async function withoutRows(sql: Sql, ids: string[]): Promise<string[]> {
  const rows = await sql<{ name: string }[]>`
    select distinct name from json_array_elements_text(${JSON.stringify(ids)}::text::json) as name
    where not exists (select from chats where id = name)`
  return rows.map(({ name }) => name)
}

/** A chat's stage as far as the store knows it. Without its note, it rests on its baseline and on no branch. */
async function pinnedStage(store: Store, id: string): Promise<Stage> {
  const owner = ownerOf(id)
  const [first, last] = await Promise.all([store.pinned(owner, 'baseline'), store.pinned(owner, 'checkpoint')])
  const commit = first ?? last
  if (!commit) throw new TenutoError('no_changes', `The work "${id}" has no files. Drop it.`)
  const origin = { branch: null, commit, staged: null, submodules: [] }
  const noted: Partial<Stage> = JSON.parse(store.readNote(owner, 'stage') ?? '{}')
  return { ...emptyStage(id, { commit, origin }), ...noted, checkpoint: last ?? commit }
}
