import { hasCode, type MemoryFolder, messageOf, TenutoError } from '@tenuto/contracts'
import { revertDecision } from '../../entries/decisions.ts'
import type { Memory } from '../../memory.ts'
import { newId } from '../../rows.ts'
import { keepingOtherKeys, type Problem, readFile } from '../markdown.ts'
import type { DiskFile } from '../scan.ts'
import { firstFlawedLine, NEEDS_PROJECT, type Placed, place } from '../transfer.ts'
import { type Disk, isConflict } from './disk.ts'
import { indexIn, saveOwnWords, writeIndexes } from './indexes.ts'
import { canBecome, findItem, type Item, identityOf, readItems, saysSame, shelve, takeIn } from './items.ts'
import type { Ledger, Tracked } from './ledger.ts'

const PROJECT_FOLDER = /^projects\/[^/]+\//i
const README = /^(?:projects\/[^/]+\/)?readme\.md$/i
const GIT_CONFLICT = /^<{7} .*\n[\s\S]*^={7}$[\s\S]*^>{7} /m

/** Texts that the write path has turned down, by path, so that each is recorded once. */
export type Refusals = Map<string, Problem & { digest: string }>

/** One pass that brings the folder and memory into step. After a crash at any point, the next pass finishes it. */
export class FolderSync {
  readonly problems: MemoryFolder['problems'] = []
  readonly #batchId = newId()
  #items = new Map<string, Item>()

  constructor(
    private readonly memory: Memory,
    private readonly disk: Disk,
    private readonly ledger: Ledger,
    private readonly folders: Map<string, string>,
    private readonly refusals: Refusals,
    private readonly signal: AbortSignal,
  ) {}

  async run(): Promise<void> {
    const { disk, ledger, folders } = this
    for (const folder of folders.values()) await this.#attempt(indexIn(disk, folder), () => saveOwnWords(disk, folder))
    for (const row of [...ledger.rows.values()]) if (row.removed_by) await this.#bringBack(row, row.removed_by)
    this.#items = await readItems(this.memory)
    for (const row of ledger.all('copy')) await this.#attempt(row.path, () => this.#dropCopy(row))
    await this.#followMoves()
    // Deletions go first, since they free names.
    const rows = ledger.all('item').sort((a, b) => Number(disk.files.has(a.path)) - Number(disk.files.has(b.path)))
    for (const row of rows) await this.#attempt(row.path, () => this.#reconcile(row))

    const named = new Map([...this.#items.values()].map((item) => [item.identity, item]))
    const filed = new Map(ledger.all('item').map((row) => [row.item_id, row.path]))
    for (const name of this.#untracked()) await this.#attempt(name, () => this.#adopt(name, named, filed))
    this.#items = await readItems(this.memory)
    for (const item of this.#items.values())
      if (!filed.has(item.id)) await this.#attempt(item.stem, () => this.#write(item))
    await this.#attempt(indexIn(disk, ''), () => writeIndexes(disk, ledger, folders, this.#items))
  }

  /** A deleted file that returns, as with a checkout, brings back the same entry or page. */
  async #bringBack(row: Tracked, decisionId: string): Promise<void> {
    const { sql } = this.memory
    const stands = await sql`select from memory_decisions where id = ${decisionId} and reverted_at is null
      and not exists (select from memory_entries where id = ${row.item_id} and status <> 'archived')
      and not exists (select from memory_pages where id = ${row.item_id})`
    if (stands.length === 0) return this.ledger.drop(row.path)
    if (!this.disk.files.has(row.path)) return
    try {
      await this.memory.write((writing) => revertDecision(writing, decisionId))
      await this.ledger.put({ ...row, removed_by: null })
    } catch (error) {
      if (!hasCode(error, 'conflict')) throw error
      await this.ledger.drop(row.path)
    }
  }

  /** A copy goes when its item is forgotten or corrected in memory, or it would bring the old words back. */
  async #dropCopy({ path, item_id, file_digest }: Tracked): Promise<void> {
    const main = [...this.ledger.rows.values()].find((row) => row.item_id === item_id && row.role === 'item')
    const isUntouched = this.disk.files.get(path)?.digest === file_digest
    const item = this.#items.get(item_id)
    if (isUntouched && item && (!main || item.digest === main.item_digest)) return
    if (isUntouched && !main?.removed_by) this.disk.remove(path)
    this.refusals.delete(path)
    await this.ledger.drop(path)
  }

  /** A new file with the text or the name of a missing one is that file, moved. */
  async #followMoves(): Promise<void> {
    const missing = this.ledger.all('item').filter(({ path }) => !this.disk.files.has(path))
    if (missing.length === 0) return
    const keysOf = (row: Tracked): string[] => [row.file_digest, this.#items.get(row.item_id)?.identity ?? '']
    const byKey = new Map(missing.flatMap((row) => keysOf(row).map((key) => [key, row] as const)))
    for (const path of this.#untracked()) {
      const file = this.#read(path)
      if (!file || 'message' in file) continue
      const row = byKey.get(this.disk.files.get(path)?.digest ?? '') ?? byKey.get(identityOf(file))
      const item = row && this.#items.get(row.item_id)
      if (!row || (item && !canBecome(file, item))) continue
      for (const key of keysOf(row)) byKey.delete(key)
      // Its place may say something new, such as its project, so it is read again.
      const file_digest = item?.digest === row.item_digest ? '' : row.file_digest
      await this.#attempt(path, () => this.disk.move(row.path, path))
      await this.ledger.put({ ...row, path, file_digest }, row.path)
    }
  }

  async #reconcile(row: Tracked): Promise<void> {
    const { disk, ledger } = this
    const [file, item] = [disk.files.get(row.path), this.#items.get(row.item_id)]
    const isEdited = file !== undefined && file.digest !== row.file_digest
    if (!item) {
      if (isEdited) disk.setAside(row.path)
      else disk.remove(row.path)
      return ledger.drop(row.path)
    }
    const isChanged = item.digest !== row.item_digest
    if (!file) return isChanged || !this.#wasDeleted(row) ? this.#write(item, row) : this.#shelve(item, row)
    if (!isEdited) return isChanged ? this.#write(item, row) : ledger.put({ ...row, folder: disk.folder })
    const said = this.#read(row.path) ?? { line: 1, message: 'It is no longer an entry or a page.' }
    if (!('message' in said) && saysSame(said, item)) return this.#track(row.path, item)
    if (isChanged) {
      disk.setAside(row.path)
      return this.#write(item, row)
    }
    if ('message' in said) return this.#report(row.path, said)
    if (canBecome(said, item)) return void (await this.#takeIn(row.path, said, item))
    this.#report(row.path, {
      line: 1,
      message: 'An entry cannot become a page, nor a page an entry. Write a new file.',
    })
  }

  /** Not so in a folder that is new or was emptied, nor if its project's whole folder is gone. */
  #wasDeleted({ path, folder }: Tracked): boolean {
    const index = indexIn(this.disk, PROJECT_FOLDER.exec(path)?.[0] ?? '')
    return folder === this.disk.folder && this.disk.files.has(index)
  }

  async #shelve(item: Item, row: Tracked): Promise<void> {
    const removed_by = await this.memory.write((writing) => shelve({ ...writing, batchId: this.#batchId }, item))
    if (!removed_by) return
    this.#items.delete(item.id)
    await this.ledger.put({ ...row, removed_by })
  }

  /** A file that is not known: a new item, the file of one that has none, or a copy. */
  async #adopt(path: string, named: Map<string, Item>, filed: Map<string, string>): Promise<void> {
    const said = this.#read(path)
    if (!said || 'message' in said) return this.#report(path, said)
    const namesake = named.get(identityOf(said))
    const other = namesake && filed.get(namesake.id)
    if (namesake && other) {
      if (saysSame(said, namesake)) await this.#track(path, namesake, 'copy')
      return this.#report(path, {
        line: 1,
        message: `${other} has the same name. Give this one a \`name\` of its own.`,
      })
    }
    if (!namesake) {
      const item = await this.#takeIn(path, said, null)
      if (item) named.set(item.identity, item)
      return void (item && filed.set(item.id, path))
    }
    if (!saysSame(said, namesake)) {
      this.disk.setAside(path)
      this.disk.write(path, namesake.text)
    }
    filed.set(namesake.id, path)
    await this.#track(path, namesake)
  }

  async #takeIn(path: string, said: Placed, old: Item | null): Promise<Item | null> {
    const { digest, text } = this.disk.files.get(path) as DiskFile
    const known = this.refusals.get(path)
    if (known?.digest === digest) return this.#report(path, known) ?? null
    // Read in the same write, or a change that follows at once would pass for what the file says.
    const { item, outcome, reason } = await this.memory.write(async (writing) => {
      const { id, ...decided } = await takeIn({ ...writing, batchId: this.#batchId }, said, old)
      return { ...decided, item: id === null ? null : await findItem(writing, id) }
    })
    const isRepeat = !old && item !== null && (outcome === 'duplicate' || item.identity !== identityOf(said))
    if (!item || isRepeat) {
      const problem = { line: firstFlawedLine(text), message: reason }
      this.refusals.set(path, { ...problem, digest })
      if (item) await this.#track(path, item, 'copy')
      return this.#report(path, problem) ?? null
    }
    this.#items.set(item.id, item)
    await this.#track(path, item)
    // A correction also drops a name or a description that still says the old thing.
    if (!saysSame(said, item)) await this.#write(item, this.ledger.rows.get(path))
    return item
  }

  /** The file stays where the user put it, unless the item's name or scope has changed. */
  async #write(item: Item, row?: Tracked): Promise<void> {
    const { disk, ledger } = this
    const stem = this.#stemOf(item)
    if (stem === null) return
    const path = row?.stem === stem ? row.path : disk.freePath(stem, (name) => ledger.rows.has(name))
    if (row && path !== row.path) {
      disk.move(row.path, path)
      await ledger.put({ ...row, path, stem, folder: '' }, row.path)
    }
    disk.write(path, keepingOtherKeys(item.text, disk.files.get(path)?.text))
    await this.#track(path, item)
  }

  #track(path: string, item: Item, role: Tracked['role'] = 'item'): Promise<void> {
    const { folder, files } = this.disk
    const digests = { file_digest: files.get(path)?.digest ?? '', item_digest: item.digest }
    return this.ledger.put({
      path,
      folder,
      role,
      item_id: item.id,
      ...digests,
      stem: this.#stemOf(item) ?? '',
      removed_by: null,
    })
  }

  /** Null in a project that is newer than this pass. */
  #stemOf({ value, stem }: Item): string | null {
    const folder = this.folders.get(value.project_id ?? '')
    return folder === undefined ? null : folder + stem
  }

  #untracked(): string[] {
    const indexes = new Set([...this.folders.values()].map((folder) => indexIn(this.disk, folder)))
    const isOther = (name: string): boolean => indexes.has(name) || isConflict(name) || README.test(name)
    return [...this.disk.files.keys()]
      .filter((name) => !isOther(name) && this.ledger.rows.get(name)?.role !== 'item')
      .sort()
  }

  #read(path: string): Placed | Problem | null {
    const { text, problem } = this.disk.files.get(path) as DiskFile
    if (problem) return { line: 1, message: problem }
    const marker = text.includes('\n>>>>>>> ') && GIT_CONFLICT.exec(text)
    if (marker)
      return { line: text.slice(0, marker.index).split('\n').length, message: "It holds git's conflict markers." }
    const folder = PROJECT_FOLDER.exec(path)?.[0] ?? ''
    const read = readFile({ path, text, usualType: /^wiki\//i.test(path.slice(folder.length)) ? 'wiki' : 'project' })
    if (read === null || 'message' in read) return read
    const [projectId] = [...this.folders].find(([, known]) => known === folder.toLowerCase()) ?? []
    if (projectId === undefined)
      return { line: 1, message: `No project here has the folder ${folder}. Add the project.` }
    const placed = place(read, projectId || undefined)
    return placed === NEEDS_PROJECT
      ? { line: 1, message: "It belongs to a project. Move it to that one's folder." }
      : placed
  }

  #report(path: string, problem: Problem | null): undefined {
    if (problem) this.problems.push({ path, line: problem.line, message: problem.message })
  }

  /** What is wrong with one file holds up no other. */
  async #attempt(path: string, work: () => unknown): Promise<void> {
    this.signal.throwIfAborted()
    try {
      await work()
    } catch (error) {
      if (!(error instanceof TenutoError || (error as NodeJS.ErrnoException).path)) throw error
      this.#report(path, { line: 1, message: messageOf(error) })
    }
  }
}
