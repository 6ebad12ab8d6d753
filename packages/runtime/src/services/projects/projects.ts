import fs from 'node:fs/promises'
import { dirname } from 'node:path'
import {
  hasCode,
  type NewProject,
  nullOn,
  type Project,
  type ProjectDetail,
  type ProjectDisk,
  TenutoError,
} from '@tenuto/contracts'
import { findRepo, ifPresent, locateCheckout, type Place } from '@tenuto/worktrees'
import { failedCheck } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import { expandPath } from '../../base/paths.ts'
import type { Core } from '../../store/core.ts'
import { loadProject, type ProjectRow, toProject } from '../../store/project-row.ts'
import type { ChatWorktrees } from '../../workspace/chat-worktrees.ts'
import type { Layout } from '../../workspace/layout.ts'
import type { Chats } from '../chats/chats.ts'
import { FileSearch } from './file-search.ts'
import { checkPlainPlace, plainProjectAround } from './places.ts'

interface Dependencies extends Pick<Core, 'sql' | 'settings' | 'known'> {
  worktrees: ChatWorktrees
  chats: Chats
  layout: Layout
}

export class Projects {
  readonly #files = new FileSearch()

  constructor(private readonly deps: Dependencies) {}

  /** Adds the repo that holds a folder, or with `plain` the folder itself, unless it is known. */
  async add(folder: string, options: Omit<NewProject, 'path'> = {}): Promise<{ project: Project; created: boolean }> {
    const { path: root, plain = false, include = [] } = await this.#placeOf({ ...options, path: folder })
    const id = newId()
    const rows = await this.deps.sql<ProjectRow[]>`
      insert into projects (id, path, plain, include)
      values (${id}, ${root}, ${plain}::boolean, ${JSON.stringify(include)}::text::json)
      on conflict (path) do update set include = case when projects.plain then excluded.include else projects.include end
      returning *`
    const row = found(rows, 'project', id)
    if (plain && !row.plain) {
      const message = `${root} is known as a git repo. Put its .git back, or first run \`tenuto project remove\`.`
      throw new TenutoError('invalid_state', message)
    }
    await this.deps.known.reload()
    return { project: toProject(row), created: row.id === id }
  }

  async #placeOf({ path: typed, plain, include, prefer_known }: NewProject): Promise<Place> {
    const folder = expandPath(typed)
    const projects = await this.deps.known.all()
    const real = (await ifPresent(fs.realpath(folder))) ?? ''
    const around = plainProjectAround(projects, real)
    if (plain === false && include) throw new TenutoError('invalid_request', '`include` is for a `plain` folder.')
    if (around?.path === real && !include) return around
    if (plain || include) return this.#checkPlain(folder, include ?? [])
    const repo = await findRepo(folder).catch((error: unknown) => {
      if (!around || !hasCode(error, 'not_a_git_repo')) throw error
      return ''
    })
    const isInner = around && repo.length > around.path.length
    return around && (!isInner || (prefer_known && !projects.some(({ path }) => path === repo)))
      ? around
      : { path: repo }
  }

  #checkPlain(folder: string, include: string[]): Promise<Place> {
    const { projectsRoot, worktreesRoot } = this.deps.layout
    return checkPlainPlace(folder, include, [dirname(projectsRoot), worktreesRoot])
  }

  async list(): Promise<Project[]> {
    return (await this.deps.sql<ProjectRow[]>`select * from projects order by created_at`).map(toProject)
  }

  async get(id: string): Promise<ProjectDetail> {
    const project = await loadProject(this.deps.sql, id)
    const repos = project.plain ? (locateCheckout(project)?.repos ?? []).map(({ path }) => path) : []
    return { ...toProject(project), repos, confined: project.confined, ...this.deps.settings.describe(project) }
  }

  async update(
    id: string,
    patch: { path?: string; setup?: string; checks?: string[]; confined?: boolean },
  ): Promise<ProjectDetail> {
    const { sql } = this.deps
    const { plain, include } = await loadProject(sql, id)
    const folder = patch.path === undefined ? null : expandPath(patch.path)
    const root = folder && (plain ? (await this.#checkPlain(folder, include)).path : await findRepo(folder))
    if (patch.confined !== undefined) await this.deps.known.setConfined(id, patch.confined)
    try {
      await sql.batch([
        // Any command that is run in a repo's new place adds it as a project, which must not stand in the way.
        sql`delete from projects where path = ${root} and id <> ${id}
          and not exists (select from chats where project_id = projects.id)
          and not exists (select from flow_runs where project_id = projects.id)
          and not exists (select from schedules where project_id = projects.id)
          and not exists (select from project_members where project_id = projects.id)
          and not exists (select from installs where project_id = projects.id)
          and not exists (select from memory_entries where project_id = projects.id)
          and not exists (select from memory_claims where project_id = projects.id)
          and not exists (select from memory_memo_lines where project_id = projects.id)
          and not exists (select from memory_pages where project_id = projects.id)`,
        sql`update projects set path = coalesce(${root}, path), setup = coalesce(${patch.setup?.trim() ?? null}, setup),
          checks = coalesce(${patch.checks ? JSON.stringify(patch.checks) : null}::text::json, checks)
          where id = ${id}`,
      ])
    } catch (error) {
      if (failedCheck(error) !== 'projects_path_unique') throw error
      throw new TenutoError(
        'invalid_state',
        `${root} is already another project, which is in use. Remove that one first, with \`tenuto project remove\`.`,
      )
    }
    await this.deps.known.reload()
    return this.get(id)
  }

  async trust(id: string, trusted: boolean): Promise<ProjectDetail> {
    const { sql, settings } = this.deps
    const project = await loadProject(sql, id)
    await sql`update projects set trusted_digest = ${trusted ? settings.digestToTrust(project) : null} where id = ${id}`
    await this.deps.known.reload()
    return this.get(id)
  }

  async disk(id: string): Promise<ProjectDisk> {
    return this.deps.worktrees.diskUsage(await loadProject(this.deps.sql, id))
  }

  async findFiles(id: string, search: string, chatId?: string): Promise<string[]> {
    const { sql, worktrees } = this.deps
    const project = await loadProject(sql, id)
    return this.#files.find(`${id} ${chatId}`, search, () => worktrees.listFiles(project, chatId))
  }

  /** Checks every chat before it deletes any, so a refusal changes nothing. */
  async remove(id: string, force: boolean): Promise<void> {
    const { sql, chats, worktrees } = this.deps
    await loadProject(sql, id)
    const rows = await sql<
      { id: string; status: string; owner_id: string | null }[]
    >`select id, status, owner_id from chats where project_id = ${id}`
    if (rows.some(({ status }) => status === 'working' || status === 'needs_you')) {
      throw new TenutoError('turn_running', 'Agents are working in this project. Stop its turns and runs first.')
    }
    const own = rows.filter(({ owner_id }) => owner_id === null)
    if (!force) for (const chat of own) await chats.requireNoChanges(chat.id, 'remove the project')
    // Some go with an earlier one, as the chats of a run's steps do with the chat that it was launched from.
    for (const chat of own) await chats.delete(chat.id, true, { keepFiles: true }).catch(nullOn('not_found'))
    await sql`delete from projects where id = ${id}`
    await this.deps.known.reload()
    await worktrees.forgetProject(id)
  }
}
