import { type ChangedFile, type Changes, type FileDiff, MANUAL, TenutoError } from '@tenuto/contracts'
import {
  conflictPaths,
  diffFiles,
  type FileChange,
  filesWithMarkers,
  isRename,
  openConflicts,
  readHunks,
  type Store,
  streamPatch,
} from '@tenuto/worktrees'
import { download, type StoredFile } from '../../workspace/downloads.ts'
import { loadTurn, revisionOf, type Stage } from '../../workspace/stage.ts'
import type { ChatFiles } from '../../workspace/stages.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'

/** A review asks for the hunks of one list file by file. */
const REMEMBERED_LISTS = 16

/** A chat's staged changes or, with `task_id`, one turn's. */
export interface Scope {
  id: string
  task_id?: string | undefined
}

interface Span {
  store: Store
  from: string
  to: string
  agentsOf(file: FileChange): string[]
  /** Null for a turn's changes. */
  stage: Stage | null
}

type Dependencies = Pick<Workspace, 'sql' | 'stages'>

/** Reads changes from commits in the store. Hand edits are staged when a list or a patch is asked for. */
export class Diffs {
  readonly #lists = new Map<string, FileChange[]>()

  constructor(private readonly deps: Dependencies) {}

  async list(scope: Scope): Promise<Changes> {
    const span = await this.#span(scope, { fresh: true })
    if (!span) return { revision: revisionOf('', ''), files: [], warnings: [], conflicts: [], marked: [] }
    const files = (await this.#files(span)).map((file) => describe(file, span))
    return { revision: revisionOf(span.from, span.to), files, ...(await problemsOf(span, files)) }
  }

  async file(scope: Scope, path: string): Promise<FileDiff> {
    const { span, file } = await this.#find(scope, path)
    const hunks = await readHunks(span.store, file)
    return { ...describe(file, span), revision: revisionOf(span.from, span.to), too_large: !hunks, hunks: hunks ?? [] }
  }

  async content(scope: Scope, path: string, side: 'old' | 'new'): Promise<AsyncIterable<Buffer>> {
    const { store, file } = await this.version(scope, path, side)
    return download(store, file)
  }

  /** One side of a changed file, with the commit that it is from and its name there. */
  async version(
    scope: Scope,
    path: string,
    side: 'old' | 'new',
  ): Promise<{ store: Store; commit: string; file: StoredFile }> {
    const { span, file } = await this.#find(scope, path)
    const entry = side === 'old' ? file.before : file.after
    if (!entry) throw new TenutoError('not_found', `"${path}" has no ${side} side in these changes.`)
    const [size] = await span.store.sizes([entry.id])
    return { store: span.store, commit: side === 'old' ? span.from : span.to, file: { ...entry, size: size ?? 0 } }
  }

  async patch(scope: Scope): Promise<AsyncIterable<Buffer> | Buffer> {
    const span = await this.#span(scope, { fresh: true })
    return span ? streamPatch(span.store, span.from, span.to) : Buffer.alloc(0)
  }

  async filePatch(scope: Scope, path: string): Promise<AsyncIterable<Buffer>> {
    const { span, file } = await this.#find(scope, path)
    const alone = await span.store.editTree(
      span.from,
      file.before ? [file.before.path] : [],
      file.after ? [file.after] : [],
    )
    return streamPatch(span.store, span.from, alone)
  }

  async #find(scope: Scope, path: string): Promise<{ span: Span; file: FileChange }> {
    for (const fresh of [false, true]) {
      const span = await this.#span(scope, { fresh })
      const files = span ? await this.#files(span) : []
      const file = files.find((each) => each.path === path) ?? files.find((each) => each.before?.path === path)
      if (span && file) return { span, file }
    }
    throw new TenutoError('not_found', `"${path}" is not among these changes. List them again.`)
  }

  async #span({ id, task_id }: Scope, { fresh }: { fresh: boolean }): Promise<Span | null> {
    const { sql, stages } = this.deps
    if (task_id === undefined) return stagedSpan(await (fresh ? stages.readFresh(id) : stages.read(id)))
    const { store } = await stages.read(id)
    const { author, stage } = await loadTurn(sql, id, task_id)
    return stage && { store, from: stage.before, to: stage.checkpoint, agentsOf: () => [author], stage: null }
  }

  async #files({ store, from, to }: Span): Promise<FileChange[]> {
    const key = `${from}..${to}`
    const files = this.#lists.get(key) ?? (await diffFiles(store, from, to))
    this.#lists.delete(key)
    this.#lists.set(key, files)
    for (const old of [...this.#lists.keys()].slice(0, -REMEMBERED_LISTS)) this.#lists.delete(old)
    return files
  }
}

function stagedSpan({ store, stage }: ChatFiles): Span | null {
  if (!stage) return null
  const authors = new Map(stage.authors)
  const agentsOf = ({ path, before }: FileChange): string[] => {
    const agents = new Set([before?.path ?? path, path].flatMap((name) => authors.get(name) ?? []))
    return agents.size > 0 ? [...agents] : [MANUAL]
  }
  return { store, from: stage.baseline, to: stage.checkpoint, agentsOf, stage }
}

async function problemsOf(
  { store, stage }: Span,
  files: ChangedFile[],
): Promise<Pick<Changes, 'warnings' | 'conflicts' | 'marked'>> {
  if (!stage) return { warnings: [], conflicts: [], marked: [] }
  const marked = await filesWithMarkers(store, stage)
  const open = await openConflicts(store, stage)
  const staged = new Set(files.map((file) => file.path))
  const unmarked = open.map((conflict) => {
    const paths = conflictPaths(conflict)
    const cause = conflict.paths.some((path) => staged.has(path))
      ? 'You and the agent changed this in ways that cannot be merged.'
      : 'The agent deleted this, and you changed it.'
    return { paths, warning: { path: paths[0] ?? '', message: `${cause} Choose a side before you apply it.` } }
  })
  const warnings = [
    ...stage.unreadable.map((path) => ({ path, message: 'Git cannot read or hold this file, so it is not staged.' })),
    ...marked.map((path) => ({ path, message: 'A sync left conflict markers here. It cannot be applied yet.' })),
    ...unmarked.map(({ warning }) => warning),
  ]
  return { warnings, conflicts: unmarked.map(({ paths }) => ({ paths })), marked }
}

function describe(file: FileChange, { agentsOf }: Span): ChangedFile {
  const { path, before, after, binary, additions, deletions, digest } = file
  return {
    path,
    old_path: isRename(file) ? (before?.path ?? null) : null,
    operation: operationOf(file),
    binary,
    additions,
    deletions,
    agents: agentsOf(file),
    old_mode: before?.mode ?? null,
    new_mode: after?.mode ?? null,
    digest,
  }
}

function operationOf(file: FileChange): ChangedFile['operation'] {
  if (!file.before) return 'add'
  if (!file.after) return 'delete'
  return isRename(file) ? 'rename' : 'modify'
}
