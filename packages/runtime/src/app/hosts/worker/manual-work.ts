import type { Duplex } from 'node:stream'
import { hasCode, messageOf, TenutoError } from '@tenuto/contracts'
import { KeyedQueue } from '../../../base/keyed-queue.ts'
import { readIn, saveIn } from '../../../features/files/chat-files.ts'
import { spawnTerminal } from '../../../features/terminals/process.ts'
import type { Core } from '../../../store/core.ts'
import type { AnswerOf, CallName, InputOf } from '../../../workspace/holders.ts'
import type { Workplace } from '../../../workspace/worktrees.ts'
import { adoptLink, type Call, type LinkWanted, type Reply, readLine, whenClosed, writeLine } from '../link.ts'
import { HOST_PATHS } from '../protocol.ts'
import type { FrontLink } from './front-link.ts'
import type { Holds } from './holds.ts'
import { type RelayedTerminal, relayTerminal } from './terminal-relay.ts'
import type { WorkerWorktrees } from './worker-worktrees.ts'

interface Dependencies extends Pick<Core, 'home' | 'logger' | 'sandbox'> {
  distDir: string
  front: FrontLink
  holds: Holds
  worktrees: WorkerWorktrees
  /** Opens a socket to a path of the front's. */
  connect(path: string): Duplex
  /** A hold may now be given up. */
  onSettled(): void
}

/** What a person does in a chat's worktree here. */
interface Work {
  terminals: Set<RelayedTerminal>
  /** Calls that are being answered. */
  calls: number
  /** Counts what may have changed files, and how much of that is in the chat's stage. */
  edits: number
  staged: number
  settling: Promise<void> | null
}

type Handlers = { [Name in CallName]: (input: InputOf<Name>) => Promise<AnswerOf<Name>> }

/** Answers the front's calls, and keeps a chat here for as long as it has terminals or edits that are not staged. */
export class ManualWork {
  readonly #chats = new Map<string, Work>()
  readonly #saves = new KeyedQueue()

  constructor(private readonly deps: Dependencies) {}

  /** For a notification of the front's, which every worker gets. */
  hear(payload: string): void {
    const { id, chat, fence }: LinkWanted = JSON.parse(payload)
    if (this.deps.holds.fenceOf(chat) !== fence) return
    void this.#serve(chat, adoptLink(this.deps.connect(`${HOST_PATHS.link}?id=${id}`)))
  }

  isInUse(chatId: string): boolean {
    const work = this.#chats.get(chatId)
    return work !== undefined && work.terminals.size + work.calls > 0
  }

  /** Whether the chat's hold can end with nothing lost. If not, its terminals are ended and its edits staged meanwhile. */
  letGo(chatId: string, reason: string): boolean {
    const work = this.#chats.get(chatId)
    if (!work || (!this.isInUse(chatId) && work.staged === work.edits)) return true
    void this.#settle(chatId, work, reason)
    return false
  }

  async stop(reason: string): Promise<void> {
    await Promise.all([...this.#chats].map(([chatId, work]) => this.#settle(chatId, work, reason)))
  }

  /** When the hold has ended. */
  async drop(chatId: string): Promise<void> {
    const terminals = this.#chats.get(chatId)?.terminals ?? []
    this.#chats.delete(chatId)
    await Promise.all([...terminals].map((terminal) => terminal.end('The chat has left this worker.')))
  }

  async #serve(chatId: string, link: Duplex): Promise<void> {
    const work = this.#chats.get(chatId) ?? { terminals: new Set(), calls: 0, edits: 0, staged: 0, settling: null }
    this.#chats.set(chatId, work)
    work.calls++
    try {
      const call = await readLine<Call>(link)
      if (!call) return
      // The front sends nothing more until it has the answer, and a link's end shows only while it is read.
      link.resume()
      const handle = this.#handlers(chatId, work, link)[call.name] as (input: unknown) => Promise<unknown>
      writeLine(link, { answer: await handle(call.input) } satisfies Reply)
    } catch (error) {
      const code = error instanceof TenutoError ? error.code : 'internal'
      writeLine(link, { error: { code, message: messageOf(error) } } satisfies Reply)
    } finally {
      work.calls--
    }
  }

  #handlers(chatId: string, work: Work, link: Duplex): Handlers {
    const { home, worktrees } = this.deps
    const ifReady = async <Answer>(use: (place: Workplace) => Answer | Promise<Answer>): Promise<Answer | null> => {
      const place = await worktrees.openByHand(chatId)
      return place && use(place)
    }
    return {
      prepare: () => worktrees.prepareByHand(chatId, whenClosed(link)).then(() => true),
      stageEdits: () => this.#stage(chatId, work).then(() => true),
      openTerminal: ({ user }) => ifReady((place) => this.#openTerminal(chatId, work, { ...place, user }, link)),
      readFile: ({ path }) => ifReady(({ cwd }) => readIn(cwd, home, path)),
      saveFile: (file) =>
        ifReady(({ cwd }) => this.#saves.run(chatId, () => saveIn(cwd, home, file)).finally(() => work.edits++)),
    }
  }

  #openTerminal(
    chatId: string,
    work: Work,
    place: Workplace & { user: string },
    link: Duplex,
  ): AnswerOf<'openTerminal'> {
    if (this.#chats.get(chatId) !== work) return null
    const terminal = relayTerminal(spawnTerminal(this.deps, place, place.user), link)
    work.terminals.add(terminal)
    void terminal.ended.then(() => {
      work.terminals.delete(terminal)
      work.edits++
      return this.#collect(chatId, work)
    })
    return { env: place.env }
  }

  async #stage(chatId: string, work: Work): Promise<void> {
    const { edits } = work
    if (await this.deps.worktrees.stageEdits(chatId)) work.staged = edits
  }

  async #settle(chatId: string, work: Work, reason: string): Promise<void> {
    await Promise.all([...work.terminals].map((terminal) => terminal.end(reason)))
    await work.settling
    if (work.staged !== work.edits) await this.#collect(chatId, work)
  }

  /** The front gives out the chat's slot, so it is asked to ask. During a turn that is left for later. */
  #collect(chatId: string, work: Work): Promise<void> {
    const { front, holds, logger, onSettled } = this.deps
    const collect = async (): Promise<void> => {
      try {
        await front.call(holds.of(chatId), HOST_PATHS.collect, {})
      } catch (err) {
        if (hasCode(err, 'turn_running') || this.#chats.get(chatId) !== work) return
        logger.warn({ err, chat: chatId }, 'the front did not take the edits made by hand')
        // If it refuses their commit too, this worker's store keeps that.
        await this.#stage(chatId, work).catch((err: unknown) => logger.error({ err }, 'could not stage hand edits'))
        work.staged = work.edits
      }
      if (work.staged === work.edits) onSettled()
    }
    work.settling ??= collect().finally(() => {
      work.settling = null
    })
    return work.settling
  }
}
