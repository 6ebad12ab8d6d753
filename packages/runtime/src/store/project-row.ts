import { existsSync } from 'node:fs'
import path from 'node:path'
import type { Project } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { found } from '../base/ids.ts'

export interface ProjectRow {
  id: string
  path: string
  /** The folder is no repo itself, and `include` has the subfolders that belong to it; with none, all of it does. */
  plain: boolean
  include: string[]
  /** It has had members. All that runs for it, for an admin too, is held to it by a sandbox or refused. */
  confined: boolean
  trusted_digest: string | null
  setup: string | null
  checks: string[] | null
  created_at: Date
}

export async function loadProject(sql: Queryable, id: string): Promise<ProjectRow> {
  return found(await sql<ProjectRow[]>`select * from projects where id = ${id}`, 'project', id)
}

export function toProject(row: ProjectRow): Project {
  return {
    id: row.id,
    path: row.path,
    name: path.basename(row.path),
    plain: row.plain,
    include: row.include,
    missing: !(row.plain ? ['', ...row.include] : ['.git']).every((name) => existsSync(path.join(row.path, name))),
    created_at: row.created_at.toISOString(),
  }
}
