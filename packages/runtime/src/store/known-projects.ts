import type { Sql } from '@tenuto/db'
import type { ProjectRow } from './project-row.ts'

/** The projects' rows, kept for what must cost a turn no query. `Projects`, their only writer, says when they change. */
export class KnownProjects {
  #rows: Promise<ProjectRow[]> | null = null
  readonly #listeners: ((projects: ProjectRow[]) => void)[] = []

  constructor(
    private readonly sql: Sql,
    private readonly onRead: (projects: ProjectRow[]) => void,
  ) {}

  /** Called whenever they have been read anew. */
  listen(listener: (projects: ProjectRow[]) => void): void {
    this.#listeners.push(listener)
  }

  all(): Promise<ProjectRow[]> {
    return this.#rows ?? this.reload()
  }

  async find(id: string): Promise<ProjectRow | null> {
    return (await this.all()).find((project) => project.id === id) ?? null
  }

  /** Resolves once `onRead` has had rows that are at least this new. */
  reload(): Promise<ProjectRow[]> {
    const reading: Promise<ProjectRow[]> = this.sql<ProjectRow[]>`select * from projects`.then(
      (rows) => {
        if (this.#rows !== reading) return this.all()
        for (const listener of [this.onRead, ...this.#listeners]) listener(rows)
        return rows
      },
      (error: unknown) => {
        if (this.#rows === reading) this.#rows = null
        throw error
      },
    )
    this.#rows = reading
    return reading
  }
}
