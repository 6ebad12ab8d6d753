import { once } from 'node:events'
import { Worker } from 'node:worker_threads'
import { messageOf, TenutoError, within } from '@tenuto/contracts'

/** For one batch of texts, which a sound pattern reads in a few milliseconds. */
export const PATTERN_MS = 3000

const THREAD = `
  const { parentPort, workerData: pattern } = require('node:worker_threads')
  const spanOf = (found) => found && { start: found.index, length: found[0].length }
  parentPort.on('message', (texts) => parentPort.postMessage(texts.map((text) => spanOf(pattern.exec(text)))))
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
  readonly #thread: Worker
  readonly #started: Promise<unknown>

  constructor(pattern: RegExp) {
    this.#thread = new Worker(THREAD, { eval: true, workerData: pattern, execArgv: [] })
    this.#started = once(this.#thread, 'message')
    this.#started.catch(() => {})
  }

  /** The first match in each text. One call at a time. */
  async find(texts: string[]): Promise<(Span | null)[]> {
    await this.#started
    this.#thread.postMessage(texts)
    const answer = await within(
      PATTERN_MS,
      once(this.#thread, 'message').catch(() => null),
      () => null,
    )
    if (answer) return answer[0]
    const message = 'That pattern takes too long to match. Use a simpler one, with no repeat inside a repeat.'
    throw new TenutoError('invalid_request', message)
  }

  async close(): Promise<void> {
    await this.#thread.terminate()
  }
}
