import { EventEmitter, once } from 'node:events'
import { isDeepStrictEqual } from 'node:util'
import { type ChatChecks, type CheckResult, hasCode, messageOf, TenutoError } from '@tenuto/contracts'
import { LRUCache } from 'lru-cache'
import { ensure, failedCheck } from '../../base/ensure.ts'
import type { Reconciler } from '../../base/reconciler.ts'
import { isOutage } from '../../base/retry.ts'
import { storable } from '../../base/storable.ts'
import type { Actor } from '../../store/actor.ts'
import { chatArchived, loadChat } from '../../store/chat-row.ts'
import { revisionOf, type TurnStage } from '../../workspace/stage.ts'
import { begun } from '../../workspace/stages.ts'
import type { Kernel, Registry } from '../feature.ts'
import { sendFailures } from './fixes.ts'
import { type FollowUpDependencies, followUp } from './follow-up.ts'
import {
  type CheckRun,
  loadCurrentRun,
  loadRun,
  NOT_CHECKED,
  openRun,
  showOnChat,
  toChatChecks,
  toItem,
  toResults,
} from './run-row.ts'
import { type CheckOutcome, CheckRunner } from './runner.ts'

type Dependencies = FollowUpDependencies & Pick<Kernel, 'settings' | 'stages' | 'scratch'>

/** Takes each run of checks to its end, and answers for a chat's results. */
export class Checks {
  readonly #reconciler: Reconciler
  readonly #runner: CheckRunner
  /** The chat of each run that is at work. */
  readonly #atWork = new Map<string, string>()
  /** Emits a chat's id when one of its runs has ended or been replaced. */
  readonly #changes = new EventEmitter().setMaxListeners(0)
  /** Tasks that were ended by a stop of all work, whose ends must not begin more. */
  readonly #stoppedTasks = new LRUCache<string, true>({ max: 1000 })

  constructor(
    private readonly deps: Dependencies,
    register: Registry,
  ) {
    this.#runner = new CheckRunner(deps)
    this.#reconciler = register.reconciler({
      name: 'a run of checks',
      open: () => deps.sql`select id from check_runs where not settled`,
      advance: (id, signal) => this.#advance(id, signal),
      giveUp: async (id, reason) => {
        const run = await loadRun(deps.sql, id)
        if (run) await this.#end(run, couldNotRun(reason))
      },
    })
    register.on('checks.opened', async ({ id }, { chat_id }) => {
      await this.#endOutdated(chat_id ?? '')
      this.#reconciler.wake(id)
    })
    register.on('review.verdict', async ({ task_id = null }) => {
      const runs = await deps.sql<
        { id: string }[]
      >`select id from check_runs where task_id = ${task_id} and not settled`
      for (const { id } of runs) this.#reconciler.wake(id)
    })
    register.on('chat.updated', (chat) => chat.archived_at && chat.checks?.status === 'running' && this.stop(chat.id))
    register.deleteWithChat((chatId) => this.stop(chatId))
  }

  /** The results for a chat's files as they are, hand edits included. */
  async ofChat(chatId: string): Promise<ChatChecks> {
    const { sql, stages, settings } = this.deps
    const known = await loadCurrentRun(sql, chatId)
    // Clients poll a run that is under way, and a look at the worktree is not free.
    const hasResult = known !== null && known.status !== 'running'
    const { chat, project, stage } = await (hasResult ? stages.readFresh(chatId) : stages.read(chatId))
    const run = hasResult ? await loadCurrentRun(sql, chatId) : known
    const commands = settings.read(project).checks ?? []
    if (!run || !stage || commands.length === 0 || (!run.is_current && chat.changed_files === 0)) return NOT_CHECKED
    return toChatChecks(run, stage, run.is_current && isDeepStrictEqual(run.commands, commands))
  }

  /** Runs them again, unless the very same are under way. */
  async run(chatId: string, prove: boolean): Promise<void> {
    const { sql, log, stages, settings } = this.deps
    const files = await stages.readFresh(chatId)
    const commands = settings.read(files.project).checks ?? []
    if (commands.length === 0) {
      throw new TenutoError('invalid_state', 'This project has no checks. Set them with `tenuto project checks`.')
    }
    if (begun(files).chat.archived_at) throw chatArchived()
    const run = await loadCurrentRun(sql, chatId)
    const underWay = run?.is_current && run.status === 'running' ? run : null
    if (underWay && (underWay.prove || !prove) && isDeepStrictEqual(underWay.commands, commands)) return
    await log.write(chatId, openRun({ chatId, commands, prove, taskId: underWay?.task_id ?? undefined }))
  }

  /** Sending a failure twice gives the first turn, while that has not ended. */
  async send(chatId: string, actor: Actor): Promise<string> {
    const { sql } = this.deps
    const { status, fix_task_id } = await this.ofChat(chatId)
    const run = status === 'failed' ? await loadCurrentRun(sql, chatId) : null
    if (!run) {
      throw new TenutoError(
        'invalid_state',
        "No check has failed on this chat's files as they are. Run the checks first.",
      )
    }
    const open = await sql`select from tasks where id = ${fix_task_id} and state in ('pending', 'running')`
    return fix_task_id && open.length > 0 ? fix_task_id : sendFailures(this.deps, run, actor)
  }

  /** The results of the chat's run on that checkpoint, once it has ended. Null if it has none. */
  async resultsIfChecked(chatId: string, checkpoint: string, signal: AbortSignal): Promise<CheckResult[] | null> {
    const [run] = await this.deps.sql<CheckRun[]>`
      select * from check_runs where chat_id = ${chatId} and checkpoint = ${checkpoint} and status <> 'stopped'`
    return run ? this.resultsFor(chatId, { ...run, before: run.baseline, applied: [] }, new Date(), signal) : null
  }

  /** The results for a turn's files, which are run if need be. Throws `interrupted` if they are stopped after `since`. */
  async resultsFor(chatId: string, stage: TurnStage, since: Date, signal: AbortSignal): Promise<CheckResult[]> {
    const { sql, log, stages, settings } = this.deps
    const commands = settings.read((await stages.read(chatId)).project).checks ?? []
    while (commands.length > 0) {
      const listening = new AbortController()
      const changed = once(this.#changes, chatId, { signal: AbortSignal.any([signal, listening.signal]) })
      changed.catch(() => {})
      try {
        const [run] = await sql<CheckRun[]>`
          update check_runs set awaited = true where chat_id = ${chatId} and checkpoint = ${stage.checkpoint} returning *`
        if (run?.status === 'stopped' && Number(run.ended_at) >= Number(since)) {
          throw new TenutoError('interrupted', 'A check was ended, because its chat was stopped or archived.')
        }
        const isUsable = run && run.status !== 'stopped' && isDeepStrictEqual(run.commands, commands)
        if (isUsable && run.status !== 'running') return toResults(run.items)
        if (!isUsable) await log.write(chatId, openRun({ chatId, commands, awaited: stage }))
        await changed
      } finally {
        listening.abort()
      }
    }
    return []
  }

  /** Ends a chat's runs, and those that these tasks' ends would begin. Gives whether one was under way. */
  async stop(chatId: string, taskIds: string[] = []): Promise<boolean> {
    const { sql, log } = this.deps
    for (const id of taskIds) this.#stoppedTasks.set(id, true)
    const open = await sql`select from check_runs where chat_id = ${chatId} and not settled`
    if (open.length === 0) return false
    await log.write(chatId, {
      statements: (sql) => [
        sql`update check_runs set settled = true, ended_at = coalesce(ended_at, now()),
          status = case when status = 'running' then 'stopped' else status end where chat_id = ${chatId}`,
        showOnChat(sql, chatId),
      ],
    })
    await this.#endOutdated(chatId)
    return true
  }

  /** Ends the commands of the chat's runs that were stopped or replaced. */
  async #endOutdated(chatId: string): Promise<void> {
    for (const [id] of [...this.#atWork].filter(([, chat]) => chat === chatId)) {
      if ((await loadRun(this.deps.sql, id))?.status !== 'running') this.#reconciler.interrupt(id)
    }
    this.#changes.emit(chatId)
  }

  async #advance(id: string, signal: AbortSignal): Promise<number | null> {
    const { sql } = this.deps
    const run = await loadRun(sql, id)
    if (!run || run.settled) return null
    if (run.status === 'running') return this.#work(run, signal).then(() => 0)
    if (await followUp(this.deps, run)) await sql`update check_runs set settled = true where id = ${id}`
    return null
  }

  async #work(run: CheckRun, signal: AbortSignal): Promise<unknown> {
    this.#atWork.set(run.id, run.chat_id)
    try {
      // Read again, since a run that was replaced before the line above would not have been interrupted.
      if ((await loadRun(this.deps.sql, run.id))?.status !== 'running') return
      const { archived_at } = await loadChat(this.deps.sql, run.chat_id)
      if (archived_at || this.#stoppedTasks.has(run.task_id ?? '')) return await this.stop(run.chat_id)
      await this.#end(run, await this.#runner.execute(run, signal))
    } catch (error) {
      if (signal.aborted) return
      if (isOutage(error) || hasCode(error, 'not_found')) throw error
      await this.#end(run, couldNotRun(error))
    } finally {
      this.#atWork.delete(run.id)
    }
  }

  async #end(run: CheckRun, { items, proof }: CheckOutcome): Promise<void> {
    const { id, chat_id, task_id } = run
    const { project_id } = await loadChat(this.deps.sql, chat_id)
    const failed = items.flatMap((item) => (item.status === 'failed' ? item.command : []))
    const status = failed.length > 0 ? 'failed' : 'passed'
    const revision = revisionOf(run.baseline, run.checkpoint)
    const write = this.deps.log.write(chat_id, {
      announce: [{ type: 'checks.ended', data: { project_id, chat_id, task_id, status, revision, failed, proof } }],
      statements: (sql) => [
        ensure(sql, sql`(select status = 'running' from check_runs where id = ${id})`, 'running'),
        sql`update check_runs set status = ${status}, items = ${JSON.stringify(storable(items))}::text::json,
          proof = ${proof}, ended_at = now() where id = ${id}`,
        showOnChat(sql, chat_id),
      ],
    })
    await write.catch((error: unknown) => {
      if (failedCheck(error) !== 'running') throw error
    })
    this.#changes.emit(chat_id)
  }
}

function couldNotRun(error: unknown): CheckOutcome {
  return { items: [toItem({ command: 'checks', exit_code: null, output: messageOf(error) })], proof: null }
}
