import { once } from 'node:events'
import { Worker } from 'node:worker_threads'
import { messageOf, TenutoError, within } from '@tenuto/contracts'

/** For one batch of texts, which a sound pattern reads in a few milliseconds. */
export const PATTERN_MS = 3000

/** On such a line, as in a minified file, even `\w+_id` takes too long. */
const LONG_LINE = 10_000

const THREAD = `
  const { parentPort, workerData: { pattern, progress } } = require('node:worker_threads')
  const spanOf = (text, at) => {
    Atomics.store(progress, 0, at)
    const found = text === null ? null : pattern.exec(text)
    return found && { start: found.index, length: found[0].length }
  }
  parentPort.on('message', (texts) => parentPort.postMessage(texts.map(spanOf)))
  parentPort.postMessage([])`

export interface Span {
  start: number
  length: number
}

/** JavaScript's syntax, in which `^` and `$` match at each line. A leading `(?i)` ignores letter case. */
export function compile(pattern: string): RegExp {
  const source = pattern.replace(/^\(\?i\)/, '')
  const flags = source === pattern ? 'm' : 'mi'
  if (source === '') throw new TenutoError('invalid_request', 'Give a regular expression to search for.')
  try {
    // The Unicode mode knows \p{…}, but refuses everyday escapes such as \-.
    return new RegExp(source, /\\[pP]\{|\\u\{|\p{Extended_Pictographic}/u.test(source) ? `${flags}u` : flags)
  } catch (error) {
    const why = messageOf(error).split(': ').at(-1)
    const message = `That is not a regular expression (${why}). Put \\ before a sign such as ( or [ to match it.`
    throw new TenutoError('invalid_request', message)
  }
}

/**
 * A pattern can backtrack for ever. Neither the embedded database nor the daemon's thread could be interrupted in
 * that, so it runs in a thread of its own, which `close` ends.
 */
export class Matcher {
  /** A text was passed over, because the pattern was too slow on a very long line of it. */
  hasSkipped = false
  /** The place of the text that the thread is reading. */
  readonly #progress = new Int32Array(new SharedArrayBuffer(4))
  #thread: Worker | undefined

  constructor(private readonly pattern: RegExp) {}

  /** The first match in each text. One call at a time. */
  async find(texts: (string | null)[], signal: AbortSignal): Promise<(Span | null)[]> {
    if (texts.length === 0) return []
    const spans = await this.#run(texts)
    if (spans) return spans
    await this.close()
    const at = Atomics.load(this.#progress, 0)
    if (!texts[at]?.split('\n').some((line) => line.length > LONG_LINE)) {
      const message = 'That pattern takes too long to match. Use a simpler one, with no repeat inside a repeat.'
      throw new TenutoError('invalid_request', message)
    }
    this.hasSkipped = true
    return signal.aborted ? [] : this.find(texts.with(at, null), signal)
  }

  async close(): Promise<void> {
    await this.#thread?.terminate()
    this.#thread = undefined
  }

  /** Null if the time ran out, or the pattern's stack did. */
  async #run(texts: (string | null)[]): Promise<(Span | null)[] | null> {
    if (!this.#thread) {
      const workerData = { pattern: this.pattern, progress: this.#progress }
      this.#thread = new Worker(THREAD, { eval: true, workerData, execArgv: [] })
      await once(this.#thread, 'message')
    }
    this.#thread.postMessage(texts)
    const answer = once(this.#thread, 'message').then(
      ([spans]) => spans,
      () => null,
    )
    return within(PATTERN_MS, answer, () => null)
  }
}
