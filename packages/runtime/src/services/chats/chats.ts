import {
  awakeTimeout,
  type Chat,
  type ChatPatch,
  type ChatQuery,
  count,
  type FoundChat,
  hasCode,
  messageOf,
  type NewChat,
  type Page,
  type RouteOutput,
  type Routes,
  TenutoError,
} from '@tenuto/contracts'
import { explainDatabaseError, type Queryable, type Sql } from '@tenuto/db'
import { hasErrno, openCheckout } from '@tenuto/worktrees'
import { ensure, failedCheck, type Statement } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import type { ChildRuns } from '../../engine/child-runs.ts'
import type { Within } from '../../store/access/subjects.ts'
import type { Actor } from '../../store/actor.ts'
import { leaveAttachmentsToForks } from '../../store/attachments.ts'
import { type ChatWrite, together } from '../../store/chat-log.ts'
import { type ChatRow, loadChat, toChat } from '../../store/chat-row.ts'
import type { Core } from '../../store/core.ts'
import { storeEvents } from '../../store/events.ts'
import { loadProject, type ProjectRow } from '../../store/project-row.ts'
import type { ChatWorktrees } from '../../workspace/chat-worktrees.ts'
import { checkFolder } from '../../workspace/start-folder.ts'
import { fallbackAgents } from './fallback-agents.ts'
import { listChats } from './list.ts'
import { type OutcomeDependencies, Outcomes } from './outcomes.ts'

/** How long a deletion waits for the chat's reviewers and sub-agents to end, as on a worker that is away. */
const STOP_OWNED_MS = 10_000

interface Dependencies extends Pick<Core, 'sql' | 'log' | 'events' | 'host' | 'pool'>, OutcomeDependencies {
  worktrees: ChatWorktrees
  childRuns: ChildRuns
}

/** Takes back what was derived from a chat, and calls `remove` in the same transaction. */
type Purge = (chatId: string, remove: (sql: Queryable) => Promise<unknown>) => Promise<unknown>

/** Finds what a chat's `issue` or `pull_request` names. `write` commits with the chat's row. */
type FindSource = (
  input: NewChat & { id: string },
  project: ProjectRow,
  actor?: Actor,
) => Promise<{ title: string; base?: string; write: ChatWrite }>

/** Ends a feature's work for a chat whose open tasks are about to be ended. Gives whether there was any. */
type StopWork = (chatId: string, taskIds: string[]) => Promise<boolean>

export class Chats {
  readonly outcomes: Outcomes
  #findSource: FindSource | undefined
  readonly #beforeDelete: ((chatId: string) => Promise<unknown>)[] = []
  readonly #whenStopped: StopWork[] = []
  #purge: Purge = (_, remove) => remove(this.deps.sql)

  constructor(private readonly deps: Dependencies) {
    this.outcomes = new Outcomes(deps)
  }

  /** With an `id` of the caller's own it can be repeated, and gives the chat that is already there. */
  async create(input: NewChat & { id?: string }, actor?: Actor): Promise<Chat> {
    const { sql, log, worktrees } = this.deps
    const project = await loadProject(sql, input.project_id)
    const checkout = openCheckout(project)
    const mustExist = !input.base && !input.pull_request
    const folder = await checkFolder(checkout, input.folder ?? '', { mustExist })
    if (input.base) await worktrees.checkBase(project, input.base)
    const fallbacks = await fallbackAgents(this.deps.pool, project.id, input.fallback_agents)
    const takesSpare = input.access !== 'read_only' && worktrees.runsNewChats
    const id = input.id ?? (takesSpare ? worktrees.spares.take(project.id) : undefined) ?? newId()
    const source =
      (input.issue ?? input.pull_request) ? await this.#findSource?.({ ...input, id }, project, actor) : null
    const insert =
      (): Statement => sql`insert into chats (id, project_id, title, permissions, access, base, review, fix_rounds,
        fallback_agents, resume_at_reset, folder, auto_apply)
      values (${id}, ${project.id}, ${input.title ?? source?.title ?? ''}, ${input.permissions ?? 'edits'}, ${input.access ?? 'write'},
        ${input.base ?? source?.base ?? null}, ${input.review ? JSON.stringify(input.review) : null}::text::json, ${input.fix_rounds ?? 0},
        ${fallbacks}::text::jsonb, ${input.resume_at_reset ?? null}::boolean, ${folder}, ${input.auto_apply ?? false}::boolean)
      on conflict (id) do nothing`
    return toChat(await log.write(id, together({ statements: () => [insert()] }, source?.write ?? {})))
  }

  findSourcesThrough(find: FindSource): void {
    this.#findSource = find
  }

  async get(id: string): Promise<Chat> {
    return toChat(await loadChat(this.deps.sql, id))
  }

  async list(query: ChatQuery & Within): Promise<Page<FoundChat>> {
    if (!query.cursor && (query.refresh ?? query.outcome)) await this.outcomes.refresh(query.project_id)
    return listChats(this.deps.sql, query)
  }

  async update(id: string, patch: ChatPatch): Promise<Chat> {
    const { log, pool } = this.deps
    const fallbacks = await fallbackAgents(pool, (await log.read(id)).project_id, patch.fallback_agents)
    const chat = await log.write(id, {
      statements: (sql) => [
        sql`update chats set title = coalesce(${patch.title ?? null}, title),
          permissions = coalesce(${patch.permissions ?? null}, permissions),
          access = coalesce(${patch.access ?? null}, access),
          auto_apply = coalesce(${patch.auto_apply ?? null}::boolean, auto_apply),
          fix_rounds = coalesce(${patch.fix_rounds ?? null}, fix_rounds),
          fallback_agents = case when ${patch.fallback_agents === undefined}::boolean then fallback_agents
            else ${fallbacks}::text::jsonb end,
          resume_at_reset = case when ${patch.resume_at_reset === undefined}::boolean then resume_at_reset
            else ${patch.resume_at_reset ?? null}::boolean end,
          review_seq = case when ${patch.review === undefined}::boolean then review_seq else last_seq end,
          review = case when ${patch.review === undefined}::boolean then review
            else ${patch.review ? JSON.stringify(patch.review) : null}::text::json end
        where id = ${id} and not hidden`,
      ],
    })
    return toChat(chat)
  }

  /** The work stays in the store, so even a forced archive loses nothing. */
  archive(id: string, force: boolean): Promise<Chat> {
    const { worktrees } = this.deps
    return this.#closing(id, force ? null : 'archive it', async () => {
      await this.#shut(id)
      await worktrees.release(id)
      return this.get(id)
    })
  }

  async archiveMany(projectId: string, ids: string[], force: boolean): Promise<RouteOutput<Routes['archiveChats']>> {
    const { sql } = this.deps
    await loadProject(sql, projectId)
    const result: RouteOutput<Routes['archiveChats']> = { archived: [], refused: [] }
    for (const id of new Set(ids)) {
      try {
        found(await sql`select from chats where id = ${id} and project_id = ${projectId} and not hidden`, 'chat', id)
        result.archived.push(await this.archive(id, force))
      } catch (error) {
        if (!(error instanceof TenutoError)) throw error
        result.refused.push({ chat_id: id, code: error.code, message: error.message })
      }
    }
    return result
  }

  async unarchive(id: string): Promise<Chat> {
    const statements = (sql: Sql): Statement[] => [sql`update chats set archived_at = null where id = ${id}`]
    return toChat(await this.deps.log.write(id, { statements }))
  }

  /** `remove` takes away what holds a chat's words and does not go with its row. The chat is closed by then. */
  beforeDelete(remove: (chatId: string) => Promise<unknown>): void {
    this.#beforeDelete.push(remove)
  }

  whenStopped(stop: StopWork): void {
    this.#whenStopped.push(stop)
  }

  deleteThrough(purge: Purge): void {
    this.#purge = purge
  }

  /** With `keepFiles` the store is left to the caller, who is about to remove all of it. */
  delete(id: string, force: boolean, { keepFiles = false } = {}): Promise<void> {
    const { sql, log, worktrees } = this.deps
    return this.#closing(id, force ? null : 'delete it', async () => {
      const { project_id, status } = await loadChat(sql, id)
      const rows = await sql<{ id: string }[]>`
        with recursive family as (
          select id from chats where id = ${id} union select chats.id from chats join family on owner_id = family.id
        ) select id from family`
      const ids = rows.map((row) => row.id)
      await this.#deleteRows(project_id, id, ids).catch(async (error: unknown) => {
        const isFull = hasCode(explainDatabaseError(error), 'disk_full') || hasErrno(error, 'ENOSPC', 'EDQUOT')
        if (!isFull || status === 'working') throw error
        // The chat's own files make room for the commit that deletes it.
        await worktrees.discard(id)
        await worktrees.forgetChat(project_id, ...ids)
        await this.#deleteRows(project_id, id, ids)
      })
      this.deps.events.wake()
      for (const deleted of ids) log.changed(deleted)
      if (!keepFiles) await worktrees.forgetChat(project_id, ...ids)
    })
  }

  async #deleteRows(projectId: string, id: string, withOwned: string[]): Promise<void> {
    const { worktrees } = this.deps
    await this.#shut(id)
    await this.#stopOwned(id)
    await worktrees.discard(id)
    await worktrees.markDeleted(projectId, withOwned)
    for (const remove of this.#beforeDelete) await remove(id)
    await this.#purge(id, (sql) =>
      sql.batch([
        leaveAttachmentsToForks(sql, projectId, withOwned),
        sql`delete from chats where id = ${id}`,
        storeEvents(sql, { project_id: projectId }, [{ type: 'chat.deleted', data: { id } }]),
        sql`delete from events where chat_id = any(${withOwned}::text[])`,
      ]),
    )
  }

  /** Throws `unapplied_changes`, advising to do `action` with force. */
  requireNoChanges(id: string, action: string): Promise<void> {
    return this.#closing(id, action, async () => {})
  }

  /** Withdraws its queue, the last first so that none starts meanwhile, and ends its turn, checks and set-up. */
  async stop(id: string): Promise<{ task_ids: string[]; ended_command: boolean }> {
    const { sql, host } = this.deps
    await loadChat(sql, id)
    const open = await sql<{ id: string }[]>`
      select id from tasks where chat_id = ${id} and state in ('pending', 'running') order by position`
    const task_ids = open.map((task) => task.id)
    const ended = await Promise.all(this.#whenStopped.map((stop) => stop(id, task_ids)))
    for (const taskId of task_ids.toReversed()) await host.cancel(taskId)
    ended.push(await this.#endCommands(sql`id = ${id} or owner_id = ${id}`))
    return { task_ids, ended_command: ended.includes(true) }
  }

  /**
   * Runs `work` in the chat's slot, and ends a set-up that has it. With `unforced`, the action to name,
   * unapplied changes refuse it first.
   */
  async #closing<Result>(id: string, unforced: string | null, work: () => Promise<Result>): Promise<Result> {
    const { sql, host } = this.deps
    const chat = await loadChat(sql, id)
    const ifCommandRuns = unforced && chat.changed_files > 0 ? unapplied(chat, chat.changed_files, unforced) : 'end'
    const checked = async (): Promise<Result> => {
      if (unforced) await this.#checkUnapplied(chat, unforced)
      await this.#endCommands(sql`owner_id = ${id}`)
      return work()
    }
    return host.exclusive(id, checked, { ifCommandRuns })
  }

  /** The set-ups that run outside a turn. */
  async #endCommands(which: Statement): Promise<boolean> {
    const { sql, host } = this.deps
    const chats = await sql<{ id: string }[]>`select id from chats where ${which}`
    return chats.map(({ id }) => host.endCommand(id)).includes(true)
  }

  /** Its reviewers and sub-agents go with it, once their ends have recorded what they spent. */
  async #stopOwned(id: string): Promise<void> {
    const { sql, host, pool, childRuns } = this.deps
    const open = await sql<{ id: string; chat_id: string }[]>`
      select tasks.id, chat_id from tasks join chats on chats.id = chat_id
      where owner_id = ${id} and state in ('pending', 'running')`
    const stop = async (task: (typeof open)[number]): Promise<void> => {
      await host.cancel(task.id)
      await childRuns.wait([task.id], awakeTimeout(STOP_OWNED_MS))
      await pool.close(task.chat_id)
    }
    await Promise.all(open.map(stop))
  }

  async #checkUnapplied({ id, title }: ChatRow, action: string): Promise<void> {
    const files = await this.deps.worktrees.countUnapplied(id).catch((cause: unknown) => {
      if (hasCode(explainDatabaseError(cause), 'database_unavailable')) throw cause
      const message = `The chat "${title || id}" may have unapplied changes, and its files cannot be read (${messageOf(cause)}). Mend that, or ${action} with force.`
      throw new TenutoError('unapplied_changes', message, { cause, details: { chat_id: id } })
    })
    if (files > 0) throw unapplied({ id, title }, files, action)
  }

  /** Shuts a chat to new messages first, so that none can arrive while its agents and worktree go. */
  async #shut(id: string): Promise<void> {
    const { log, pool } = this.deps
    const shut = log.write(id, {
      statements: (sql) => [
        ensure(sql, sql`not exists (select from tasks where chat_id = ${id} and state = 'pending')`, 'queued'),
        sql`update chats set archived_at = coalesce(archived_at, now()) where id = ${id}`,
      ],
    })
    await shut.catch((error: unknown) => {
      if (failedCheck(error) !== 'queued') throw error
      throw new TenutoError('turn_running', 'This chat has queued messages. Wait for them or withdraw them first.')
    })
    await pool.close(id)
  }
}

function unapplied({ id, title }: Pick<ChatRow, 'id' | 'title'>, files: number, action: string): TenutoError {
  const what = `The chat "${title || id}" has unapplied changes in ${count(files, 'file')}.`
  return new TenutoError('unapplied_changes', `${what} Apply or discard them, or ${action} with force.`, {
    details: { chat_id: id, files },
  })
}
