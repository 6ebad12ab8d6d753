import { type DreamRequest, type DreamTriggered, OWNER_ID } from '@tenuto/contracts'
import type { Jobs, Queue } from '@tenuto/db'
import { beginDream, failDreams, type Memory, type MemoryModel, rollUp, runDream } from '@tenuto/memory'

type Work = { project_id: string } | { dream_id: string; user_id?: string }

/** Checks the gates on a timer, after a chat goes idle, and on demand. With no model it sends no job. */
export class Dreaming {
  readonly #jobs: Queue<Work>
  #hasWaited = false

  constructor(
    private readonly memory: Memory,
    jobs: Jobs,
    modelFor: (userId: string) => MemoryModel,
  ) {
    this.#jobs = jobs.define<Work>({
      name: 'memory-dream',
      // The next check is the retry.
      retries: 0,
      run: (work, signal) =>
        'dream_id' in work
          ? runDream(memory, modelFor(work.user_id ?? OWNER_ID), work.dream_id, signal)
          : this.#check(work.project_id, modelFor(OWNER_ID), signal),
    })
  }

  get #queue(): Queue<Work> | null {
    const { model, agent } = this.memory.config
    return model || agent ? this.#jobs : null
  }

  /** Only the daemon that serves the API dreams, so a dream that is running now lost its runner. */
  async start(): Promise<void> {
    const memory = this.memory
    await failDreams(memory, memory.sql`true`, 'Tenuto stopped during this dream.')
  }

  async trigger(request: DreamRequest, user_id?: string): Promise<DreamTriggered> {
    const memory = this.memory
    const answer = await beginDream(memory, request)
    const { dream_id } = answer
    if (dream_id) {
      await this.#queue?.send(dream_id, { dream_id, user_id }).catch(async (error: unknown) => {
        await failDreams(memory, memory.sql`id = ${dream_id}`, 'It could not be started.')
        throw error
      })
    }
    return answer
  }

  async afterTurn(project_id: string): Promise<void> {
    await this.#queue?.send(project_id, { project_id }, new Date(Date.now() + this.memory.config.dreams.idle_after))
  }

  /** The first call, which is at start, only begins the wait. */
  async checkAll(): Promise<void> {
    const isDue = this.#hasWaited
    this.#hasWaited = true
    if (!isDue || !this.#queue) return
    for (const project of await this.memory.sql<{ project_id: string }[]>`select id as project_id from projects`) {
      await this.#queue?.send(project.project_id, project)
    }
  }

  /** The journal rolls up whether or not the gates let a dream through. */
  async #check(projectId: string, model: MemoryModel, signal: AbortSignal): Promise<void> {
    const memory = this.memory
    if ((await memory.sql`select from projects where id = ${projectId}`).length === 0) return
    const { triggered } = await this.trigger({ project_id: projectId })
    if (triggered) return
    await rollUp({ memory, projectId, model, signal }).catch((err: unknown) =>
      memory.logger.warn({ err, project: projectId }, 'could not roll up the journal'),
    )
  }
}
