import type { ChatChecks, CheckItem, CheckResult, Proof } from '@tenuto/contracts'
import type { Queryable, Sql } from '@tenuto/db'
import type { Origin } from '@tenuto/worktrees'
import type { Statement } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import type { ChatWrite } from '../../store/chat-log.ts'
import { revisionOf, type Stage } from '../../workspace/stage.ts'

declare module '../../store/events.ts' {
  interface EventData {
    'checks.opened': { id: string }
  }
}

/** The checks of one checkpoint of a chat. */
export interface CheckRun {
  id: string
  chat_id: string
  /** The task whose end began it. */
  task_id: string | null
  baseline: string
  checkpoint: string
  origin: Origin
  commands: string[]
  prove: boolean
  /** A review waits for it, so it does not give way to a newer one. */
  awaited: boolean
  status: 'running' | 'passed' | 'failed' | 'stopped'
  items: CheckItem[]
  proof: Proof | null
  fix_task_id: string | null
  settled: boolean
  ended_at: Date | null
}

interface NewRun {
  chatId: string
  commands: string[]
  taskId?: string
  prove?: boolean
  /** For a review: these files, and not the chat's latest. It replaces no run of other files. */
  awaited?: Pick<Stage, 'baseline' | 'checkpoint' | 'origin'>
}

/** Begins a run, which replaces the chat's earlier ones. */
export function openRun({ chatId, commands, taskId, prove = false, awaited }: NewRun): ChatWrite {
  const id = newId()
  const given = awaited && { baseline: awaited.baseline, checkpoint: awaited.checkpoint, origin: awaited.origin }
  const files = (sql: Sql): Statement => sql`
    select (json_populate_record(stages, ${JSON.stringify(given ?? {})}::text::json)).* from stages where chat_id = ${chatId}`
  return {
    announce: [{ type: 'checks.opened', data: { id } }],
    statements: (sql) => [
      sql`delete from check_runs using (${files(sql)}) as files where check_runs.chat_id = ${chatId}
        and (check_runs.checkpoint = files.checkpoint or (${!awaited}::boolean and not (awaited and status = 'running')))`,
      sql`insert into check_runs (id, chat_id, task_id, baseline, checkpoint, origin, commands, items, prove, awaited)
        select ${id}, chat_id, ${taskId ?? null}, baseline, checkpoint, origin, ${JSON.stringify(commands)}::text::json,
          ${JSON.stringify(itemsOf(commands, [], 'pending'))}::text::json, ${prove}::boolean, ${Boolean(awaited)}::boolean
        from (${files(sql)}) as files`,
      showOnChat(sql, chatId),
    ],
  }
}

/** Copies the state of the run that counts to the chat's row, for lists. */
export function showOnChat(sql: Sql, chatId: string): Statement {
  return sql`update chats set checks = (
      select jsonb_build_object('status', status, 'checkpoint', checkpoint, 'is_current', is_current)
      from (${runThatCounts(sql, chatId)}) as run
    ) where id = ${chatId}`
}

/** The run of the chat's files as they are, or else its latest. */
export async function loadCurrentRun(sql: Sql, chatId: string): Promise<(CheckRun & { is_current: boolean }) | null> {
  const [run = null] = await sql<(CheckRun & { is_current: boolean })[]>`${runThatCounts(sql, chatId)}`
  return run
}

export async function loadRun(sql: Queryable, id: string): Promise<CheckRun | null> {
  const [run = null] = await sql<CheckRun[]>`select * from check_runs where id = ${id}`
  return run
}

/** Each write of the stage notes on the chat's row whether the checked commit has the same files as the new one. */
function runThatCounts(sql: Sql, chatId: string): Statement {
  return sql`select check_runs.*, check_runs.checkpoint = stages.checkpoint
      or (checks->>'checkpoint' = check_runs.checkpoint and checks->>'is_current' = 'true') is true as is_current
    from check_runs join stages using (chat_id) join chats on chats.id = chat_id where chat_id = ${chatId}
    order by is_current desc, check_runs.created_at desc limit 1`
}

/** The results so far, and then the commands that are left, the first of them as `next`. */
export function itemsOf(commands: string[], results: CheckResult[], next: 'pending' | 'running'): CheckItem[] {
  const left = commands.slice(results.length).map((command, at): CheckItem => {
    return { command, status: at === 0 ? next : 'pending', exit_code: null, output: '', baseline: null }
  })
  return [...results.map(toItem), ...left]
}

export function toItem(result: CheckResult): CheckItem {
  return { ...result, status: result.exit_code === 0 ? 'passed' : 'failed', baseline: null }
}

export function toResults(items: CheckItem[]): CheckResult[] {
  return items.map(({ command, exit_code, output }) => ({ command, exit_code, output }))
}

export const NOT_CHECKED: ChatChecks = {
  status: 'none',
  revision: null,
  items: [],
  proof: null,
  fix_task_id: null,
  settled: true,
}

/** An apply moves the baseline and leaves the files, so their results hold for the new revision too. */
export function toChatChecks(run: CheckRun, stage: Stage, isCurrent: boolean): ChatChecks {
  const { fix_task_id, settled } = run
  const status = isCurrent && run.status !== 'stopped' ? run.status : 'stale'
  const { baseline, checkpoint } = isCurrent ? stage : run
  const revision = revisionOf(baseline, checkpoint)
  const items = run.items.filter((item) => status !== 'stale' || item.status === 'passed' || item.status === 'failed')
  return { status, revision, items, proof: isCurrent ? run.proof : null, fix_task_id, settled }
}
