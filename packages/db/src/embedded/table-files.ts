import fs from 'node:fs'
import path from 'node:path'

const LIST = 'tenuto_table_files'

/**
 * A list of the tables' files as of the last checkpoint. After a crash, PostgreSQL makes a missing one anew from its
 * log, with only the pages that were written since, and the other rows would be gone without a word.
 */
export class TableFiles {
  readonly #data: string
  readonly #list: string
  /** Null once the engine has started. Those that went with a dropped table are never made again. */
  #missing: string[] | null

  /** Before the engine starts. */
  constructor(data: string) {
    this.#data = data
    this.#list = path.join(data, LIST)
    const listed = fs.existsSync(this.#list) ? fs.readFileSync(this.#list, 'utf8').split('\n') : []
    this.#missing = listed.filter((name) => !fs.existsSync(path.join(data, name)))
    // A recovery removes files too, and one that is cut short must be free to make those again.
    this.#write(this.#missing)
  }

  /** The lost file that the engine is about to make anew, if it is one. */
  lost(folder: string, name: string): string | null {
    const found = this.#missing?.find((each) => `/${each}`.endsWith(`/${folder}/${name}`))
    return found ? path.join(this.#data, found) : null
  }

  started(): void {
    this.#missing = null
    this.checkpointed()
  }

  checkpointed(): void {
    if (this.#missing) return
    const databases = fs.readdirSync(path.join(this.#data, 'base')).filter(isNumber)
    this.#write(['global', ...databases.map((name) => `base/${name}`)].flatMap((folder) => this.#tablesIn(folder)))
  }

  /** Every recovery makes an unlogged table anew from its `_init` file. */
  #tablesIn(folder: string): string[] {
    const names = new Set(fs.readdirSync(path.join(this.#data, folder)))
    return [...names].filter((name) => isNumber(name) && !names.has(`${name}_init`)).map((name) => `${folder}/${name}`)
  }

  #write(names: string[]): void {
    try {
      fs.writeFileSync(this.#list, names.join('\n'))
    } catch {
      // A full disk must not stop the database. A list that is cut short only notices less.
    }
  }
}

function isNumber(name: string): boolean {
  return /^\d+$/.test(name)
}
