import { randomUUID } from 'node:crypto'
import { createWriteStream, existsSync, renameSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import type { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import type { Config, Logger } from '@tenuto/contracts'
import { dumpTables, type Sql } from '@tenuto/db'
import { ifPresent, removeFolder } from '@tenuto/worktrees'
import { z } from 'zod'
import type { ChatWorktrees } from '../../workspace/chat-worktrees.ts'
import { Layout } from '../../workspace/layout.ts'
import type { Stages } from '../../workspace/stages.ts'
import type { Member } from './archive.ts'
import { BACKUPS_FOLDER, homeFiles } from './home-files.ts'

export const MANIFEST_FILE = 'tenuto-backup.json'
export const BACKUP_FORMAT = 1

export const Manifest = z.object({
  format: z.number(),
  created_at: z.string(),
  schema_version: z.number().int().min(1),
  tables: z.array(z.object({ name: z.string().regex(/^\w+$/), columns: z.array(z.string()), rows: z.number() })),
})
export type Manifest = z.infer<typeof Manifest>

interface Source {
  home: string
  sql: Sql
  config: Config
  /** Of a running daemon, which may prune a store. */
  stages?: Stages
}

export function tableFile(table: string): string {
  return `tables/${table}.jsonl`
}

/**
 * The database as of one instant, then the home's files. That order makes it consistent beside running turns: a
 * commit is in its store before any row names it, and no store is pruned until it has been copied, by hard links.
 */
export async function createBackup({ home, sql, config, stages }: Source): Promise<Readable> {
  const layout = new Layout(home, config.worktrees)
  const spool = path.join(spoolsOf(home), randomUUID())
  await fs.mkdir(path.join(spool, 'tables'), { recursive: true, mode: 0o700 })
  try {
    let take = async (): ReturnType<typeof dumpTables> => {
      const dump = await dumpTables(sql, (table, lines) => fs.appendFile(path.join(spool, tableFile(table)), lines))
      for (const id of await projectIds(layout)) await copyStore(layout, id, spool)
      return dump
    }
    for (const id of await projectIds(layout)) {
      const inner = take
      if (stages) take = () => stages.locks.share(id, spool, inner)
    }
    const dump = await take()
    const manifest: Manifest = { format: BACKUP_FORMAT, created_at: new Date().toISOString(), ...dump }
    await fs.writeFile(path.join(spool, MANIFEST_FILE), JSON.stringify(manifest, null, 2))
    const { packArchive } = await import('./archive.ts')
    return packArchive(membersOf(home, layout, spool, manifest))
  } catch (error) {
    await removeFolder(spool)
    throw error
  }
}

export function backUpBeforeMigration(source: Source, version: number): Promise<string> {
  return backUpInHome(source, `schema-${version}`)
}

/** Resolves to the file, whose name begins with `label`, once it is safely on disk. It replaces no earlier one. */
export async function backUpInHome(source: Source, label: string): Promise<string> {
  const stamp = new Date().toISOString().replace(/[-:]|\.\d+/g, '')
  const draft = path.join(spoolsOf(source.home), `${randomUUID()}.tar.gz`)
  const named = (ending: string): string => path.join(source.home, BACKUPS_FOLDER, `${label}-${stamp}${ending}.tar.gz`)
  try {
    await pipeline(await createBackup(source), createWriteStream(draft, { mode: 0o600, flush: true }))
    const file = existsSync(named('')) ? named(`-${randomUUID().slice(0, 8)}`) : named('')
    renameSync(draft, file)
    return file
  } finally {
    await fs.rm(draft, { force: true })
  }
}

/** Where backups and restores keep their unfinished files. Whoever holds the home's lock may empty it. */
export function spoolsOf(home: string): string {
  return path.join(home, BACKUPS_FOLDER, 'unfinished')
}

export function clearSpools(home: string): Promise<void> {
  return removeFolder(spoolsOf(home))
}

async function projectIds({ projectsRoot }: Layout): Promise<string[]> {
  return (await ifPresent(fs.readdir(projectsRoot))) ?? []
}

async function copyStore(layout: Layout, projectId: string, spool: string): Promise<void> {
  const store = layout.store(projectId)
  const copy = path.join(spool, 'home/projects', projectId, path.basename(store.folder))
  if (await ifPresent(fs.stat(store.folder))) await store.copyTo(copy)
}

async function* membersOf(home: string, layout: Layout, spool: string, { tables }: Manifest): AsyncGenerator<Member> {
  const inHome = (member: Member): Member => ({ ...member, name: `home/${member.name}` })
  try {
    for (const name of [MANIFEST_FILE, ...tables.map((table) => tableFile(table.name))]) {
      yield { name, file: path.join(spool, name), isFolder: false }
    }
    for await (const member of homeFiles(path.join(spool, 'home'))) yield inHome(member)
  } finally {
    await removeFolder(spool)
  }
  for await (const member of homeFiles(home, [layout.worktreesRoot, path.join(home, 'projects')])) yield inHome(member)
}

/** A backup holds no worktree, so each one's hand edits, git and ignored files go into its store first. */
export async function stageHandEdits(
  { sql, worktrees }: { sql: Sql; worktrees: ChatWorktrees },
  logger: Logger,
): Promise<void> {
  for (const { id } of await sql<
    { id: string }[]
  >`select id from chats where worktree_path is not null or holder is not null`) {
    await worktrees.preserve(id).catch((err: unknown) => logger.warn({ err, chat: id }, 'could not stage hand edits'))
  }
}
