import type { AgentEvent, ContextMessage, History, Replay, Room } from '@tenuto/agents'
import { Config, foldReply, messageOf, type Summary } from '@tenuto/contracts'
import { countToSummarise, type NewSummary, nextToCondense, runsOf, writeCondensed, writeLeaf } from './compaction.ts'
import { type Entry, entriesOf, type StoredMessage } from './entries.ts'
import { SummaryWriter, summaryRecord } from './summaries.ts'
import { type Block, fit, textBlock, viewOf } from './view.ts'
import { countToDrop, LEFT_OUT, windowMark } from './window.ts'

const PREAMBLE_SHARE = 0.15
const LEAVES_AT_ONCE = 4
export const MOST_PREAMBLES = 20

/** A chat at the start of a turn, as one agent reads it. */
export interface ContextState {
  reader: string
  /** Those that no other summary covers, oldest first. */
  summaries: Summary[]
  /** What Tenuto told the reader ahead of messages that are now summarised, oldest first. */
  preambles: string[]
  /** What no summary covers, oldest first. */
  earlier: Entry[]
  /** This turn's message. */
  request: Entry
  /** This turn's reply, still empty. */
  reply: StoredMessage
}

export interface ContextOutlet {
  emit(event: AgentEvent): void
  /** Commits the summary after all that was emitted. */
  save(made: NewSummary): Promise<void>
  /** Commits the replay of one step of this turn's reply, after all that was emitted. */
  keep(step: number, replay: Replay): Promise<void>
  /** Asked before a compaction that nobody asked for. */
  mayCompact?(): Promise<boolean>
}

/**
 * The built-in agent's history for one turn. Its steps are read back from the events that it emits, in the same way
 * as a later turn reads them from the transcript, so each request extends the one before and a provider's cache holds.
 */
export class ChatContext implements History {
  readonly #views = new WeakMap<Entry, Block>()
  /** Of this turn's reply, by step. */
  readonly #replays = new Map<number, Replay>()
  /** How many of `earlier`, `request` and the reply's steps have been summarised in this turn. */
  #covered = 0

  constructor(
    private readonly state: ContextState,
    private readonly outlet: ContextOutlet,
    private readonly settings: Config['compaction'] & { slides?: boolean } = Config.shape.compaction.parse(undefined),
  ) {}

  get threshold(): number {
    return this.settings.threshold
  }

  /** The agent's events must come through here. */
  emit(event: AgentEvent): void {
    this.state.reply.parts = foldReply(this.state.reply.parts, event)
    this.outlet.emit(event)
  }

  async assemble(room: Room): Promise<ContextMessage[]> {
    await this.#compact(room, false)
    return fit([...this.#opening(room), ...this.#fresh().map((entry) => this.#view(entry))], room.most)
  }

  keep(replay: Replay): Promise<void> {
    const step = entriesOf(this.state.reply).length - 1
    this.#replays.set(step, replay)
    return this.outlet.keep(step, replay)
  }

  compact(room: Room): Promise<boolean> {
    return this.#compact(room, true)
  }

  /** This is the one place where compaction happens, asked for or not. */
  async #compact(room: Room, onDemand: boolean): Promise<boolean> {
    const fresh = this.#fresh()
    const before = this.#opening(room).reduce((total, { tokens }) => total + tokens, 0)
    const sizes = fresh.map((entry) => this.#view(entry).tokens)
    const { slides, keep_messages: keep } = this.settings
    const count = slides
      ? countToDrop(sizes, before, room, onDemand)
      : countToSummarise(sizes, before, room, { onDemand, keep })
    const older = fresh.slice(0, count)
    const isNeeded = count > 0 || (!slides && before + sizes.reduce((a, b) => a + b, 0) > room.most)
    if (!isNeeded || (!onDemand && (await this.outlet.mayCompact?.()) === false)) return false
    if (slides) return this.#slide(older)
    const writer = new SummaryWriter(room)
    const known = new Set(this.state.summaries)
    try {
      await this.#summarise(older, room, writer)
      await this.#condense(room, writer)
    } finally {
      const made = this.state.summaries.filter((summary) => !known.has(summary))
      if (made.length > 0) this.#mark(made, fresh.length - this.#fresh().length, writer.failure)
    }
    return older.length > 0
  }

  async #summarise(older: Entry[], room: Room, writer: SummaryWriter): Promise<void> {
    const runs = runsOf(older, room)
    while (runs.length > 0) {
      const leaves = await Promise.all(runs.splice(0, LEAVES_AT_ONCE).map((run) => writeLeaf(run, room, writer)))
      for (const leaf of leaves) await this.#cover(leaf)
    }
  }

  async #slide(older: Entry[]): Promise<boolean> {
    await this.#cover(windowMark(older))
    const text = `The agent no longer reads ${older.length === 1 ? 'an earlier message' : `${older.length} earlier messages`}. The chat keeps every word.`
    this.emit({ type: 'notice', level: 'info', code: 'compacted', text })
    return true
  }

  async #cover(leaf: NewSummary): Promise<void> {
    await this.outlet.save(leaf)
    this.state.summaries.push(leaf.summary)
    this.state.preambles.push(...leaf.entries.flatMap(({ preamble }) => preamble ?? []))
    this.#covered += leaf.entries.length
  }

  async #condense(room: Room, writer: SummaryWriter): Promise<void> {
    const { summaries } = this.state
    for (let run = nextToCondense(summaries, room); run[0]; run = nextToCondense(summaries, room)) {
      const condensed = await writeCondensed(run, room, writer)
      await this.outlet.save(condensed)
      summaries.splice(summaries.indexOf(run[0]), run.length, condensed.summary)
    }
  }

  #mark(made: Summary[], count: number, failure: unknown): void {
    const what = count === 0 ? 'summaries were' : count === 1 ? 'message was' : 'messages were'
    const how = failure ? `cut short, as the model could not summarise: ${messageOf(failure)}` : 'summarised.'
    const text = `${count || 'The'} earlier ${what} ${how} The chat keeps every word.`
    const refs = { summary_ids: made.map(({ id }) => id).join(',') }
    this.emit({ type: 'notice', level: failure ? 'warning' : 'info', code: 'compacted', text, refs })
  }

  #fresh(): Entry[] {
    const { earlier, request, reply } = this.state
    const steps = entriesOf(reply)
      .filter(({ text, tools }) => text || tools.length > 0)
      .map((entry) => ({ ...entry, replay: this.#replays.get(entry.step) }))
    return [...earlier, request, ...steps].slice(this.#covered)
  }

  /** What stands for the summarised part. A turn that has outgrown its own message is shown that again, word for word. */
  #opening(room: Room): Block[] {
    const { summaries, earlier, request, reader } = this.state
    const asked = this.#covered > earlier.length ? [viewOf({ ...request, preamble: null }, reader)] : []
    const hasSlid = summaries.some(({ method }) => method === 'window')
    const records = hasSlid ? [LEFT_OUT] : summaries.map(summaryRecord)
    return [...this.#preambles(room), ...records.map((record) => textBlock(record)), ...asked]
  }

  /** The first holds what a session is told only once. Of the others, the newest that fit their share are kept. */
  #preambles(room: Room): Block[] {
    const [first, ...later] = this.state.preambles
    if (!first) return []
    const kept = [first]
    let left = room.comfortable * PREAMBLE_SHARE - textBlock(first).tokens
    for (const preamble of later.slice(-MOST_PREAMBLES).reverse()) {
      left -= textBlock(preamble).tokens
      if (left >= 0) kept.splice(1, 0, preamble)
    }
    return [textBlock(kept.join('\n\n'))]
  }

  #view(entry: Entry): Block {
    const view = this.#views.get(entry) ?? viewOf(entry, this.state.reader)
    this.#views.set(entry, view)
    return view
  }
}
