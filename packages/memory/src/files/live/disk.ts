import fs from 'node:fs'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { encodeLike, lossyText } from '@tenuto/formats'
import { digestOf } from '../../entries/page-row.ts'
import { replaceFile } from '../../workspace/files.ts'
import { type DiskFile, readDiskFile, type Scan } from '../scan.ts'

const CONFLICT = /\.conflict(?:-\d+)?\.md$/i

export function isConflict(name: string): boolean {
  return CONFLICT.test(name)
}

/** A path without its ending, which a file shares with its conflicts. */
export function stemOf(name: string): string {
  return name.replace(isConflict(name) ? CONFLICT : /\.\w+$/, '')
}

/** The folder's Markdown files as they were last read. It never writes over or removes one that has changed since. */
export class Disk {
  readonly files = new Map<string, DiskFile>()
  #stamps: Scan['stamps'] = new Map()
  /** In lower case, since some file systems do not tell cases apart. */
  #taken = new Set<string>()
  #conflicts = new Set<string>()

  constructor(readonly folder: string) {}

  get conflicts(): string[] {
    return [...this.#conflicts].sort()
  }

  /** Reads only the files whose stamps have changed. */
  refresh({ stamps }: Scan): void {
    for (const name of this.files.keys()) if (!stamps.has(name)) this.files.delete(name)
    for (const [name, stamp] of stamps) {
      if (this.files.has(name) && this.#stamps.get(name) === stamp) continue
      this.#note(name, readDiskFile(this.#at(name)))
    }
    this.#stamps = new Map(stamps)
    this.#taken = new Set([...this.files.keys()].map((name) => name.toLowerCase()))
    this.#conflicts = new Set([...this.files.keys()].filter(isConflict))
  }

  freePath(stem: string, isReserved: (name: string) => boolean = () => false): string {
    for (let count = 1; ; count++) {
      const name = count === 1 ? `${stem}.md` : `${stem}-${count}.md`
      if (!this.#taken.has(name.toLowerCase()) && !isReserved(name)) return name
    }
  }

  /** A file keeps its encoding and its line endings. Gives the new digest. */
  write(name: string, text: string): string {
    this.#requireAsRead(name)
    const before = this.files.has(name) ? fs.readFileSync(this.#at(name)) : null
    const plain = text.replace(/\r\n?/g, '\n')
    const written = before && lossyText(before)?.includes('\r\n') ? plain.replaceAll('\n', '\r\n') : plain
    replaceFile(this.#at(name), encodeLike(before, written))
    const digest = digestOf(plain)
    this.#note(name, { text: plain, digest, problem: null })
    return digest
  }

  /** Its conflicts go with it. */
  remove(name: string): void {
    for (const each of [...this.#conflictsOf(name), name]) {
      if (!this.files.has(each)) continue
      this.#requireAsRead(each)
      fs.rmSync(this.#at(each))
      this.#note(each, null)
    }
    for (let dir = path.dirname(name); dir !== '.' && isEmpty(this.#at(dir)); dir = path.dirname(dir))
      fs.rmdirSync(this.#at(dir))
  }

  /** Its conflicts follow it. */
  move(from: string, to: string): void {
    const conflicts = this.#conflictsOf(from)
    if (this.files.has(from)) this.#rename(from, to)
    for (const name of conflicts) this.#rename(name, this.freePath(`${stemOf(to)}.conflict`))
  }

  setAside(name: string): void {
    this.#rename(name, this.freePath(`${stemOf(name)}.conflict`))
  }

  #conflictsOf(name: string): string[] {
    return isConflict(name) ? [] : [...this.#conflicts].filter((other) => stemOf(other) === stemOf(name))
  }

  #rename(from: string, to: string): void {
    this.#requireAsRead(from)
    this.#requireAsRead(to)
    fs.mkdirSync(path.dirname(this.#at(to)), { recursive: true })
    fs.renameSync(this.#at(from), this.#at(to))
    this.#note(to, this.files.get(from) ?? null)
    this.#note(from, null)
  }

  #requireAsRead(name: string): void {
    if (readDiskFile(this.#at(name))?.digest !== this.files.get(name)?.digest)
      throw new TenutoError('conflict', `${name} has just changed, and is read again in a moment.`)
  }

  #note(name: string, file: DiskFile | null): void {
    this.#stamps.delete(name)
    if (file) this.files.set(name, file)
    else this.files.delete(name)
    this.#taken[file ? 'add' : 'delete'](name.toLowerCase())
    if (isConflict(name)) this.#conflicts[file ? 'add' : 'delete'](name)
  }

  #at(name: string): string {
    return path.join(this.folder, name)
  }
}

function isEmpty(folder: string): boolean {
  return fs.existsSync(folder) && fs.readdirSync(folder).length === 0
}
