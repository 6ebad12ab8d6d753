import { setTimeout as sleep } from 'node:timers/promises'

export const WORKERS = 4
export const QUEUE = 64

/** Neither function may reject. */
interface Job {
  run(signal: AbortSignal): Promise<void>
  drop(reason: string): Promise<void>
}

/** Runs async hooks a few at a time. What finds no room is dropped, so a slow hook can never hold anything up. */
export class Observers {
  readonly #waiting: Job[] = []
  readonly #workers = new Set<Promise<void>>()
  readonly #stopped = new AbortController()

  add(job: Job): void {
    if (this.#stopped.signal.aborted) void job.drop('Tenuto was stopping')
    else if (this.#workers.size < WORKERS) this.#start(job)
    else if (this.#waiting.length < QUEUE) this.#waiting.push(job)
    else void job.drop(`${QUEUE} runs were already waiting`)
  }

  /** Gives the queue `ms` to empty, then stops and drops what is left. */
  async drain(ms: number): Promise<void> {
    await Promise.race([this.#idle(), sleep(ms, undefined, { ref: false })])
    this.#stopped.abort()
    await Promise.all([...this.#waiting.splice(0).map((job) => job.drop('Tenuto was stopping')), this.#idle()])
  }

  #start(job: Job): void {
    const worker = job.run(this.#stopped.signal).finally(() => {
      this.#workers.delete(worker)
      const next = this.#waiting.shift()
      if (next) this.#start(next)
    })
    this.#workers.add(worker)
  }

  async #idle(): Promise<void> {
    while (this.#workers.size > 0) await Promise.all(this.#workers)
  }
}
