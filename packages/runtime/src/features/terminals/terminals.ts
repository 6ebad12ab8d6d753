import { TenutoError, type Terminal, type TerminalSize } from '@tenuto/contracts'
import { newId } from '../../base/ids.ts'
import { noCommandsInAskMode } from '../../engine/tasks.ts'
import { type ChatRow, loadChat } from '../../store/chat-row.ts'
import type { Occupant } from '../../workspace/occupants.ts'
import type { Kernel } from '../feature.ts'
import { linkedTerminal, spawnTerminal, type TerminalProcess } from './process.ts'
import { RunningTerminal } from './terminal.ts'

export const MOST_IN_A_CHAT = 8
export const MOST_TERMINALS = 32

/** Every terminal, running or ended. They are in memory alone, so none outlives the daemon. */
export class Terminals implements Occupant {
  readonly #terminals = new Map<string, RunningTerminal>()

  constructor(private readonly deps: Kernel) {}

  async open(chatId: string, size: TerminalSize, user: string): Promise<Terminal> {
    const chat = await loadChat(this.deps.sql, chatId)
    if (chat.hidden) throw new TenutoError('invalid_state', 'Open a terminal in a chat of your own.')
    if (chat.access === 'read_only') throw noCommandsInAskMode()
    const { child, env } = await this.#start(chat, user)
    const number = Math.max(0, ...this.list(chatId).map((each) => each.number)) + 1
    try {
      this.#makeRoom(this.#of(chatId), MOST_IN_A_CHAT, 'A chat')
      this.#makeRoom([...this.#terminals.values()], MOST_TERMINALS, 'Tenuto')
    } catch (error) {
      child.output.resume()
      await child.end()
      throw error
    }
    const info: Terminal = {
      id: newId(),
      chat_id: chatId,
      number,
      status: 'running',
      exit_code: null,
      created_at: new Date().toISOString(),
    }
    this.#terminals.set(info.id, new RunningTerminal(info, child, { ...size, env }, () => this.#stageEdits(chatId)))
    return info
  }

  list(chatId: string): Terminal[] {
    return this.#of(chatId).map(({ info }) => info)
  }

  get(id: string): RunningTerminal {
    const terminal = this.#terminals.get(id)
    if (!terminal) throw new TenutoError('not_found', 'That terminal is gone: it was closed, or Tenuto was restarted.')
    return terminal
  }

  async close(id: string): Promise<void> {
    const terminal = this.get(id)
    await terminal.end('Closed')
    this.#terminals.delete(id)
    this.#stageEdits(terminal.info.chat_id)
  }

  isRunning(chatId: string): boolean {
    return this.list(chatId).some(({ status }) => status === 'running')
  }

  async stop(chatId: string): Promise<void> {
    const reason = "The chat's worktree was put away or moved to another host, with its files. Open a new terminal."
    await Promise.all(this.#of(chatId).map((terminal) => terminal.end(reason)))
  }

  async stopAll(): Promise<void> {
    await Promise.all([...this.#terminals.values()].map((terminal) => terminal.end('Tenuto was stopped')))
  }

  async forget(chatId: string): Promise<void> {
    await this.stop(chatId)
    for (const { id } of this.list(chatId)) this.#terminals.delete(id)
  }

  /** Where the chat's next turn will run, so that the terminal outlives it. */
  async #start(chat: ChatRow, user: string): Promise<{ child: TerminalProcess; env: Record<string, string> }> {
    const { holders, previews } = this.deps
    if (holders && (await holders.place(chat))) {
      const { answer, link } = await holders.edit(chat.id, 'openTerminal', { user })
      return { child: linkedTerminal(link), env: answer.env }
    }
    const place = await previews.open(chat.id)
    return { child: spawnTerminal(this.deps, place, user), env: place.env }
  }

  #of(chatId: string): RunningTerminal[] {
    return [...this.#terminals.values()].filter(({ info }) => info.chat_id === chatId)
  }

  /** The oldest that has ended gives way. */
  #makeRoom(terminals: RunningTerminal[], most: number, holder: string): void {
    if (terminals.length < most) return
    const ended = terminals.find(({ info }) => info.status === 'ended')
    if (!ended) throw new TenutoError('too_large', `${holder} can have ${most} terminals. Close one first.`)
    this.#terminals.delete(ended.info.id)
  }

  /** So that what was typed shows among the changes without anybody asking. */
  #stageEdits(chatId: string): void {
    const { stages, logger } = this.deps
    stages
      .readFresh(chatId)
      .catch((err: unknown) => logger.debug({ err, chat: chatId }, "could not stage a terminal's edits"))
  }
}
