import { withholdRecalled } from '../entries/withhold.ts'
import type { Memory } from '../memory.ts'
import type { Hit, RecallRequest } from '../recall/recall.ts'
import { Forks } from '../search/copies.ts'
import { FIRST_HAND } from '../search/sources.ts'
import type { LayerContext } from './layer.ts'
import { readOutdated } from './learned.ts'

const PROMPT_HITS = 8
const CATCH_UP_MS = 50

/** What settles the matches of a message. */
export type SentMessage = Pick<
  LayerContext,
  'projectId' | 'chatId' | 'agent' | 'text' | 'conversationId' | 'inGroup' | 'userId' | 'projects'
>

type Query = (request: Omit<RecallRequest, 'nearest'>) => Promise<Hit[]>

/** Finds the texts that bear on a turn's message. */
export class PromptRecall {
  readonly #forks: Forks
  #ahead: { key: string; until: number; hits: Promise<Hit[]> } | undefined

  constructor(
    private readonly memory: Memory,
    private readonly query: Query,
  ) {
    this.#forks = new Forks(memory.sql)
  }

  /** Searches while the message commits. A turn that has to wait, or that follows a write to memory, searches again. */
  begin(message: SentMessage): void {
    const hits = this.#search(message)
    // The message may be refused, and then nobody waits for this.
    hits.catch(() => {})
    this.#ahead = { key: keyOf(message), until: performance.now() + this.memory.config.recall_timeout, hits }
  }

  afterWrite(): void {
    this.#ahead = undefined
  }

  async find(context: LayerContext): Promise<Hit[]> {
    const { memory } = this
    const { projectId, isNewSession } = context
    if (isNewSession) await memory.indexer.catchUp(CATCH_UP_MS)
    const hits = await ((!isNewSession && this.#takeAhead(context)) || this.#search(context))
    if (hits.length === 0) return hits
    const outdated = await memory.cached(`outdated ${projectId}`, () => readOutdated(memory, projectId))
    // A notice, such as that of a fork or an apply, tells another chat nothing.
    const current = hits.filter(({ id, speaker }) => !outdated.has(id) && speaker !== 'system')
    return withholdRecalled(memory.sql, await memory.retractions(projectId), current)
  }

  #takeAhead(message: SentMessage): Promise<Hit[]> | null {
    const ahead = this.#ahead
    if (ahead?.key !== keyOf(message)) return null
    this.#ahead = undefined
    return performance.now() < ahead.until ? ahead.hits : null
  }

  async #search({
    projectId,
    chatId,
    agent,
    text,
    conversationId,
    inGroup,
    userId,
    projects,
  }: SentMessage): Promise<Hit[]> {
    return this.query({
      sources: FIRST_HAND,
      query: text,
      viewer: { projectId, agent, conversationId, inGroup, userId, projects },
      limit: PROMPT_HITS,
      effort: 'prompt',
      exceptChat: chatId,
      isFork: await this.#forks.has(chatId),
      now: this.memory.now(),
    })
  }
}

function keyOf({ projectId, chatId, agent, text, conversationId, inGroup, userId, projects }: SentMessage): string {
  return JSON.stringify([projectId, chatId, agent, text, conversationId, inGroup, userId, projects])
}
