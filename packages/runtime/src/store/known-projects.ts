import type { Sql } from '@tenuto/db'
import type { ProjectRow } from './project-row.ts'

/** The projects' rows, kept for what must cost a turn no query. `Projects`, their only writer, says when they change. */
export class KnownProjects {
  readonly #sql: Sql
  #rows: Promise<ProjectRow[]> | null = null

  constructor(sql: Sql) {
    this.#sql = sql
  }

  all(): Promise<ProjectRow[]> {
    this.#rows ??= this.#sql<ProjectRow[]>`select * from projects`.catch((error: unknown) => {
      this.forget()
      throw error
    })
    return this.#rows
  }

  async find(id: string): Promise<ProjectRow | null> {
    return (await this.all()).find((project) => project.id === id) ?? null
  }

  forget(): void {
    this.#rows = null
  }
}
