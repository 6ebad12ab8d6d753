const STEP_MS = 1000
/** A step that ends this much too late was slept through. */
const LATE_MS = 1000

/**
 * A timeout that counts only the time in which this process ran. A plain one fires the moment that a paused process
 * or a sleeping machine wakes, before whatever it waits for has had a chance. Use it for every limit that fails work.
 */
export class AwakeTimer {
  #left: number
  #countedTo = performance.now()
  #step: ReturnType<typeof setTimeout> | undefined
  #keepsAlive = true

  constructor(
    private readonly ms: number,
    private readonly onTimeout: () => void,
  ) {
    this.#left = ms
    this.#takeStep()
  }

  /** Counts from the beginning again, also after it has fired. */
  refresh(): void {
    this.#left = this.ms
    this.#countedTo = performance.now()
    if (this.#step === undefined) this.#takeStep()
  }

  clear(): void {
    clearTimeout(this.#step)
    this.#step = undefined
  }

  /** Lets the process exit meanwhile. */
  unref(): this {
    this.#keepsAlive = false
    this.#step?.unref()
    return this
  }

  #takeStep(): void {
    const length = Math.min(this.#left, STEP_MS)
    const due = performance.now() + length
    this.#step = setTimeout(() => this.#count(due), length)
    if (!this.#keepsAlive) this.#step.unref()
  }

  #count(due: number): void {
    const now = performance.now()
    if (now - due < LATE_MS) this.#left -= now - this.#countedTo
    this.#countedTo = now
    this.#step = undefined
    if (this.#left > 0) this.#takeStep()
    else this.onTimeout()
  }
}

/** `AbortSignal.timeout` on an `AwakeTimer`. It runs to its end, so a long limit should use `withTimeout`. */
export function awakeTimeout(ms: number): AbortSignal {
  const controller = new AbortController()
  abortAfter(ms, controller)
  return controller.signal
}

/** Gives `work` such a signal, whose timer ends with the work. */
export async function withTimeout<Result>(
  ms: number,
  work: (timeout: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController()
  const timer = abortAfter(ms, controller)
  try {
    return await work(controller.signal)
  } finally {
    timer.clear()
  }
}

function abortAfter(ms: number, controller: AbortController): AwakeTimer {
  const reason = (): DOMException => new DOMException('The operation was aborted due to timeout', 'TimeoutError')
  return new AwakeTimer(ms, () => controller.abort(reason())).unref()
}

/** Waits for `work`, but for no more than `ms` awake. The work is not stopped. */
export function within(ms: number, work: Promise<unknown>): Promise<unknown>
/** The same, and gives what `work` gives, or else what `otherwise` gives or throws. */
export function within<Result>(ms: number, work: Promise<Result>, otherwise: () => Result): Promise<Result>
export async function within(ms: number, work: Promise<unknown>, otherwise?: () => unknown): Promise<unknown> {
  let timer: AwakeTimer | undefined
  const late = new Promise<void>((resolve) => {
    timer = new AwakeTimer(ms, resolve)
  })
  try {
    return await Promise.race([work, late.then(otherwise)])
  } finally {
    timer?.clear()
  }
}
