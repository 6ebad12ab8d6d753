import { type MessageDelivery, type TaskKind, TenutoError } from '@tenuto/contracts'
import type { SlotOptions } from '../store/chat-host.ts'
import type { TurnSteering } from './queue/steering.ts'

const COMMAND_ENDED = 'The check or set-up was ended, because its chat was stopped, archived or deleted.'

/** A task's hold on its chat. */
export interface Flight {
  taskId: string
  kind: TaskKind
  /** Its agent's entry under `[limits]`. */
  limit: string | null
  stop: AbortController
  steering: TurnSteering
  /** Its worktree's set-up command is running, and its agent has had nothing yet. */
  inSetUp?: boolean
  /** The agent is done and only the record is left to write, so whoever wants the chat can wait for it. */
  finishing: boolean
  /** While it waits, it counts against neither `turns.max_parallel` nor `[limits]`. */
  waitsFor: 'children' | 'person' | null
  /** A running task waits for it. */
  isChild: boolean
}

interface Slot {
  flight: Flight | null
  runsCommand?: boolean
  freed: Promise<void>
}

/** Who holds each chat: one task, or one operation on its worktree. */
export class InFlight {
  readonly #slots = new Map<string, Slot>()
  /** The set-ups that hold a chat or wait for it. */
  readonly #commands = new Set<{ chatId: string; stop: AbortController }>()

  constructor(private readonly onFreed: () => void) {}

  flights(): Flight[] {
    return [...this.#slots.values()].flatMap((slot) => slot.flight ?? [])
  }

  isHeld(chatId: string): boolean {
    return this.#slots.has(chatId)
  }

  hasOperation(chatId: string): boolean {
    return this.#slots.get(chatId)?.flight === null
  }

  /** Tells each running task of the messages that steer or interrupt it. */
  makeWay(tasks: { id: string; chat_id: string; followers: MessageDelivery[] }[]): void {
    for (const { id, chat_id, followers } of tasks) {
      const flight = this.#slots.get(chat_id)?.flight
      if (flight?.taskId !== id) continue
      if (followers.includes('interrupt')) flight.stop.abort()
      else flight.steering.set(followers.includes('steer'))
    }
  }

  /** The chat must be free. */
  async hold<Result>(chatId: string, holder: Omit<Slot, 'freed'>, work: () => Promise<Result>): Promise<Result> {
    let free = (): void => {}
    const freed = new Promise<void>((resolve) => {
      free = resolve
    })
    this.#slots.set(chatId, { ...holder, freed })
    try {
      return await work()
    } finally {
      this.#slots.delete(chatId)
      free()
      this.onFreed()
    }
  }

  async exclusive<Result>(
    chatId: string,
    work: (signal: AbortSignal) => Promise<Result>,
    { runsCommand, ifCommandRuns }: SlotOptions = {},
  ): Promise<Result> {
    const command = { chatId, stop: new AbortController() }
    const { signal } = command.stop
    if (runsCommand) this.#commands.add(command)
    try {
      for (let slot = this.#slots.get(chatId); slot; slot = this.#slots.get(chatId)) {
        if (slot.flight?.inSetUp && ifCommandRuns === 'end') slot.flight.stop.abort()
        else if (slot.flight && !slot.flight.finishing) throw turnRunning()
        if (slot.runsCommand && ifCommandRuns instanceof TenutoError) throw ifCommandRuns
        if (ifCommandRuns === 'end') this.endCommand(chatId)
        await slot.freed
        signal.throwIfAborted()
      }
      return await this.hold(chatId, { flight: null, runsCommand }, () => work(signal))
    } finally {
      this.#commands.delete(command)
    }
  }

  /** Gives whether the chat had one. */
  endCommand(chatId: string): boolean {
    const own = [...this.#commands].filter((command) => command.chatId === chatId)
    for (const { stop } of own) stop.abort(new TenutoError('interrupted', COMMAND_ENDED))
    return own.length > 0
  }

  endCommands(reason: TenutoError): void {
    for (const { stop } of this.#commands) stop.abort(reason)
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
