import { TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../base/ensure.ts'
import type { ProjectRow } from './project-row.ts'

/** Tells workers to read the projects again, and so to end what runs unconfined for one that is now confined. */
export const CONFINED_CHANNEL = 'projects_confined'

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

  /** Confines each project that has a member. It stays so when they go, since what they wrote is still there to be run. */
  async confineShared(): Promise<void> {
    const changed = await this
      .sql`update projects set confined = true where not confined and ${this.#hasMember()} returning id`
    if (changed.length > 0) await this.#announce()
  }

  async setConfined(id: string, confined: boolean): Promise<void> {
    const changed = await this.sql`update projects set confined = ${confined}::boolean
      where id = ${id} and (${confined}::boolean or not ${this.#hasMember()}) returning id`
    if (changed.length === 0) {
      throw new TenutoError('invalid_state', 'This project has members, so it stays confined. Remove them first.')
    }
    await this.#announce()
  }

  #hasMember(): Statement {
    return this.sql`exists (select from project_members join users on users.id = user_id
      where project_id = projects.id and role = 'member' and removed_at is null)`
  }

  async #announce(): Promise<void> {
    await Promise.all([this.reload(), this.sql.notify(CONFINED_CHANNEL, '')])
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
