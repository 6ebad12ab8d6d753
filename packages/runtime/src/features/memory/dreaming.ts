import type { DreamRequest, DreamTriggered } from '@tenuto/contracts'
import type { Jobs, Queue } from '@tenuto/db'
import { beginDream, failDreams, type Memory, type MemoryModel, rollUp, runDream } from '@tenuto/memory'

type Work = { project_id: string } | { dream_id: string }

/** Checks the gates on a timer, after a chat goes idle, and on demand. With no model it holds no timer and sends no job. */
export class Dreaming {
  readonly #memory: Memory
  readonly #queue: Queue<Work> | null
  #timer: NodeJS.Timeout | undefined

  constructor(memory: Memory, jobs: Jobs, model: MemoryModel | null) {
    this.#memory = memory
    this.#queue =
      model &&
      jobs.define<Work>({
        name: 'memory-dream',
        // The next check is the retry.
        retries: 0,
        run: (work, signal) =>
          'dream_id' in work
            ? runDream(memory, model, work.dream_id, signal)
            : this.#check(work.project_id, model, signal),
      })
  }

  /** Only the daemon that serves the API dreams, so a dream that is running now lost its runner. */
  async start(): Promise<void> {
    const memory = this.#memory
    await failDreams(memory, memory.sql`true`, 'Tenuto stopped during this dream.')
    if (!this.#queue) return
    const checkAll = (): Promise<void> =>
      this.#checkAll().catch((err: unknown) => memory.logger.warn({ err }, 'could not check for dreams'))
    this.#timer = setInterval(checkAll, memory.config.dreams.check_every).unref()
  }

  stop(): void {
    clearInterval(this.#timer)
  }

  async trigger(request: DreamRequest): Promise<DreamTriggered> {
    const memory = this.#memory
    const answer = await beginDream(memory, request)
    const { dream_id } = answer
    if (dream_id) {
      await this.#queue?.send(dream_id, { dream_id }).catch(async (error: unknown) => {
        await failDreams(memory, memory.sql`id = ${dream_id}`, 'It could not be started.')
        throw error
      })
    }
    return answer
  }

  async afterTask(taskId: string): Promise<void> {
    if (!this.#queue) return
    const [chat] = await this.#memory.sql<{ project_id: string }[]>`
      select project_id from tasks join chats on chats.id = chat_id where tasks.id = ${taskId} and kind = 'turn' and not hidden`
    if (chat)
      await this.#queue.send(chat.project_id, chat, new Date(Date.now() + this.#memory.config.dreams.idle_after))
  }

  async #checkAll(): Promise<void> {
    for (const project of await this.#memory.sql<{ project_id: string }[]>`select id as project_id from projects`) {
      await this.#queue?.send(project.project_id, project)
    }
  }

  /** The journal rolls up whether or not the gates let a dream through. */
  async #check(projectId: string, model: MemoryModel, signal: AbortSignal): Promise<void> {
    const memory = this.#memory
    if ((await memory.sql`select from projects where id = ${projectId}`).length === 0) return
    const { triggered } = await this.trigger({ project_id: projectId })
    if (triggered) return
    await rollUp({ memory, projectId, model, signal }).catch((err: unknown) =>
      memory.logger.warn({ err, project: projectId }, 'could not roll up the journal'),
    )
  }
}
