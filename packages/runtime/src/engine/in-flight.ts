import { type TaskKind, TenutoError } from '@tenuto/contracts'

/** A task's hold on its chat. */
export interface Flight {
  taskId: string
  kind: TaskKind
  stop: AbortController
  /** The agent is done and only the record is left to write, so whoever wants the chat can wait for it. */
  finishing: boolean
  /** It has sub-agents at work, and counts against no limit meanwhile. */
  waiting: boolean
}

interface Slot {
  flight: Flight | null
  freed: Promise<void>
}

/** Who holds each chat: one task, or one operation on its worktree. */
export class InFlight {
  readonly #slots = new Map<string, Slot>()

  constructor(private readonly onFreed: () => void) {}

  flights(): Flight[] {
    return [...this.#slots.values()].flatMap((slot) => slot.flight ?? [])
  }

  isHeld(chatId: string): boolean {
    return this.#slots.has(chatId)
  }

  /** The chat must be free. */
  async hold<Result>(chatId: string, flight: Flight | null, work: () => Promise<Result>): Promise<Result> {
    let free = (): void => {}
    const freed = new Promise<void>((resolve) => {
      free = resolve
    })
    this.#slots.set(chatId, { flight, freed })
    try {
      return await work()
    } finally {
      this.#slots.delete(chatId)
      free()
      this.onFreed()
    }
  }

  async exclusive<Result>(chatId: string, work: () => Promise<Result>): Promise<Result> {
    for (let slot = this.#slots.get(chatId); slot; slot = this.#slots.get(chatId)) {
      if (slot.flight && !slot.flight.finishing) throw turnRunning()
      await slot.freed
    }
    return this.hold(chatId, null, work)
  }

  /** Stops the chat's task, if it has one, and resolves when the chat is free. */
  async interrupt(chatId: string, reason: TenutoError): Promise<void> {
    const slot = this.#slots.get(chatId)
    slot?.flight?.stop.abort(reason)
    await slot?.freed
  }

  async allFreed(): Promise<void> {
    while (this.#slots.size > 0) await Promise.all([...this.#slots.values()].map((slot) => slot.freed))
  }
}

export function turnRunning(): TenutoError {
  return new TenutoError('turn_running', 'An agent is working in this chat. Wait for its turn to end, or stop it.')
}
