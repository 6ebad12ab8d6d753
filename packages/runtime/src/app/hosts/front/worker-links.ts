import { randomUUID } from 'node:crypto'
import type { Duplex } from 'node:stream'
import { AwakeTimer, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Answered, AnswerOf, CallName, InputOf } from '../../../workspace/holders.ts'
import { adoptLink, type Call, LINKS_CHANNEL, type LinkWanted, type Reply, readLine, writeLine } from '../link.ts'
import { type Hold, TICK_MS } from '../protocol.ts'

const CONNECT_MS = 20_000

/** The front's calls to workers. None outlasts the hold that it was made under. */
export class WorkerLinks {
  readonly #wanted = new Map<string, Hold & { settle(link: Duplex | null): void }>()
  readonly #open = new Map<Duplex, Hold>()

  constructor(private readonly sql: Sql) {}

  /** Throws what the worker threw, or `worker_lost`. */
  async call<Name extends CallName>(
    hold: Hold,
    name: Name,
    input: InputOf<Name>,
    signal?: AbortSignal,
  ): Promise<Answered<AnswerOf<Name>>> {
    const link = await this.#connect(hold)
    const abandon = (): void => void link.destroy()
    signal?.addEventListener('abort', abandon)
    if (signal?.aborted) abandon()
    writeLine(link, { name, input } satisfies Call)
    const reply = await readLine<Reply>(link).finally(() => signal?.removeEventListener('abort', abandon))
    if (reply && !reply.error) return { answer: reply.answer as AnswerOf<Name>, link }
    link.destroy()
    signal?.throwIfAborted()
    throw reply?.error ? new TenutoError(reply.error.code, reply.error.message) : workerLost()
  }

  /** For a socket that a worker has opened. */
  accept(id: string, link: Duplex): void {
    const wanted = this.#wanted.get(id)
    this.#wanted.delete(id)
    adoptLink(link)
    if (!wanted) return void link.destroy()
    this.#open.set(link, wanted)
    link.once('close', () => this.#open.delete(link))
    wanted.settle(link)
  }

  holds(): Hold[] {
    return [...this.#wanted.values(), ...this.#open.values()]
  }

  close(which: (hold: Hold) => boolean): void {
    for (const wanted of this.#wanted.values()) if (which(wanted)) wanted.settle(null)
    for (const [link, hold] of this.#open) if (which(hold)) link.destroy()
  }

  async #connect({ chat, fence }: Hold): Promise<Duplex> {
    const id = randomUUID()
    const opened = new Promise<Duplex | null>((settle) => this.#wanted.set(id, { chat, fence, settle }))
    const payload = JSON.stringify({ id, chat, fence } satisfies LinkWanted)
    // A notification that fails or is lost is made up for by the next.
    const ask = (): void => void this.sql.notify(LINKS_CHANNEL, payload).catch(() => {})
    const asking = setInterval(ask, TICK_MS)
    const timer = new AwakeTimer(CONNECT_MS, () => this.#wanted.get(id)?.settle(null))
    ask()
    const link = await opened
    clearInterval(asking)
    timer.clear()
    this.#wanted.delete(id)
    if (!link) throw workerLost()
    return link
  }
}

export function workerLost(): TenutoError {
  return new TenutoError('worker_lost', 'The worker that has this chat does not answer. Try again in a moment.')
}
