import path from 'node:path'
import type { Queryable } from '@tenuto/db'
import { INDEX, slugOf } from '../markdown.ts'

/** A row of `memory_files`. A `copy` says the same as an item that has another file. */
export interface Tracked {
  path: string
  folder: string
  role: 'item' | 'copy' | 'index'
  item_id: string
  file_digest: string
  item_digest: string
  stem: string
  removed_by: string | null
}

/** What each file and its item last agreed on, which tells which of the two has changed. */
export class Ledger {
  private constructor(
    private readonly sql: Queryable,
    readonly rows: Map<string, Tracked>,
  ) {}

  static async read(sql: Queryable): Promise<Ledger> {
    const rows = await sql<Tracked[]>`select * from memory_files order by path`
    return new Ledger(sql, new Map(rows.map((row) => [row.path, row])))
  }

  /** Without those whose files were deleted. */
  all(role: Tracked['role']): Tracked[] {
    return [...this.rows.values()].filter((row) => row.role === role && row.removed_by === null)
  }

  /** `from` is the path that it had until now. */
  async put(row: Tracked, from = row.path): Promise<void> {
    const { sql } = this
    const old = this.rows.get(from)
    if (old && Object.entries(row).every(([key, value]) => old[key as keyof Tracked] === value)) return
    await sql.batch([
      sql`delete from memory_files where path in (${from}, ${row.path})`,
      sql`insert into memory_files select * from json_populate_record(null::memory_files, ${JSON.stringify(row)}::text::json)`,
    ])
    this.rows.delete(from)
    this.rows.set(row.path, row)
  }

  async drop(name: string): Promise<void> {
    if (this.rows.delete(name)) await this.sql`delete from memory_files where path = ${name}`
  }

  /** Each project's folder by its id, and under '' the root. A project keeps the one that it was first given. */
  async projectFolders(): Promise<Map<string, string>> {
    const projects = await this.sql<
      { id: string; path: string }[]
    >`select id, path from projects order by created_at, id`
    const given = new Map(this.all('index').map((row) => [row.item_id, row.path.slice(0, -INDEX.length)]))
    const taken = new Set(projects.map(({ id }) => given.get(id)))
    const folders = new Map([['', '']])
    for (const { id, path: checkout } of projects) {
      const usual = `projects/${slugOf(path.basename(checkout))}`
      const folder = given.get(id) ?? (taken.has(`${usual}/`) ? `${usual}-${id.slice(0, 6)}/` : `${usual}/`)
      taken.add(folder)
      folders.set(id, folder)
    }
    return folders
  }
}
