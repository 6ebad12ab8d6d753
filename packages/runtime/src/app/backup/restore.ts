import { createReadStream } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { messageOf, type Project, TenutoError } from '@tenuto/contracts'
import { type Connection, currentSchema, explainDatabaseError, loadTables, refuseNewer, type Schema } from '@tenuto/db'
import { ifPresent } from '@tenuto/worktrees'
import { type ProjectRow, toProject } from '../../store/project-row.ts'
import { BACKUP_FORMAT, clearSpools, MANIFEST_FILE, Manifest, spoolsOf, tableFile } from './backup.ts'
import { homeFiles } from './home-files.ts'

export interface Restored {
  created_at: string
  chats: number
  projects: Project[]
  /** The backup's versions of files that the home already had, saved beside them. */
  set_aside: string[]
}

/**
 * Fills a home from a backup. The caller holds the home's lock. The whole archive is checked before the database is
 * opened, no file of the home is replaced, and the rows commit last; so a restore that fails can simply be run again.
 */
export async function restoreBackup(
  file: string,
  home: string,
  connect: () => Promise<Connection>,
  schema: Schema = currentSchema(),
): Promise<Restored> {
  const unpacked = spoolsOf(home)
  await clearSpools(home)
  try {
    const manifest = await unpack(file, unpacked)
    refuseNewer('The backup', manifest.schema_version, schema)
    const { sql, close } = await connect()
    return await sql
      .begin(async (transaction) => {
        await loadTables(transaction, schema, manifest, (table) => linesOf(path.join(unpacked, tableFile(table))))
        // Worktrees and workers belong to the daemon that was backed up, and a chat that one held would wait for ever.
        await transaction`update chats set worktree_path = null, holder = null, reserved = false`
        await transaction`delete from workers`
        // Memory's folder and its MCP server have moved on since. What they lack is given again, and is no deletion.
        await transaction`update memory_files set folder = ''`
        await transaction`update memory_upserts set version = ''`
        const projects = await transaction<ProjectRow[]>`select * from projects order by created_at`
        const [{ chats }] = await transaction<[{ chats: number }]>`select count(*) as chats from chats where not hidden`
        const set_aside = await moveIn(path.join(unpacked, 'home'), home)
        return { created_at: manifest.created_at, chats, projects: projects.map(toProject), set_aside }
      })
      .finally(close)
  } catch (error) {
    throw explainDatabaseError(error)
  } finally {
    await clearSpools(home)
  }
}

async function unpack(file: string, folder: string): Promise<Manifest> {
  const stat = await ifPresent(fs.stat(file))
  if (!stat?.isFile())
    throw new TenutoError('not_found', `There is no file ${file}. Name one that \`tenuto backup\` made.`)
  try {
    const { unpackArchive } = await import('./archive.ts')
    await unpackArchive(file, folder)
    const text = await ifPresent(fs.readFile(path.join(folder, MANIFEST_FILE), 'utf8'))
    if (text === null) throw new Error(`it has no ${MANIFEST_FILE}`)
    const stated = JSON.parse(text)
    if (stated.format > BACKUP_FORMAT)
      throw new TenutoError('database_too_new', `${file} is from a newer Tenuto. Upgrade to restore it.`)
    return Manifest.parse(stated)
  } catch (cause) {
    if (cause instanceof TenutoError || (cause as NodeJS.ErrnoException).syscall) throw cause
    const message = `${file} is damaged, or is not a backup of Tenuto (${messageOf(cause).split('\n')[0]}). Nothing was restored.`
    throw new TenutoError('invalid_request', message, { cause })
  }
}

/** Split at newlines alone: a line reader would also split at U+2028, which JSON leaves as it is. */
async function* linesOf(file: string): AsyncGenerator<string> {
  let rest = ''
  for await (const chunk of createReadStream(file, { encoding: 'utf8', highWaterMark: 2 ** 20 })) {
    const [first, ...others] = (chunk as string).split('\n')
    rest += first
    for (const next of others) {
      yield rest
      rest = next
    }
  }
}

async function moveIn(from: string, home: string): Promise<string[]> {
  const setAside: string[] = []
  for await (const { name, file, isFolder } of homeFiles(from)) {
    const target = path.join(home, name)
    const present = !isFolder && (await ifPresent(fs.readFile(target)))
    if (isFolder) await fs.mkdir(target, { recursive: true })
    else if (!present) await fs.rename(file, target)
    else if (!present.equals(await fs.readFile(file))) {
      await fs.rename(file, `${target}.restored`)
      setAside.push(`${target}.restored`)
    }
  }
  return setAside
}
