import path from 'node:path'
import type { HookConfig, HookEventName, HookPayload, HookScope, HookSource } from '@tenuto/contracts'
import { type Hook, HookEngine, matches } from '@tenuto/hooks'
import { storable } from '../../base/storable.ts'
import type { HookRunner } from '../../store/hooks.ts'
import { settle } from '../../store/hooks.ts'
import type { ProjectRow } from '../../store/project-row.ts'
import type { TaskRow } from '../../store/task-row.ts'
import type { Kernel } from '../feature.ts'
import { recordRun } from './hook-runs.ts'

export type HookDependencies = Pick<Kernel, 'home' | 'sql' | 'config' | 'logger' | 'sandbox' | 'settings' | 'known'>

/** The front has the declarations and runs the commands, for its workers too. */
export class FrontHooks implements HookRunner {
  readonly #deps: HookDependencies
  readonly #engine: HookEngine
  readonly #firing = new Set<Promise<unknown>>()

  constructor(deps: HookDependencies) {
    const { sql, logger } = deps
    this.#deps = deps
    this.#engine = new HookEngine({
      ...deps,
      record: (run) =>
        recordRun(sql, run).catch((err: unknown) => logger.warn({ err }, "could not record a hook's run")),
    })
  }

  fire<Event extends HookEventName>(
    event: Event,
    payload: HookPayload<Event>,
    signal?: AbortSignal,
  ): Promise<HookPayload<Event>> {
    const firing = settle(this.#fire(event, payload, signal), { event, payload, logger: this.#deps.logger })
    this.#firing.add(firing)
    return firing.finally(() => this.#firing.delete(firing))
  }

  async hooked({ project_id, agent_name }: HookScope): Promise<HookEventName[]> {
    const hooks = this.declared(await this.#deps.known.find(project_id))
    return [...new Set(hooks.filter(({ agent }) => agent === null || agent === agent_name).map(({ event }) => event))]
  }

  /** Files are read at each use, so a project that is changed or no longer trusted loses its hooks at once. */
  declared(project: ProjectRow | null): Hook[] {
    const { home, config, settings } = this.#deps
    const from = (source: HookSource, cwd: string, hooks: HookConfig[] = [], agent: string | null = null): Hook[] =>
      hooks.map((hook) => ({ ...hook, source, cwd, agent }))
    const profiles = settings.hookedProfiles(home, project)
    return [
      ...from('home', home, config.hooks),
      ...(project ? from('project', project.path, settings.read(project).hooks) : []),
      ...profiles.flatMap(({ file, hooks, name }) => from('agent', path.dirname(file), hooks, name)),
    ]
  }

  async stop(): Promise<void> {
    await Promise.allSettled(this.#firing)
    await this.#engine.drain()
  }

  async #fire<Payload extends HookScope>(event: HookEventName, given: Payload, signal?: AbortSignal): Promise<Payload> {
    const project = await this.#deps.known.find(given.project_id)
    const hooks = this.declared(project).filter((hook) => hook.event === event && matches(hook, given))
    if (hooks.length === 0) return given
    const common = { chat_id: null, task_id: null, task_kind: null, agent_name: null, project_path: project?.path }
    const depth = given.depth ?? (await this.#depthOf(given))
    const payload = { event, ...common, ...(given as HookScope), depth, at: new Date().toISOString() }
    return { ...given, ...storable(await this.#engine.dispatch(hooks, payload, signal)) }
  }

  /** That of the event's task, or else of its chat's latest. */
  async #depthOf({ chat_id = null, task_id = null }: HookScope): Promise<number> {
    const [task] = await this.#deps.sql<Pick<TaskRow, 'actor'>[]>`
      select actor from tasks where chat_id = ${chat_id} and id = coalesce(${task_id}, id)
      order by position desc limit 1`
    return task?.actor.hook_depth ?? 0
  }
}
