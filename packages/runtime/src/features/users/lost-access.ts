import type { Reconciler } from '../../base/reconciler.ts'
import { type Actor, owner } from '../../store/actor.ts'
import type { Kernel, Registry } from '../feature.ts'

/** Work that was on its way in as access ended is found by a second look, as are agents whose turns were ending. */
const LOOK_AGAIN_MS = 2000
const ALL = 'all'

interface Work {
  id: string
  actor: Actor
  project_id: string
}

/** What runs outside any task, and ends with the daemon. */
interface Process extends Omit<Work, 'id'> {
  end(): Promise<unknown>
}

/** Ends the work of whoever may no longer do it. Schedules and wakes see to their own. */
export class LostAccess {
  readonly #reconciler: Reconciler
  readonly #processes = new Map<string, Process>()
  #isFirstLook = false

  constructor(
    private readonly kernel: Kernel,
    register: Registry,
  ) {
    const { access, router, previews } = kernel
    this.#reconciler = register.reconciler({
      name: 'the work of those who lost access',
      open: async () => [{ id: ALL }],
      advance: () => this.#look(),
    })
    access.onChange(() => this.#wake())
    router.wrap('startDevServer', async ({ id }, { actor }, next) => {
      const [before, { project_id }] = [await previews.dev(id), await kernel.log.read(id)]
      const after = await next()
      if (before.status !== 'running') this.track(`dev ${id}`, { actor, project_id, end: () => previews.stopDev(id) })
      return after
    })
    register.on('chat.deleted', ({ id }) => this.forget(`dev ${id}`))
  }

  track(key: string, process: Process): void {
    this.#processes.set(key, process)
    if (this.#isLost(process)) this.#wake()
  }

  forget(key: string): void {
    this.#processes.delete(key)
  }

  #wake(): void {
    this.#isFirstLook = true
    this.#reconciler.wake(ALL)
  }

  /** What an admin started has an admin's reach, so it does not go on once they are a member. */
  #isLost({ actor, project_id }: Omit<Work, 'id'>): boolean {
    return this.kernel.access.atWork(actor, project_id)?.role !== actor.role
  }

  async #look(): Promise<number | null> {
    const isFirstLook = this.#isFirstLook
    this.#isFirstLook = false
    await this.#endProcesses()
    const ended = await this.#endStoredWork()
    await this.#closeAgents()
    return isFirstLook || ended > 0 ? LOOK_AGAIN_MS : null
  }

  async #endProcesses(): Promise<void> {
    const lost = [...this.#processes].filter(([, process]) => this.#isLost(process))
    for (const [key] of lost) this.#processes.delete(key)
    const warn = (err: unknown): void => this.kernel.logger.warn({ err }, 'could not end what a user had started')
    await Promise.all(lost.map(([, process]) => process.end().catch(warn)))
  }

  /** Runs go first, and the last of a queue before the first, so that nothing starts in the place of what ends. */
  async #endStoredWork(): Promise<number> {
    const { sql, host, router } = this.kernel
    const [runs, tasks] = await sql.batch([
      sql<Work[]>`select id, actor, project_id from flow_runs where status = 'running'`,
      sql<Work[]>`select tasks.id, actor, project_id from tasks join chats on chats.id = chat_id
        where state in ('pending', 'running') order by position desc`,
    ])
    const [lostRuns, lostTasks] = [runs.filter((run) => this.#isLost(run)), tasks.filter((task) => this.#isLost(task))]
    for (const { id } of lostRuns) await router.call('cancelRun', { id }, owner())
    for (const { id } of lostTasks) await host.cancel(id)
    return lostRuns.length + lostTasks.length
  }

  /** A warm agent keeps running whatever its last turn left in the background. */
  async #closeAgents(): Promise<void> {
    const { sql, pool, host, logger } = this.kernel
    const chats = await sql<(Work & { agent: string })[]>`
      select chats.id, project_id, agent_sessions.agent, last.actor from chats
      join agent_sessions on agent_sessions.chat_id = chats.id and last_active_at > now() - interval '1 day'
      cross join lateral (select actor from tasks where chat_id = chats.id and agent = agent_sessions.agent
        and started_at is not null order by position desc limit 1) as last`
    for (const { id } of chats.filter((chat) => pool.isWarm(chat.id, chat.agent) && this.#isLost(chat))) {
      await host
        .exclusive(id, () => pool.close(id))
        .catch((err: unknown) => logger.debug({ err, chat: id }, "could not close a former user's agent"))
    }
  }
}
