import { type HookResult, TenutoError, within } from '@tenuto/contracts'
import { type Hook, inOrder, type Payload } from './hook.ts'
import { type HookHost, runHook } from './run-hook.ts'

export const MOST_DEPTH = 3
const DRAIN_MS = 10_000
const TOO_DEEP = `hooks may nest only ${MOST_DEPTH} deep`

export interface RecordedRun extends HookResult {
  hook: Hook
  payload: Payload
}

interface Dependencies extends HookHost {
  /** It must not reject. */
  record(run: RecordedRun): Promise<void>
  /** The fields that follow from a payload's others, and so change with a patch. */
  derive?(payload: Payload): Promise<object>
}

export const WORKERS = 4
export const QUEUE = 64

/** Neither function may reject. */
interface Job {
  run(signal: AbortSignal): Promise<void>
  drop(reason: string): Promise<void>
}

/** Takes an event through the hooks that match it. */
export class HookEngine {
  readonly #observers = new Observers()

  constructor(private readonly deps: Dependencies) {}

  /** Gives the patched payload, which is what observers then see. Throws `hook_denied` or `hook_failed`. */
  async dispatch(matching: Hook[], given: Payload, signal?: AbortSignal): Promise<Payload> {
    const payload = { ...given, ...(await this.deps.derive?.(given)) }
    let stop: TenutoError | null = null
    const hooks = inOrder(matching)
    for (const hook of hooks.filter(({ mode }) => mode === 'sync')) {
      if (stop) await this.#pass(hook, payload, 'skipped', `the hook "${stop.details.hook}" stopped the chain`)
      else stop = await this.#decide(hook, payload, signal)
    }
    for (const hook of hooks.filter(({ mode }) => mode === 'async')) this.#observe(hook, payload)
    if (stop) throw stop
    return payload
  }

  drain(ms: number = DRAIN_MS): Promise<void> {
    return this.#observers.drain(ms)
  }

  /** Patches `payload` in place, and gives the error that stops the operation, if any. */
  async #decide(hook: Hook, payload: Payload, signal?: AbortSignal): Promise<TenutoError | null> {
    const details = { hook: hook.name, event: payload.event }
    const failure = (reason: string | null): TenutoError => {
      const message = `The required hook "${hook.name}" failed at ${payload.event}: ${reason}. See \`tenuto hooks runs\`.`
      return new TenutoError('hook_failed', message, { details })
    }
    signal?.throwIfAborted()
    if (payload.depth >= MOST_DEPTH) {
      await this.#pass(hook, payload, 'skipped', TOO_DEEP)
      return hook.required ? failure(TOO_DEEP) : null
    }
    const { patch, isUnmet, ...result } = await runHook(this.deps, hook, payload, signal)
    await this.deps.record({ ...result, hook, payload })
    signal?.throwIfAborted()
    Object.assign(payload, patch)
    if ('input' in patch) Object.assign(payload, await this.deps.derive?.(payload))
    if (isUnmet) {
      const message = `The answer of the hook "${hook.name}" to ${payload.event} cannot be applied: ${result.reason}.`
      return new TenutoError('hook_failed', message, { details })
    }
    if (result.outcome === 'denied') {
      return new TenutoError('hook_denied', `The hook "${hook.name}" denied this: ${result.reason}`, { details })
    }
    return hook.required && result.outcome !== 'applied' ? failure(result.reason) : null
  }

  #observe(hook: Hook, payload: Payload): void {
    if (payload.depth >= MOST_DEPTH) return void this.#pass(hook, payload, 'skipped', TOO_DEEP)
    this.#observers.add({
      run: async (signal) => this.deps.record({ ...(await runHook(this.deps, hook, payload, signal)), hook, payload }),
      drop: (reason) => this.#pass(hook, payload, 'dropped', reason),
    })
  }

  #pass(hook: Hook, payload: Payload, outcome: 'skipped' | 'dropped', reason: string): Promise<void> {
    return this.deps.record({ hook, payload, outcome, reason, output: '', duration_ms: 0 })
  }
}

/** Runs async hooks a few at a time. What finds no room is dropped, so a slow hook can never hold anything up. */
class Observers {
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
    await within(ms, this.#idle())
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
