import { randomInt } from 'node:crypto'
import fs from 'node:fs/promises'
import path from 'node:path'
import { type Installed, type InstallPreview, TenutoError } from '@tenuto/contracts'
import { ifPresent, removeFolder } from '@tenuto/worktrees'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import { storable } from '../../base/storable.ts'
import type { Actor } from '../../store/actor.ts'
import type { Kernel } from '../feature.ts'
import { visible } from '../proposals/proposals.ts'
import { differenceOf } from './difference.ts'
import { digestOf, type Files, readFiles, writeFiles } from './files.ts'
import { type Fetched, type FetchOptions, fetchRepo } from './git.ts'
import type { Source } from './source.ts'

type Kind = 'extension' | 'skill'

/** What an admin can change without new files. */
export interface Choices {
  enabled: boolean
  agents: string[] | null
  allowed_hooks: string[]
  /** The one project that has it; null for all. */
  project_id: string | null
}

export interface Install extends Choices {
  kind: Kind
  name: string
  source: string
  commit: string | null
  digest: string
  /** Why it could not be read when it was installed. Nobody was shown what it runs, so it stays out until an update. */
  refusal: string | null
  /** The admin who last put it in force. */
  user_id: string
  installed_at: Date
}

/** Files that have been read from a source, so that nothing can change them any more. */
export interface Candidate extends Pick<Install, 'kind' | 'name' | 'source' | 'commit'> {
  files: Files
  refusal?: string | null
}

/** The rows of extensions and skills, and their private copies, each in a folder that is named by its digest. */
export class Installs {
  /** Oldest first. The list is replaced at each change, so it can be an input of `derived`. */
  rows: readonly Install[] = []
  readonly #root: string
  readonly #queue = new KeyedQueue()
  #loading: Promise<void> | null = null

  constructor(private readonly deps: Pick<Kernel, 'home' | 'sql' | 'sandbox' | 'access' | 'logger'>) {
    this.#root = path.join(deps.home, 'installed')
  }

  loaded(): Promise<void> {
    this.#loading ??= this.#reload().catch((error: unknown) => {
      this.#loading = null
      throw error
    })
    return this.#loading
  }

  /** Also clears away what a crash left. */
  async start(): Promise<void> {
    await this.loaded()
    await this.#sweep(() => true)
  }

  of(kind: Kind): Install[] {
    return this.rows.filter((row) => row.kind === kind)
  }

  find(kind: Kind, name: string): Install | undefined {
    return this.of(kind).find((row) => row.name === name.normalize().toLowerCase())
  }

  get(kind: Kind, name: string): Install {
    const row = this.find(kind, name)
    if (row) return row
    throw new TenutoError(
      'not_found',
      `No ${kind} "${name}" is installed. \`tenuto ${kind} list\` shows those that are.`,
    )
  }

  folderOf({ digest }: Pick<Install, 'digest'>): string {
    return path.join(this.#root, digest)
  }

  /** The folder is gone once `work` ends, and no backup takes it. */
  async withScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
    const folder = path.join(this.#root, `.tenuto-${randomInt(2 ** 47)}.partial`)
    await fs.mkdir(folder, { recursive: true })
    return work(folder).finally(() => removeFolder(folder))
  }

  withCopy<Result>(files: Files, work: (folder: string) => Promise<Result>): Promise<Result> {
    return this.withScratch((folder) => writeFiles(folder, files).then(() => work(folder)))
  }

  async open<Result>(
    source: Source,
    options: FetchOptions,
    read: (fetched: Fetched) => Promise<Result>,
  ): Promise<Result> {
    if (source.kind === 'git')
      return this.withScratch(async (scratch) => read(await fetchRepo(this.deps.sandbox, scratch, source, options)))
    if (!(await fs.stat(source.shown).catch(() => null))?.isDirectory())
      throw new TenutoError('not_found', `There is no folder ${source.shown} where the daemon runs.`)
    return read({ folder: source.shown, commit: null, submodules: [] })
  }

  async preview(
    { kind, name, source, commit, files }: Candidate,
    { lines, problem, longest }: { lines: string[]; problem: string | null; longest?: number },
  ): Promise<InstallPreview> {
    const digest = digestOf(files)
    const row = this.find(kind, name)
    const old = row && !row.refusal ? await readFiles(this.folderOf(row)).catch(() => null) : null
    const diff = await differenceOf(old ?? new Map(), files, longest)
    const origin = `From ${source}${commit ? `, at commit ${commit}` : ''}`
    const summary = [`The ${kind} ${name}`, origin, ...lines].join('\n')
    const is_current =
      row?.digest === digest && old !== null && [...files].every(([file, { data }]) => old.get(file)?.data.equals(data))
    return { name, source, commit, digest, summary: visible(summary), diff: visible(diff), is_current, problem }
  }

  /** Why a first install would be refused: it never replaces what somebody consented to. */
  clashOf({ kind, name, files }: Candidate): string | null {
    const row = this.find(kind, name)
    if (!row || row.refusal || row.digest === digestOf(files)) return null
    return `Another ${kind} "${name}" is installed, from ${row.source}. Run \`tenuto ${kind} update ${name}\`, or remove it first.`
  }

  /** All or none. The copies are on disk before any row names them, so after a failure the old ones stay in force. */
  put(
    items: (Candidate & { choose(old: Install | undefined): Choices })[],
    { actor, isUpdate }: { actor: Actor; isUpdate: boolean },
  ): Promise<void> {
    return this.#queue.run('', async () => {
      const { sql, access } = this.deps
      const before = this.rows
      const rows = items.map((item) => {
        const { kind, name, source, commit, files, refusal = null } = item
        const clash = isUpdate ? null : this.clashOf(item)
        if (clash) throw new TenutoError('conflict', clash)
        const choices = item.choose(isUpdate ? this.get(kind, name) : this.find(kind, name))
        return storable({ kind, name, source, commit, refusal, digest: digestOf(files), ...choices })
      })
      for (const { files } of items) await this.#keep(files)
      await sql`insert into installs (kind, name, source, commit, digest, refusal, enabled, agents, allowed_hooks, project_id, user_id)
        select kind, name, source, commit, digest, refusal, enabled, agents, allowed_hooks, project_id, ${actor.id}
        from json_populate_recordset(null::installs, ${JSON.stringify(rows)}::text::json)
        on conflict (kind, name) do update set source = excluded.source, commit = excluded.commit, digest = excluded.digest,
          refusal = excluded.refusal, enabled = excluded.enabled, agents = excluded.agents,
          allowed_hooks = excluded.allowed_hooks, project_id = excluded.project_id, user_id = excluded.user_id`
      await this.#reload()
      for (const { kind, refusal: _, ...row } of rows)
        await access.audit(actor, `${kind}.${isUpdate ? 'updated' : 'installed'}`, row)
      // A turn may still be using the copy that was replaced, so that one goes at the next change or start.
      await this.#sweep((name) => !name.startsWith('.') && !before.some(({ digest }) => digest === name))
    })
  }

  change(kind: Kind, name: string, choose: (row: Install) => Partial<Choices>, actor: Actor): Promise<void> {
    return this.#queue.run('', async () => {
      const row = this.get(kind, name)
      const changes = choose(row)
      const { enabled = row.enabled, agents = row.agents, allowed_hooks = row.allowed_hooks } = changes
      const { project_id = row.project_id } = changes
      await this.deps
        .sql`update installs set enabled = ${enabled}::boolean, user_id = ${changes.enabled ? actor.id : row.user_id},
        agents = ${agents && JSON.stringify(agents)}::text::json, allowed_hooks = ${JSON.stringify(allowed_hooks)}::text::json,
        project_id = ${project_id} where kind = ${kind} and name = ${row.name}`
      await this.#reload()
      await this.deps.access.audit(actor, `${kind}.changed`, { name: row.name, ...changes })
    })
  }

  /** `release` runs once it is out of force, while its files are still there. */
  remove(kind: Kind, name: string, actor: Actor, release?: (row: Install) => Promise<unknown>): Promise<void> {
    return this.#queue.run('', async () => {
      const row = this.get(kind, name)
      await this.deps.sql`delete from installs where kind = ${kind} and name = ${row.name}`
      await this.#reload()
      await this.deps.access.audit(actor, `${kind}.removed`, { name: row.name })
      await release?.(row)
      await this.#sweep((each) => !each.startsWith('.'))
    })
  }

  /** After rows have gone with their project. */
  refresh(): Promise<void> {
    return this.#queue.run('', async () => {
      const before = this.rows
      await this.#reload()
      await this.#sweep((name) => before.some(({ digest }) => digest === name))
    })
  }

  async #reload(): Promise<void> {
    this.rows = [...(await this.deps.sql<Install[]>`select * from installs order by installed_at, name`)]
  }

  async #keep(files: Files): Promise<void> {
    const digest = digestOf(files)
    const folder = this.folderOf({ digest })
    if ((await readFiles(folder).then(digestOf, () => null)) === digest) return
    await this.withScratch(async (scratch) => {
      await writeFiles(path.join(scratch, 'new'), files, { flush: true })
      await ifPresent(fs.rename(folder, path.join(scratch, 'damaged')))
      await fs.rename(path.join(scratch, 'new'), folder)
    })
  }

  async #sweep(mayGo: (name: string) => boolean): Promise<void> {
    try {
      const names = (await ifPresent(fs.readdir(this.#root))) ?? []
      const unused = names.filter((name) => mayGo(name) && !this.rows.some(({ digest }) => digest === name))
      for (const name of unused) await removeFolder(path.join(this.#root, name))
    } catch (err) {
      this.deps.logger.warn({ err }, 'could not clear away the copies that nothing uses')
    }
  }
}

/** Throws unless these are the very files that were shown. */
export function requireShown({ name, files }: Candidate, digest: string): void {
  if (digestOf(files) === digest) return
  throw new TenutoError(
    'conflict',
    `${name} has changed since it was shown, so nothing was installed. Look at it again.`,
  )
}

export function toInstalled(row: Install): Omit<Installed, 'description' | 'problem'> {
  const { name, source, commit, digest, enabled, installed_at } = row
  return { name, source, commit, digest, enabled, installed_at: installed_at.toISOString() }
}

/** For a summary, in which what an author wrote must not pass for a line of Tenuto's. */
export function quoted(...words: string[]): string {
  return words.map((word) => (/^[\w./:=@%+${}-]+$/.test(word) ? word : JSON.stringify(word))).join(' ')
}

export function section(heading: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : ['', heading, ...lines.map((line) => `  ${line.replace(/\s*\n\s*/g, ' ')}`)]
}
