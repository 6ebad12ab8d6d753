import type { Boss } from '@tenuto/db'
import type { NextTask } from '../../../engine/claim.ts'
import { systemMessage, together } from '../../../store/chat-log.ts'
import type { Core } from '../../../store/core.ts'
import { offerQueue, wakeWorkers } from '../protocol.ts'
import type { WorkerRow } from '../workers.ts'

/** An offer is made again after this long, in case its taker could not use it. */
const OFFER_AGAIN_MS = 2000

interface Dependencies extends Pick<Core, 'sql' | 'config' | 'logger' | 'log' | 'pool'> {
  workers(): WorkerRow[]
  boss(): Boss['boss'] | null
  evict(chatId: string): Promise<void>
}

/** Decides whether a chat that no worker holds runs at the front. If not, it offers it; pg-boss picks the worker. */
export class Placer {
  /** When each task that is waiting was last offered. */
  #offered = new Map<string, number>()

  constructor(private readonly deps: Dependencies) {}

  isAlone(): boolean {
    return this.deps.config.hosts.run_locally && this.deps.workers().every(({ status }) => status === 'down')
  }

  /** Gives the tasks to run here. */
  async keep(tasks: NextTask[]): Promise<NextTask[]> {
    const here = await Promise.all(tasks.map((task) => this.#runsHere(task)))
    const others = tasks.filter((_, at) => !here[at])
    this.#offered = new Map(others.map(({ id }) => [id, this.#offered.get(id) ?? 0]))
    for (const task of others) {
      if (Date.now() - (this.#offered.get(task.id) ?? 0) < OFFER_AGAIN_MS) continue
      this.#offered.set(task.id, Date.now())
      this.#offer(task).catch((err: unknown) => this.deps.logger.warn({ err, task: task.id }, 'could not offer a chat'))
    }
    return tasks.filter((_, at) => here[at])
  }

  /** A chat stays where its worktree is; a new one goes to a worker that has room. */
  async #runsHere(task: NextTask): Promise<boolean> {
    if (task.state === 'running') return true
    if (!this.deps.config.hosts.run_locally) return false
    if (task.kind === 'command') return true
    const offering = this.deps.workers().filter((worker) => offers(worker, task))
    if (offering.length === 0) return true
    const [local] = await Promise.allSettled([this.deps.pool.choose({ agent: task.agent, access: 'write' })])
    return local.status === 'fulfilled' && (task.has_worktree || !offering.some(hasRoom))
  }

  async #offer(task: NextTask): Promise<void> {
    const { sql, workers, boss, evict } = this.deps
    const able = workers().filter((worker) => worker.status === 'up' && offers(worker, task))
    if (able.length === 0) return this.#explain(task, `No worker that is up has ${task.agent}. Start one that has it.`)
    if (task.has_worktree) await evict(task.chat_id)
    await boss()?.send(
      offerQueue(task.agent),
      { chat: task.chat_id },
      { singletonKey: task.chat_id, priority: Number(task.is_child) },
    )
    await wakeWorkers(sql)
    if (!able.some(hasRoom)) await this.#explain(task, `Every worker that has ${task.agent} is at its capacity.`)
  }

  async #explain({ id, chat_id, waiting_reason }: NextTask, reason: string): Promise<void> {
    if (waiting_reason === reason) return
    const text = `This message is waiting for a worker. ${reason}`
    const told = systemMessage(chat_id, { level: 'warning', code: 'waiting_for_worker', text })
    await this.deps.log.write(
      chat_id,
      together(waiting_reason === null ? told : {}, {
        statements: (sql) => [sql`update tasks set waiting_reason = ${reason} where id = ${id} and state = 'pending'`],
      }),
    )
  }
}

function offers({ agents }: WorkerRow, task: NextTask): boolean {
  return task.kind === 'command' || agents.some(({ name }) => name === task.agent)
}

function hasRoom({ status, busy, capacity }: WorkerRow): boolean {
  return status === 'up' && busy < capacity
}
