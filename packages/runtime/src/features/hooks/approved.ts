import { HookConfig, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Hook } from '@tenuto/hooks'
import type { z } from 'zod'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import type { ProjectRow } from '../../store/project-row.ts'
import type { HookContributor } from './front-hooks.ts'

export type Declaration = z.input<typeof HookConfig>

/** The hooks that agents proposed and an admin approved. Each hears one project, and runs in its checkout. */
export class ApprovedHooks implements HookContributor {
  #hooks: { projectId: string; config: HookConfig }[] = []
  /** So that an earlier reading cannot overwrite a later one. */
  readonly #readings = new KeyedQueue()

  constructor(private readonly sql: Sql) {}

  load(): Promise<void> {
    return this.#readings.run('', async () => {
      const rows = await this.sql<{ project_id: string; declaration: Declaration }[]>`select * from approved_hooks`
      this.#hooks = rows.map((row) => ({ projectId: row.project_id, config: HookConfig.parse(row.declaration) }))
    })
  }

  hooksFor(project: ProjectRow | null): Hook[] {
    if (!project) return []
    return this.#hooks
      .filter(({ projectId }) => projectId === project.id)
      .map(({ config }) => ({ ...config, source: 'approved', cwd: project.path, agent: null }))
  }

  /** It never replaces another hook, since the proposal did not say that it would. */
  async add(projectId: string, declaration: Declaration): Promise<void> {
    const added = await this.sql`
      insert into approved_hooks values (${projectId}, ${declaration.name}, ${JSON.stringify(declaration)}::text::json)
      on conflict (project_id, name) do update set name = excluded.name
        where approved_hooks.declaration::jsonb = excluded.declaration::jsonb
      returning name`
    if (added.length === 0) throw nameTaken(declaration.name)
    await this.load()
  }

  async remove(projectId: string, name: string): Promise<void> {
    const removed = await this
      .sql`delete from approved_hooks where project_id = ${projectId} and name = ${name} returning name`
    await this.load()
    if (removed.length > 0) return
    throw new TenutoError('not_found', `This project has no approved hook "${name}". Remove any other from its file.`)
  }
}

export function nameTaken(name: string): TenutoError {
  return new TenutoError('conflict', `This project already has a hook "${name}". It must be removed first.`)
}
