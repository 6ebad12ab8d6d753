import { type Logger, TenutoError } from '@tenuto/contracts'
import type { Reconciler } from '../../base/reconciler.ts'

/** Stores what came of a command. */
type Store = () => Promise<unknown>

interface Running {
  runId: string
  stop: AbortController
  ended: Promise<void>
}

/** The commands that runs have under way. They take long, so they work beside a run's passes, and store their results between two. */
export class RunningCommands {
  readonly #running = new Map<string, Running>()
  #isStopped = false

  constructor(
    private readonly reconciler: Pick<Reconciler, 'change' | 'wake'>,
    private readonly logger: Logger,
  ) {}

  has(runId: string, key?: string): boolean {
    return key ? this.#running.has(`${runId} ${key}`) : [...this.#running.values()].some((each) => each.runId === runId)
  }

  /** Resolves once it has ended, however. If its result is not stored, the next pass finds it lost. */
  start(runId: string, key: string, work: (signal: AbortSignal) => Promise<Store>): Promise<void> {
    const id = `${runId} ${key}`
    const stop = new AbortController()
    const finish = async (): Promise<void> => {
      if (this.#isStopped) return
      const store = await work(stop.signal)
      await this.reconciler.change(runId, async () => stop.signal.aborted || store())
    }
    const ended = finish()
      .catch((err: unknown) => stop.signal.aborted || this.logger.warn({ err, run: runId }, "lost a run's command"))
      .then(() => {
        this.#running.delete(id)
        this.reconciler.wake(runId)
      })
    this.#running.set(id, { runId, stop, ended })
    return ended
  }

  /** It does not wait, since a command's end waits for the pass that calls this. */
  end(runId: string): void {
    for (const each of this.#running.values()) {
      if (each.runId === runId) each.stop.abort(new TenutoError('invalid_state', 'The run has ended.'))
    }
  }

  async stop(): Promise<void> {
    this.#isStopped = true
    const all = [...this.#running.values()]
    for (const { stop } of all) stop.abort(new TenutoError('shutting_down', 'Tenuto is stopping.'))
    await Promise.all(all.map(({ ended }) => ended))
  }
}
