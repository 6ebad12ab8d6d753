import { type MemoryFile, type MemoryImport, plainLines } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { BY_USER, type Writing } from '../entries/decisions.ts'
import { type EntryRow, readScope, toEntry } from '../entries/entry-row.ts'
import { isNamed, type Proposal } from '../entries/rules.ts'
import { accepted, placeOf, propose } from '../entries/write-path.ts'
import { newId, requireProject } from '../rows.ts'
import { screen } from '../text/screen.ts'
import { type FileEntry, type Problem, readFile, writeFiles } from './markdown.ts'

type Write = <Result>(work: (writing: Writing) => Promise<Result>) => Promise<Result>

const NAME_TAKEN = 'Another file of this import has the same name or heading. Give this one a `name` in front matter.'

/** The active entries for every project, and those of one. */
export async function exportFiles(sql: Queryable, projectId: string | undefined, now: Date): Promise<MemoryFile[]> {
  await requireProject(sql, projectId)
  const rows = await sql<EntryRow[]>`
    select * from memory_entries where status = 'active' and (project_id is null or project_id = ${projectId ?? null})`
  return writeFiles(rows.map((row) => toEntry(row, now)))
}

/** Each file takes the write path in a commit of its own. One with no scope goes to the project, or else is global. */
export async function importFiles(
  write: Write,
  projectId: string | undefined,
  files: MemoryFile[],
  batchId = newId(),
): Promise<MemoryImport> {
  const report: MemoryImport = { batch_id: batchId, written: [], problems: [] }
  for (const file of files) {
    const read = readFile(file)
    if (read === null) continue
    const entry = 'message' in read ? read : (misplaced(read, projectId) ?? read)
    if ('message' in entry) {
      report.problems.push({ path: file.path, ...entry })
      continue
    }
    const { scope = entry.agent ? 'agent' : projectId ? 'project' : 'global', agent, all_projects, ...fields } = entry
    const place = placeOf({ scope, agent, project_id: all_projects ? undefined : projectId })
    const proposal = { ...fields, ...place, provenance: BY_USER }
    const decided = await write(async (writing) =>
      (await replacesSibling(writing, batchId, proposal))
        ? { id: null, reason: NAME_TAKEN }
        : propose({ ...writing, batchId }, proposal),
    )
    if (decided.id === null)
      report.problems.push({ path: file.path, line: firstFlawedLine(file.text), message: decided.reason })
    else report.written.push({ path: file.path, ...accepted(decided) })
  }
  return report
}

/** Whether it would write over what another file of the same import said. */
async function replacesSibling({ sql, now }: Writing, batchId: string, proposal: Proposal): Promise<boolean> {
  const scope = await readScope(sql, proposal, now)
  const namesake = scope.find((entry) => entry.status === 'active' && isNamed(entry, proposal))
  if (!namesake || namesake.content === proposal.content) return false
  const earlier = await sql`
    select from memory_decisions where mentions @> ${[namesake.id]}::text[] and batch_id = ${batchId}`
  return earlier.length > 0
}

function misplaced({ scope, agent, all_projects }: FileEntry, projectId: string | undefined): Problem | null {
  if (scope === 'agent' && !agent) return { line: 1, message: 'The agent scope needs `agent` in the front matter.' }
  if (scope === 'project' && all_projects) return { line: 1, message: '`all_projects` is only for the agent scope.' }
  const needsProject = scope === 'project' || (scope !== 'global' && agent && !all_projects)
  return needsProject && !projectId ? { line: 1, message: 'It belongs to a project. Import it into one.' } : null
}

function firstFlawedLine(text: string): number {
  return Math.max(
    1,
    1 +
      plainLines(text)
        .split('\n')
        .findIndex((line) => screen(line) !== null),
  )
}
