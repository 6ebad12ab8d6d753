import { hasCode, type MemoryFile, type MemoryImport, plainLines, type WikiFields } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { BY_USER, type Writing } from '../entries/decisions.ts'
import { type EntryRow, readScope, toEntry } from '../entries/entry-row.ts'
import { findWikiPage } from '../entries/page-row.ts'
import { isNamed, type Proposal } from '../entries/rules.ts'
import { accepted, type Decided, placeOf, propose } from '../entries/write-path.ts'
import { createWikiPage, editWikiPage } from '../pages/edit-wiki.ts'
import { isReadable, type Reader, storedUser } from '../readers.ts'
import { newId, requireProject } from '../rows.ts'
import { screen } from '../text/screen.ts'
import { type FileEntry, type Problem, readFile, writeFiles } from './markdown.ts'

type Write = <Result>(work: (writing: Writing) => Promise<Result>) => Promise<Result>

/** What a file says, and where that belongs. */
export type Placed = Omit<Proposal, 'provenance'> | (WikiFields & { project_id: string })

const NAME_TAKEN = 'Another file of this import has the same name or heading. Give this one a `name` in front matter.'
export const NEEDS_PROJECT = { line: 1, message: 'It belongs to a project. Import it into one.' }

/** The active entries for every project, and those of one. */
export async function exportFiles(
  sql: Queryable,
  projectId: string | undefined,
  now: Date,
  reader: Reader = {},
): Promise<MemoryFile[]> {
  await requireProject(sql, projectId)
  const rows = await sql<EntryRow[]>`
    select * from memory_entries as entry where ${isReadable(sql, reader)} and status = 'active' and conversation_id is null
      and (project_id is null or project_id = ${projectId ?? null})`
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
    const placed = 'message' in read ? read : place(read, projectId)
    if ('message' in placed) {
      report.problems.push({ path: file.path, ...placed })
      continue
    }
    const decided = await write((writing) => importOne({ ...writing, batchId }, placed)).catch((error: unknown) =>
      hasCode(error, 'forbidden') ? { id: null, reason: error.message } : Promise.reject(error),
    )
    if (decided.id === null)
      report.problems.push({ path: file.path, line: firstFlawedLine(file.text), message: decided.reason })
    else report.written.push({ path: file.path, ...accepted(decided) })
  }
  return report
}

/** A file replaces its namesake, unless that is what another file of the same import said. */
async function importOne(writing: Writing, file: Placed): Promise<Decided | { id: null; reason: string }> {
  const { sql, now, batchId } = writing
  const isSibling = async (id: string): Promise<boolean> =>
    (await sql`select from memory_decisions where mentions @> ${[id]}::text[] and batch_id = ${batchId}`).length > 0
  if ('title' in file) {
    const old = await findWikiPage(sql, file.project_id, file.title)
    if (!old) return createWikiPage(writing, file.project_id, file, BY_USER)
    if (old.text !== file.text && (await isSibling(old.id))) return { id: null, reason: NAME_TAKEN }
    return editWikiPage(writing, old.id, file, BY_USER, old.dated_at)
  }
  const scope = await readScope(sql, { ...file, user_id: storedUser(writing.by?.userId) }, now)
  const old = scope.find((entry) => entry.status === 'active' && isNamed(entry, file))
  if (old && old.content !== file.content && (await isSibling(old.id))) return { id: null, reason: NAME_TAKEN }
  return propose(writing, { ...file, provenance: BY_USER })
}

export function place(file: FileEntry | WikiFields, projectId: string | undefined): Placed | Problem {
  if ('title' in file) return projectId ? { ...file, project_id: projectId } : NEEDS_PROJECT
  const { scope = file.agent ? 'agent' : projectId ? 'project' : 'global', agent, all_projects, ...fields } = file
  const project_id = all_projects ? undefined : projectId
  return misplaced({ ...file, scope }, projectId) ?? { ...fields, ...placeOf({ scope, agent, project_id }) }
}

function misplaced({ scope, agent, all_projects }: FileEntry, projectId: string | undefined): Problem | null {
  if (scope === 'agent' && !agent) return { line: 1, message: 'The agent scope needs `agent` in the front matter.' }
  if (scope === 'project' && all_projects) return { line: 1, message: '`all_projects` is only for the agent scope.' }
  const needsProject = scope === 'project' || (scope !== 'global' && agent && !all_projects)
  return needsProject && !projectId ? NEEDS_PROJECT : null
}

export function firstFlawedLine(text: string): number {
  return Math.max(
    1,
    1 +
      plainLines(text)
        .split('\n')
        .findIndex((line) => screen(line) !== null),
  )
}
