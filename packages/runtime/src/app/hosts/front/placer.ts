import { setTimeout as sleep } from 'node:timers/promises'
import { awakeTimeout, findAgent } from '@tenuto/contracts'
import type { Boss } from '@tenuto/db'
import type { NextTask } from '../../../engine/claim.ts'
import { systemMessage, together } from '../../../store/chat-log.ts'
import { type ChatRow, loadChat } from '../../../store/chat-row.ts'
import type { Core } from '../../../store/core.ts'
import { type ChatOffer, offerQueue, wakeWorkers } from '../protocol.ts'
import type { WorkerRow } from '../workers.ts'

/** An offer is made again after this long, in case its taker could not use it. */
const OFFER_AGAIN_MS = 2000
/** How long a terminal waits for a worker to take its chat. */
const PLACE_MS = 20_000
const POLL_MS = 200

/** What decides where a task runs. */
type Placed = Pick<NextTask, 'state' | 'kind' | 'agent' | 'project_id' | 'has_worktree'>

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

  /** Offers a chat that has no worktree, if the front could not run its agent. Gives whether a worker took it. */
  async placeIdle({ id, project_id, worktree_path, archived_at }: ChatRow, agent: string): Promise<boolean> {
    const { sql, workers, boss } = this.deps
    const turn: Placed = { state: 'pending', kind: 'turn', agent, project_id, has_worktree: true }
    if (worktree_path !== null || archived_at !== null || (await this.#runsHere(turn))) return false
    const needed = await this.#needed(turn)
    if (!workers().some((worker) => hasRoom(worker) && offers(worker, turn, needed))) return false
    const offer: ChatOffer = { chat: id, agent, is_idle: true }
    // An offer that meets the chat while its slot is taken comes to nothing, so it is made until it is taken up.
    for (const timeout = awakeTimeout(PLACE_MS); !timeout.aborted; ) {
      await boss()?.send(offerQueue(needed), offer, { singletonKey: id })
      await wakeWorkers(sql)
      await sleep(POLL_MS)
      const chat = await loadChat(sql, id)
      if (chat.holder !== null || chat.worktree_path !== null) return chat.holder !== null
    }
    return false
  }

  /** A chat stays where its worktree is; a new one goes to a worker that has room. */
  async #runsHere(task: Placed): Promise<boolean> {
    if (task.state === 'running') return true
    if (!this.deps.config.hosts.run_locally) return false
    if (task.kind === 'command') return true
    const needed = await this.#needed(task)
    const offering = this.deps.workers().filter((worker) => offers(worker, task, needed))
    if (offering.length === 0) return true
    const [local] = await Promise.allSettled([
      this.deps.pool.choose({ agent: task.agent, access: 'write', projectId: task.project_id }),
    ])
    return local.status === 'fulfilled' && (task.has_worktree || !offering.some(hasRoom))
  }

  /** The agent that a worker must have. One that only the front's files define is sent along, and needs its base. */
  async #needed(task: Placed): Promise<string> {
    const { workers, pool } = this.deps
    if (workers().some((worker) => offers(worker, task, task.agent))) return task.agent
    return findAgent(await pool.list(task.project_id), task.agent)?.definition?.base ?? task.agent
  }

  async #offer(task: NextTask): Promise<void> {
    const { sql, workers, boss, evict } = this.deps
    const needed = await this.#needed(task)
    const able = workers().filter((worker) => worker.status === 'up' && offers(worker, task, needed))
    if (able.length === 0) return this.#explain(task, `No worker that is up has ${needed}. Start one that has it.`)
    if (task.has_worktree) await evict(task.chat_id)
    await boss()?.send(offerQueue(needed), { chat: task.chat_id, agent: task.agent } satisfies ChatOffer, {
      singletonKey: task.chat_id,
      priority: Number(task.is_child),
    })
    await wakeWorkers(sql)
    if (!able.some(hasRoom)) await this.#explain(task, `Every worker that has ${needed} is at its capacity.`)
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

function offers({ agents }: WorkerRow, task: Placed, agent: string): boolean {
  return task.kind === 'command' || agents.some(({ name }) => name === agent)
}

function hasRoom({ status, busy, capacity }: WorkerRow): boolean {
  return status === 'up' && busy < capacity
}
