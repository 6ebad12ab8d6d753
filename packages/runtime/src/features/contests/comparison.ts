import type { CheckResult, Contest, ContestEntry, ContestSummary, Page, PageQuery } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { found } from '../../base/ids.ts'
import { slicePage } from '../../base/pages.ts'
import type { Kernel } from '../feature.ts'

type ContestRow = Omit<ContestSummary, 'created_at'> & { created_at: Date }

interface EntryRow {
  chat_id: string
  task_id: string
  needs_you: boolean
  checks: CheckResult[] | null
}

type Dependencies = Pick<Kernel, 'sql' | 'tasks' | 'changes'>

export async function readContest(deps: Dependencies, id: string): Promise<Contest> {
  const { sql } = deps
  const [contests, entries] = await sql.batch([
    sql<ContestRow[]>`select * from contests where id = ${id}`,
    sql<EntryRow[]>`
      select chat_id, task_id, checks, status = 'needs_you' as needs_you
      from contest_entries join chats on chats.id = chat_id where contest_id = ${id} order by place`,
  ])
  const summary = toSummary(found(contests, 'contest', id))
  return { ...summary, entries: await Promise.all(entries.map((entry) => readEntry(deps, entry))) }
}

/** A list gives only the start of each prompt. */
export async function listContests(
  sql: Sql,
  query: PageQuery & { project_id?: string },
): Promise<Page<ContestSummary>> {
  const rows = await sql<ContestRow[]>`
    select id, project_id, chat_id, left(text, 200) as text, kept_chat_id, created_at from contests
    where project_id = coalesce(${query.project_id ?? null}, project_id) order by created_at desc`
  return slicePage(rows.map(toSummary), query)
}

async function readEntry({ tasks, changes }: Dependencies, entry: EntryRow): Promise<ContestEntry> {
  const { agent, model, state, error, output, usage, started_at, ended_at } = await tasks.get(entry.task_id)
  const changed = await changes.diffs.list({ id: entry.chat_id, task_id: entry.task_id })
  const files = changed.files.map(({ path, additions, deletions }) => ({ path, additions, deletions }))
  return { ...entry, agent, model, state, error, output, usage, started_at, ended_at, files }
}

function toSummary(row: ContestRow): ContestSummary {
  return { ...row, created_at: row.created_at.toISOString() }
}
