import fs from 'node:fs'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { type ConflictChoice, clip, type MemoryFolder, messageOf, TenutoError } from '@tenuto/contracts'
import type { Memory } from '../../memory.ts'
import { INDEX } from '../markdown.ts'
import { gitAtWork, type Scan, scanFolder, signatureOf } from '../scan.ts'
import { Disk, isConflict, stemOf } from './disk.ts'
import { indexIn } from './indexes.ts'
import { Ledger } from './ledger.ts'
import { FolderSync, type Refusals } from './sync.ts'

/** An editor's save and git's checkout are several steps each, so the folder is read only once it has been still this long. */
const STILL_MS = 300
const MOST_WAITS = 20
const SHOWN_LENGTH = 50_000
const NO_ITEM = /(?:^|\/)(?:memory|readme)\.md$/i
/** Git may ignore letter case, so the indexes are named by their places. */
const IGNORED_BY_GIT = `/${INDEX}\n/projects/*/${INDEX}\n*.conflict.md\n*.conflict-*.md\n`
const REFILL =
  'Memory is as it was. Put the files back, or have them written again with `tenuto memory folder --refill`.'
const OFF: MemoryFolder = { folder: null, files: 0, paused: null, needs_refill: false, problems: [], conflicts: [] }

interface Look {
  scan: Scan
  git: string | null
  signature: string
}

/** Entries and the wiki as a folder of Markdown that the user may edit. Its caller runs one method at a time. */
export class LiveFolder {
  state = OFF
  #disk: Disk | null = null
  #seen = ''
  readonly #refusals: Refusals = new Map()

  constructor(
    private readonly memory: Memory,
    private readonly folder: () => string | null,
    /** Folders whose files mean something else, and so may not lie in it. */
    private readonly reserved: () => string[],
  ) {}

  /** Whether the setting or a file has changed since the last pass. It sends no query. */
  get isStale(): boolean {
    const folder = this.folder()
    return folder !== this.state.folder || (folder !== null && this.#look(folder).signature !== this.#seen)
  }

  async sync(signal: AbortSignal, { refill = false } = {}): Promise<MemoryFolder> {
    const folder = this.folder()
    this.state = folder === null ? OFF : await this.#sync(folder, signal, refill)
    return this.state
  }

  /** The next pass asks the write path again about the files that it turned down. */
  retryRefused(): void {
    this.#refusals.clear()
  }

  async resolve({ path: name, keep }: ConflictChoice, signal: AbortSignal): Promise<MemoryFolder> {
    const { paused, conflicts } = await this.sync(signal)
    if (paused) throw new TenutoError('invalid_state', paused)
    const disk = this.#disk
    if (!disk || !conflicts.some((conflict) => conflict.path === name))
      throw new TenutoError('not_found', `There is no conflict ${name}. \`tenuto memory folder\` lists them.`)
    if (keep === 'memory') disk.remove(name)
    else disk.move(name, originalOf(disk, name) ?? `${stemOf(name)}.md`)
    return this.sync(signal)
  }

  async #sync(folder: string, signal: AbortSignal, refill: boolean): Promise<MemoryFolder> {
    const { scan, git, signature } = await this.#whenStill(folder, signal)
    const ledger = await Ledger.read(this.memory.sql)
    if (this.#disk?.folder !== folder) this.#disk = new Disk(folder)
    const disk = this.#disk
    const obstacle = obstacleIn(scan, git)
    if (!obstacle) disk.refresh(scan)
    const needs_refill = !obstacle && (await wasEmptied(disk, ledger)) && !refill
    const emptied = `${folder} is ${scan.isMissing ? 'missing' : 'empty'}. ${REFILL}`
    const paused = obstacle ?? (needs_refill ? emptied : prepare(folder, refill || !isKnown(folder, ledger)))
    const pass = new FolderSync(this.memory, disk, ledger, await ledger.projectFolders(), this.#refusals, signal)
    if (!paused) await pass.run()
    for (const name of this.#refusals.keys()) if (!disk.files.has(name)) this.#refusals.delete(name)
    this.#seen = signature
    const shown = (name: string): string => clip(disk.files.get(name)?.text ?? '', SHOWN_LENGTH)
    const conflicts = (paused ? [] : disk.conflicts).map((name) => {
      const original = originalOf(disk, name)
      return { path: name, text: shown(name), memory: original ? shown(original) : null }
    })
    return { folder, files: ledger.all('item').length, paused, needs_refill, problems: pass.problems, conflicts }
  }

  async #whenStill(folder: string, signal: AbortSignal): Promise<Look> {
    let last = this.#seen
    for (let waits = 0; ; waits++) {
      const look = this.#look(folder)
      if (look.signature === last) return look
      if (waits === MOST_WAITS)
        return { ...look, scan: { ...look.scan, problem: 'Its files keep changing.' }, signature: '' }
      last = look.signature
      await sleep(STILL_MS, undefined, { signal })
    }
  }

  #look(folder: string): Look {
    const inside = this.reserved().find((other) => `${other}/`.startsWith(path.join(folder, '/')))
    const problem = `${inside} has another use. Set \`memory.folder\` to a folder of its own.`
    const scan = inside ? { stamps: new Map(), links: [], isMissing: false, problem } : scanFolder(folder)
    const git = gitAtWork(folder)
    return { scan, git, signature: `${folder} ${git} ${signatureOf(scan)}` }
  }
}

function obstacleIn({ problem, links: [link] }: Scan, git: string | null): string | null {
  if (git) return `Git is at work there. This goes on once ${git} is gone.`
  return problem ?? (link ? `${link} is a link to a folder, which is not followed. Remove it.` : null)
}

function originalOf({ files }: Disk, conflict: string): string | undefined {
  return ['md', 'MD', 'Md', 'markdown'].map((ending) => `${stemOf(conflict)}.${ending}`).find((name) => files.has(name))
}

function isKnown(folder: string, ledger: Ledger): boolean {
  return ledger.rows.get(INDEX)?.folder === folder
}

/** A folder that has lost all its files may be a drive that is not mounted. From then on, their absence is no deletion. */
async function wasEmptied(disk: Disk, ledger: Ledger): Promise<boolean> {
  const tracked = ledger.all('item')
  // Beside its index, the one file of a folder may well have been deleted on purpose.
  const least = disk.files.has(indexIn(disk, '')) ? 2 : 1
  const isOwn = (name: string): boolean =>
    ledger.rows.get(name)?.role === 'item' || !(NO_ITEM.test(name) || isConflict(name))
  if (!isKnown(disk.folder, ledger) || tracked.length < least || [...disk.files.keys()].some(isOwn)) return false
  for (const row of tracked) await ledger.put({ ...row, folder: '' })
  return true
}

/** Gives the reason if the folder cannot be made. */
function prepare(folder: string, isNew: boolean): string | null {
  const ignore = path.join(folder, '.gitignore')
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
    if (isNew && !fs.existsSync(ignore)) fs.writeFileSync(ignore, IGNORED_BY_GIT)
    return null
  } catch (error) {
    return `${folder} cannot be written: ${messageOf(error)}.`
  }
}
