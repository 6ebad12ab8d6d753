import type { Sql } from '@tenuto/db'
import type { ProjectRow } from './project-row.ts'

/** The projects' rows, kept for what must cost a turn no query. `Projects`, their only writer, says when they change. */
export class KnownProjects {
  #rows: Promise<ProjectRow[]> | null = null

  constructor(
    private readonly sql: Sql,
    private readonly onRead: (projects: ProjectRow[]) => void,
  ) {}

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
        this.onRead(rows)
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
