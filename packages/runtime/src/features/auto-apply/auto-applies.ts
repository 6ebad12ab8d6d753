import { hasCode, TenutoError } from '@tenuto/contracts'
import { changedPaths, namePaths } from '@tenuto/worktrees'
import { ensure, failedCheck } from '../../base/ensure.ts'
import { isOutage } from '../../base/retry.ts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import type { TaskRow } from '../../store/task-row.ts'
import { revisionOf, setupOutput } from '../../workspace/stage.ts'
import { begun, type StagedFiles } from '../../workspace/stages.ts'
import { lapsedSettings, SETTINGS_FILE } from '../checks/checked-applies.ts'
import type { Checks } from '../checks/checks.ts'
import type { Kernel } from '../feature.ts'
import { undonePaths } from './undone.ts'

const NOT_APPLIED = 'This turn was not applied, and stays staged.'
/** What a turn can wait for, and what the chat is told of it. */
const OBSTACLES = {
  checks_failed: 'Its checks failed. It is applied once they pass.',
  checks_stale: 'Its checks were stopped, or its files have changed since. It is applied once they pass.',
  review: 'The review gate has not approved it. It is applied once that does, or you do.',
}

type Obstacle = keyof typeof OBSTACLES

interface Due extends Pick<TaskRow, 'chat_id' | 'actor' | 'state' | 'changed_paths'> {
  task_id: string
  checkpoint: string
  /** What the turn started from. */
  before: string
  told: string | null
  /** An apply or a sync since its end has moved the chat off this. */
  baseline: string
  /** Another turn has begun, whose end brings the next pass. */
  is_busy: boolean
}

interface Dependencies extends Pick<Kernel, 'sql' | 'log' | 'stages' | 'changes' | 'settings'> {
  checks: Checks
}

/** Commits with the turn's end. It takes the place of an earlier turn that still waits, whose changes go with it. */
export function queueApply({ id, chat_id }: TaskRow): ChatWrite {
  return {
    statements: (sql) => [
      sql`insert into auto_applies (chat_id, task_id) select id, ${id} from chats where id = ${chat_id} and auto_apply
        on conflict (chat_id) do update set task_id = excluded.task_id, told = null`,
    ],
  }
}

/** Takes a chat's latest turn to its apply, or to the reason why it stays staged. */
export class AutoApplies {
  constructor(private readonly deps: Dependencies) {}

  async advance(chatId: string): Promise<void> {
    const due = await this.#load(chatId)
    if (!due || due.is_busy) return
    const files = begun(await this.deps.stages.read(chatId))
    const { chat, stage } = files
    if (!chat.auto_apply || chat.archived_at || chat.changed_files === 0) return this.#drop(due)
    if (stage.baseline !== due.baseline) return this.#drop(due, 'You have applied, undone or synced since it ended.')
    if (due.state !== 'completed')
      return this.#drop(due, 'It did not complete. The next turn that does takes it along.')
    const reason = (await this.#lapsedTrust(due, files)) ?? (await this.#unreviewedWork(due, files))
    if (reason) return this.#drop(due, reason)
    const obstacle = (await this.#reviewObstacle(due, files)) ?? (await this.#checksObstacle(files))
    if (obstacle === null) return this.#apply(due, files)
    if (obstacle !== 'undecided' && obstacle !== due.told) await this.#tell(due, obstacle)
  }

  async giveUp(chatId: string, reason: TenutoError): Promise<void> {
    const due = await this.#load(chatId)
    if (due) await this.#drop(due, reason.message)
  }

  async #load(chatId: string): Promise<Due | undefined> {
    const [due] = await this.deps.sql<Due[]>`
      select auto_applies.*, state, changed_paths, turn_stages.checkpoint, before, baseline,
        exists (select from tasks where chat_id = ${chatId} and state = 'running') as is_busy, actor
      from auto_applies join tasks on tasks.id = task_id join turn_stages using (task_id)
      where auto_applies.chat_id = ${chatId}`
    return due
  }

  /** An applied turn may itself have changed the settings, and so have put their checks, hooks and gate out of force. */
  async #lapsedTrust({ checkpoint }: Due, { project, store, stage }: StagedFiles): Promise<string | undefined> {
    if (project.trusted_digest === null) return undefined
    const lapsed = lapsedSettings(this.deps.settings, project)
    if (lapsed) return lapsed
    const [was, is] = await Promise.all([stage.baseline, checkpoint].map((at) => store.findFile(at, SETTINGS_FILE)))
    return was && !is ? `It deletes ${SETTINGS_FILE}, with its checks and hooks. Apply that yourself.` : undefined
  }

  /** The gate passes over a turn that failed or was stopped, and a command after it must not take that along. */
  async #unreviewedWork(due: Due, { chat, project, store, stage }: StagedFiles): Promise<string | undefined> {
    const { sql, settings } = this.deps
    const gate = (chat.review ?? settings.read(project).review)?.policy
    if (gate !== 'on_success' && gate !== 'always') return undefined
    const rows = await sql<{ path: string }[]>`
      select distinct path from tasks as cut, jsonb_array_elements_text(changed_paths) as path
      where chat_id = ${chat.id} and kind = 'turn' and state <> 'completed'
        and not exists (select from reviews join tasks on tasks.id = task_id
          where reviews.chat_id = ${chat.id} and tasks.position >= cut.position)
        and not exists (select from applies where chat_id = ${chat.id} and created_at > cut.ended_at)`
    const staged = new Set(rows.length > 0 ? await changedPaths(store, stage.baseline, due.checkpoint) : [])
    const paths = rows.flatMap(({ path }) => (staged.has(path) ? path : []))
    if (paths.length === 0) return undefined
    return `The review gate has not seen what an unfinished turn changed in ${namePaths(paths)}.`
  }

  /** The latest review counts until an apply has taken all of its work, so that a later command does not take that along. */
  async #reviewObstacle(
    { chat_id, before }: Due,
    { store, stage }: StagedFiles,
  ): Promise<Obstacle | 'undecided' | null> {
    const { sql } = this.deps
    const [review] = await sql<{ outcome: string | null; is_applied: boolean }[]>`
      select outcome, exists (select from applies where chat_id = ${chat_id} and created_at > reviews.created_at) as is_applied
      from reviews join tasks on tasks.id = task_id where reviews.chat_id = ${chat_id} order by position desc limit 1`
    if (!review || review.outcome === 'approved') return null
    if (review.is_applied) {
      const left = await changedPaths(store, stage.baseline, before)
      const unapproved = await sql`select from reviews join tasks on tasks.id = task_id
        where reviews.chat_id = ${chat_id} and outcome is distinct from 'approved' and changed_paths ?| ${left}::text[] limit 1`
      if (unapproved.length === 0) return null
    }
    return review.outcome === null ? 'undecided' : 'review'
  }

  async #checksObstacle({ chat, project }: StagedFiles): Promise<Obstacle | 'undecided' | null> {
    const { checks, settings } = this.deps
    if (!settings.read(project).checks?.length) return null
    const { status } = await checks.ofChat(chat.id)
    if (status === 'passed') return null
    return status === 'running' ? 'undecided' : status === 'failed' ? 'checks_failed' : 'checks_stale'
  }

  async #apply(due: Due, files: StagedFiles): Promise<void> {
    const { store, stage } = files
    const undone = await undonePaths(this.deps.sql, files, due)
    const met = due.changed_paths.filter((path) => undone.has(path))
    if (met.length > 0) return this.#drop(due, `It builds on an apply that you undid, in ${namePaths(met)}.`)
    // What only the set-up wrote is no turn's work, and reaches the checkout only when a person applies it.
    const leftOut = new Set([...undone, ...setupOutput(stage)])
    const staged = leftOut.size > 0 ? await changedPaths(store, stage.baseline, due.checkpoint) : undefined
    const paths = staged?.filter((path) => !leftOut.has(path))
    try {
      const request = { revision: revisionOf(stage.baseline, due.checkpoint), paths, by: due.actor }
      await this.deps.changes.applies.apply(due.chat_id, request, { alongside: () => removal(due) })
    } catch (error) {
      if (failedCheck(error) === 'due') return
      const passes = isOutage(error) || hasCode(error, 'turn_running', 'not_found')
      if (passes || !(error instanceof TenutoError)) throw error
      const ifEmpty = paths && `All that is left is from ${undone.size > 0 ? 'an apply that you undid' : 'the set-up'}.`
      await this.#drop(due, error.code === 'no_changes' ? ifEmpty : error.message)
    }
  }

  async #tell(due: Due, obstacle: Obstacle): Promise<void> {
    const told: ChatWrite = {
      statements: (sql) => [sql`update auto_applies set told = ${obstacle} where task_id = ${due.task_id}`],
    }
    await this.deps.log.write(due.chat_id, together(told, notice(due, OBSTACLES[obstacle])))
  }

  async #drop(due: Due, reason?: string): Promise<void> {
    const write = this.deps.log.write(due.chat_id, together(removal(due), reason ? notice(due, reason) : {}))
    await write.catch((error: unknown) => failedCheck(error) === 'due' || Promise.reject(error))
  }
}

/** Refused as `due` if a later turn has taken its place. */
function removal({ task_id }: Due): ChatWrite {
  return {
    statements: (sql) => [
      ensure(sql, sql`exists (select from auto_applies where task_id = ${task_id})`, 'due'),
      sql`delete from auto_applies where task_id = ${task_id}`,
    ],
  }
}

function notice({ chat_id, task_id }: Due, reason: string): ChatWrite {
  const text = `${NOT_APPLIED} ${reason}`
  return systemMessage(chat_id, { level: 'warning', code: 'auto_apply_held', text, refs: { task_id } })
}
