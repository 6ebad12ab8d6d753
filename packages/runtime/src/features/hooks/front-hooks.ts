import path from 'node:path'
import {
  type HookConfig,
  type HookEventName,
  type HookPayload,
  type HookRun,
  type HookScope,
  type HookSource,
  numberCursor,
  type Page,
  type RouteInput,
  type Routes,
} from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { type Hook, HookEngine, matches, type RecordedRun } from '@tenuto/hooks'
import { pageFrom } from '../../base/pages.ts'
import { storable } from '../../base/storable.ts'
import { type Hooked, type HookRunner, settle } from '../../store/hooks.ts'
import type { ProjectRow } from '../../store/project-row.ts'
import type { TaskRow } from '../../store/task-row.ts'
import type { Kernel } from '../feature.ts'
import { commandFields } from './commands.ts'

export type HookDependencies = Pick<Kernel, 'home' | 'sql' | 'config' | 'logger' | 'sandbox' | 'settings' | 'known'>

/** Hooks from another place than a settings file. They are listed, tried, run and recorded as any other, for workers too. */
export interface HookContributor {
  /** Awaited once, before any event reaches a hook. */
  load?(): Promise<void>
  /** Those in force now, in a project or outside any. It is asked at every event, so it must answer from memory. */
  hooksFor(project: ProjectRow | null): Hook[]
}

/** The front has the declarations and runs the commands, for its workers too. */
export class FrontHooks implements HookRunner {
  readonly #engine: HookEngine
  readonly #firing = new Set<Promise<unknown>>()
  readonly #contributors: HookContributor[] = []
  #loading: Promise<unknown> | null = null

  constructor(private readonly deps: HookDependencies) {
    const { sql, logger } = deps
    this.#engine = new HookEngine({
      ...deps,
      derive: commandFields,
      record: (run) =>
        recordRun(sql, run).catch((err: unknown) => logger.warn({ err }, "could not record a hook's run")),
    })
  }

  /** For a feature's `create`. */
  contribute(contributor: HookContributor): void {
    this.#contributors.push(contributor)
  }

  loaded(): Promise<unknown> {
    this.#loading ??= Promise.all(this.#contributors.map((each) => each.load?.())).catch((error: unknown) => {
      this.#loading = null
      throw error
    })
    return this.#loading
  }

  fire<Event extends HookEventName>(
    event: Event,
    payload: HookPayload<Event>,
    signal?: AbortSignal,
  ): Promise<HookPayload<Event>> {
    const firing = settle(this.#fire(event, payload, signal), { event, payload, logger: this.deps.logger })
    this.#firing.add(firing)
    return firing.finally(() => this.#firing.delete(firing))
  }

  async hooked({ project_id, agent_name }: HookScope): Promise<Hooked[]> {
    const hooks = this.declared(await this.deps.known.find(project_id))
    const heard = hooks.filter(({ agent }) => agent === null || agent === agent_name)
    return [
      ...new Set(heard.flatMap<Hooked>(({ event, mode }) => (mode === 'sync' ? [event, `sync ${event}`] : event))),
    ]
  }

  /** Files are read at each use, so a project that is changed or no longer trusted loses its hooks at once. */
  declared(project: ProjectRow | null): Hook[] {
    const { home, config, settings } = this.deps
    const from = (source: HookSource, cwd: string, hooks: HookConfig[] = [], agent: string | null = null): Hook[] =>
      hooks.map((hook) => ({ ...hook, source, cwd, agent }))
    const profiles = settings.hookedProfiles(home, project)
    return [
      ...from('home', home, config.hooks),
      ...(project ? from('project', project.path, settings.read(project).hooks) : []),
      ...profiles.flatMap(({ file, hooks, name }) => from('agent', path.dirname(file), hooks, name)),
      ...this.#contributors.flatMap((each) => each.hooksFor(project)),
    ]
  }

  async stop(): Promise<void> {
    await Promise.allSettled(this.#firing)
    await this.#engine.drain()
  }

  async #fire<Payload extends HookScope>(event: HookEventName, given: Payload, signal?: AbortSignal): Promise<Payload> {
    const project = await this.deps.known.find(given.project_id)
    const { only, ...fields }: HookScope = given
    const hooks = this.declared(project).filter(
      (hook) => hook.event === event && hook.mode === (only ?? hook.mode) && matches(hook, given),
    )
    if (hooks.length === 0) return given
    const common = { chat_id: null, task_id: null, task_kind: null, agent_name: null, project_path: project?.path }
    const depth = given.depth ?? (await this.#depthOf(given))
    const payload = { event, ...common, ...fields, depth, at: new Date().toISOString() }
    return { ...given, ...storable(await this.#engine.dispatch(hooks, payload, signal)) }
  }

  /** That of the event's task, or else of its chat's latest. */
  async #depthOf({ chat_id = null, task_id = null }: HookScope): Promise<number> {
    const [task] = await this.deps.sql<Pick<TaskRow, 'actor'>[]>`
      select actor from tasks where chat_id = ${chat_id} and id = coalesce(${task_id}, id)
      order by position desc limit 1`
    return task?.actor.hook_depth ?? 0
  }
}

type RunRow = Omit<HookRun, 'id' | 'created_at'> & { id: number; created_at: Date }

/** Nothing is kept if the chat was deleted while the hook ran, since the output may hold its words. */
async function recordRun(sql: Sql, { hook, payload, ...result }: RecordedRun): Promise<void> {
  const { outcome, reason, output, duration_ms } = storable(result)
  const chatId = payload.chat_id ?? null
  await sql`
    insert into hook_runs (project_id, chat_id, task_id, name, event, source, outcome, reason, output, duration_ms)
    select id, ${chatId}, ${payload.task_id ?? null}, ${hook.name},
      ${hook.event}, ${hook.source}, ${outcome}, ${reason}, ${output}, ${duration_ms}
    from projects where id = ${payload.project_id}
      and (${chatId}::text is null or exists (select from chats where id = ${chatId}))`
}

export async function listHookRuns(sql: Sql, query: RouteInput<Routes['listHookRuns']>): Promise<Page<HookRun>> {
  const before = numberCursor(query.cursor)
  const conditions = [
    sql`true`,
    query.project_id !== undefined && sql`project_id = ${query.project_id}`,
    query.chat_id !== undefined && sql`chat_id = ${query.chat_id}`,
    query.name !== undefined && sql`name = ${query.name}`,
    query.outcome !== undefined && sql`outcome = ${query.outcome}`,
    before !== null && sql`id < ${before}`,
  ]
  const rows = await sql<RunRow[]>`
    select id, chat_id, task_id, name, event, source, outcome, reason, output, duration_ms, created_at
    from hook_runs where ${sql`and`.join(conditions)} order by id desc limit ${query.limit + 1}`
  const toRun = (row: RunRow): HookRun => ({ ...row, id: String(row.id), created_at: row.created_at.toISOString() })
  return pageFrom(rows, query.limit, toRun, (row) => row.id)
}

export async function trimHookRuns(sql: Sql): Promise<void> {
  await sql`delete from hook_runs where created_at < now() - interval '14 days'`
}
