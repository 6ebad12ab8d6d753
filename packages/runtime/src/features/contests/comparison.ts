import {
  type Contest,
  type ContestEntry,
  type ContestSummary,
  type Page,
  type PageQuery,
  sumUsage,
  type Usage,
} from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { changedPaths } from '@tenuto/worktrees'
import { found } from '../../base/ids.ts'
import { slicePage } from '../../base/pages.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'
import { loadTurn } from '../../workspace/stage.ts'
import type { Checks } from '../checks/checks.ts'
import { toResults } from '../checks/run-row.ts'
import type { Kernel } from '../feature.ts'

type ContestRow = Omit<ContestSummary, 'created_at'> & { created_at: Date }

interface EntryRow {
  chat_id: string
  first_task_id: string
  position: number
  needs_you: boolean
}

interface Progress {
  /** The latest turn. */
  task_id: string
  started_at: Date | null
  is_busy: boolean
}

export type Dependencies = Pick<Kernel, 'sql' | 'tasks' | 'changes' | 'stages'> & { checks: Checks }

/** Each entry as its chat is now, with all that has happened there since the fork. */
export async function readContest(deps: Dependencies, id: string): Promise<Contest> {
  const { sql } = deps
  const [contests, entries] = await sql.batch([
    sql<ContestRow[]>`select * from contests where id = ${id}`,
    sql<EntryRow[]>`
      select chats.id as chat_id, task_id as first_task_id, position, status = 'needs_you' as needs_you
      from contest_entries join chats on chats.id = contest_entries.chat_id join tasks on tasks.id = task_id
      where contest_id = ${id} order by place`,
  ])
  const summary = toSummary(found(contests, 'contest', id))
  return { ...summary, entries: await Promise.all(entries.map((entry) => readEntry(deps, entry))) }
}

/** A list gives only the start of each prompt. */
export async function listContests(
  sql: Sql,
  query: PageQuery & Within & { project_id?: string },
): Promise<Page<ContestSummary>> {
  const rows = await sql<ContestRow[]>`
    select id, project_id, chat_id, left(text, 200) as text, kept_chat_id, created_at from contests
    where project_id = coalesce(${query.project_id ?? null}, project_id) and ${isWithin(sql, query)}
    order by created_at desc`
  return slicePage(rows.map(toSummary), query)
}

async function readEntry(
  deps: Dependencies,
  { chat_id, first_task_id, position, needs_you }: EntryRow,
): Promise<ContestEntry> {
  const { sql, tasks, changes, stages, checks } = deps
  // This stages hand edits, which Keep would keep too.
  const staged = await changes.diffs.list({ id: chat_id })
  const [[progress], spent] = await sql.batch([
    sql<Progress[]>`
      select (select id from tasks where chat_id = ${chat_id} and kind = 'turn' and position >= ${position}
          and (id = ${first_task_id} or state <> 'cancelled' or started_at is not null) order by position desc limit 1) as task_id,
        (select started_at from tasks where id = ${first_task_id}) as started_at,
        exists (select from tasks where chat_id = ${chat_id} and state in ('pending', 'running'))
          or exists (select from reviews where chat_id = ${chat_id} and outcome is null)
          or exists (select from check_runs where chat_id = ${chat_id} and not settled) as is_busy`,
    sql<{ usage: Usage }[]>`
      select usage from tasks join chats on chats.id = chat_id
      where usage is not null and ((chat_id = ${chat_id} and position >= ${position}) or owner_id = ${chat_id})`,
  ])
  const { task_id = first_task_id, started_at = null, is_busy = false } = progress ?? {}
  const { agent, model, state, error, output, ended_at } = await tasks.get(task_id)
  const [first, { store, stage }] = await Promise.all([loadTurn(sql, chat_id, first_task_id), stages.read(chat_id)])
  const isFirstTurnAlone = !stage || !first.stage || first.stage.checkpoint === stage.checkpoint
  const own = new Set(isFirstTurnAlone ? [] : await changedPaths(store, first.stage?.before ?? '', stage.checkpoint))
  const files = isFirstTurnAlone
    ? (await changes.diffs.list({ id: chat_id, task_id: first_task_id })).files
    : staged.files.filter(({ path }) => own.has(path))
  const checked = await checks.ofChat(chat_id)
  const isJudged = checked.status === 'passed' || checked.status === 'failed'
  return {
    ...{ chat_id, task_id, needs_you, agent, model, state, error, output, ended_at },
    started_at: started_at?.toISOString() ?? null,
    revision: staged.revision,
    diff_task_id: isFirstTurnAlone ? first_task_id : null,
    files: files.map(({ path, additions, deletions }) => ({ path, additions, deletions })),
    checks: is_busy || checked.status === 'running' ? null : toResults(isJudged ? checked.items : []),
    checks_status: checked.status,
    usage: sumOf(spent.map(({ usage }) => usage)),
  }
}

/** One task's usage stays whole. Of several, only what can be added up is given. */
function sumOf(usages: Usage[]): Usage | null {
  return usages.length < 2 ? (usages[0] ?? null) : sumUsage(usages)
}

function toSummary(row: ContestRow): ContestSummary {
  return { ...row, created_at: row.created_at.toISOString() }
}
