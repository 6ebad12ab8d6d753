import { HOUR_MS, type Logger, type MemoryConfig, type MemoryHealth, type MemorySearch } from '@tenuto/contracts'
import { type Database, inTransaction, LOCKS, type Sql } from '@tenuto/db'
import type { Writing } from './entries/decisions.ts'
import { type Retraction, readRetractions } from './entries/retractions.ts'
import { withholdRecalled } from './entries/withhold.ts'
import { ExactSearch, type Found } from './exact/exact-search.ts'
import { updateDays } from './journal/days.ts'
import { assemble, type Briefing } from './layers/assemble.ts'
import { authoredLayers } from './layers/authored.ts'
import { builtInLayers, isRoutine } from './layers/built-in.ts'
import { configuredLayers } from './layers/configured.ts'
import type { Layer, LayerContext } from './layers/layer.ts'
import { learnedLayers } from './layers/learned.ts'
import { memoLayers } from './layers/memo.ts'
import { PromptRecall, type SentMessage } from './layers/prompt-recall.ts'
import { ActiveProvider, type ProviderOptions } from './providers/active.ts'
import type { Reader } from './readers.ts'
import type { Hit, RecallRequest } from './recall/recall.ts'
import { unsynced } from './rows.ts'
import { queueEverything } from './search/backlog.ts'
import { countStored, ownFigures } from './search/counts.ts'
import type { Embedder } from './search/embedding.ts'
import { Indexer } from './search/indexer.ts'
import { type RecallRecord, recordRecall, trimRecalls } from './search/signals.ts'
import { BACKLOG_CHANNEL } from './search/sources.ts'
import { countPending, Vectors } from './search/vectors.ts'
import { applyPendingCurations } from './workspace/curation.ts'
import type { Workspace } from './workspace/workspace.ts'

const CATCH_UP_MS = 300
/** The cosine under which a text is not found by meaning, unless the settings or the model give one for prompts. */
const LEAST_SIMILARITY = { search: 0.1, prompt: 0.7 }
const MOST_CACHED = 200
const TRIM_EVERY_MS = HOUR_MS

export interface MemoryOptions extends ProviderOptions {
  database: Database
  /** The real path of one that the settings name. */
  locate?(path: string): string
  /** Gives another only when its settings have changed. */
  embedder?(): Embedder | undefined
  workspace?: Workspace
  /** Whether anybody but the first admin has a project. */
  isShared?(projectId: string): boolean
  now?(): Date
}

export type Search = Omit<RecallRequest, 'effort' | 'now' | 'nearest'>
type Asker = Pick<RecallRecord, 'kind' | 'chatId' | 'taskId'>

/** The engine's living parts: the write lock, the indexer, the vectors and the layers. */
export class Memory {
  readonly sql: Sql
  readonly now: () => Date
  readonly indexer: Indexer
  readonly config: MemoryConfig
  readonly logger: Logger
  readonly workspace: Workspace | undefined
  readonly #cache = new Map<string, Promise<unknown>>()
  #settling: Promise<void> = Promise.resolve()
  readonly #stop = new AbortController()
  #embedding: { by: Embedder; vectors: Vectors; replaced: AbortController } | undefined
  readonly #promptRecall: PromptRecall
  readonly #provider: ActiveProvider
  readonly #exact: ExactSearch
  readonly #addedLayers: Layer[] = []
  #unlisten: () => Promise<void> = async () => {}
  #trimmedAt = 0

  constructor(private readonly options: MemoryOptions) {
    const { database, config, logger, now = (): Date => new Date() } = options
    const { sql } = database
    this.sql = sql
    this.now = now
    this.config = config
    this.logger = logger
    this.workspace = options.workspace
    this.#promptRecall = new PromptRecall(this, (request) =>
      this.#provider.get().query({ ...request, nearest: this.#nearest('prompt', request.query) }),
    )
    this.#provider = new ActiveProvider(sql, options)
    this.#exact = new ExactSearch(sql)
    this.indexer = new Indexer(sql, logger, this.#stop.signal, () => this.#afterIndexing())
  }

  get stopped(): AbortSignal {
    return this.#stop.signal
  }

  get singleValued(): string[] {
    return this.config.single_valued
  }

  get #vectors(): Vectors | undefined {
    const by = this.options.embedder?.()
    if (by === this.#embedding?.by) return this.#embedding?.vectors
    this.#embedding?.replaced.abort()
    const replaced = new AbortController()
    const stopped = AbortSignal.any([this.#stop.signal, replaced.signal])
    const pause = (): Promise<void> => this.indexer.betweenTurns()
    this.#embedding = by && { by, vectors: new Vectors(this.sql, by, this.logger, stopped, pause), replaced }
    this.#embedding?.vectors.wake()
    return this.#embedding?.vectors
  }

  async start(): Promise<void> {
    const wake = (): void => this.indexer.wake()
    this.#unlisten = await this.options.database.listen(BACKLOG_CHANNEL, wake, wake)
    void this.#settleProfile()
  }

  async stop(): Promise<void> {
    this.#stop.abort()
    await Promise.all([this.#unlisten(), this.#provider.close()])
  }

  /** Every `write` begins this. Call it for what a worker wrote, after a failure, and when the settings change. */
  async syncProvider(): Promise<void> {
    if (!this.#stop.signal.aborted) await this.#provider.get().sync()
  }

  /** One transaction for any number of proposals and reverts. `work` must query through `writing.sql` alone. */
  async write<Result>(work: (writing: Writing) => Promise<Result>, by?: Reader): Promise<Result> {
    const result = await inTransaction(this.sql, async (sql) => {
      await sql`select pg_advisory_xact_lock(${LOCKS.memory})`
      const { singleValued, config } = this
      return work({ sql, now: this.now(), batchId: null, cap: config.max_entries, singleValued, by })
    }).finally(() => {
      this.#cache.clear()
      this.#promptRecall.afterWrite()
    })
    void this.syncProvider()
    await this.#settleProfile()
    this.#vectors?.wake()
    return result
  }

  /** For what all of a project's people can read afterwards: a tool's result, a dream, a page. */
  audienceOf(projectId: string): Reader {
    return this.options.isShared?.(projectId) ? { userId: null, projects: [projectId] } : {}
  }

  /** Keeps an answer until the next `write`, so that a warm turn does not ask for what only a write can change. */
  cached<Value>(key: string, read: () => Promise<Value>): Promise<Value> {
    const known = this.#cache.get(key)
    if (known) return known as Promise<Value>
    if (this.#cache.size >= MOST_CACHED) this.#cache.clear()
    const value = read()
    this.#cache.set(key, value)
    value.catch(() => this.#cache.delete(key))
    return value
  }

  retractions(projectId: string | null): Promise<Retraction[]> {
    return this.cached(`retractions ${projectId}`, () => readRetractions(this.sql, projectId))
  }

  /** With `asker`, the recall is recorded, after the answer. */
  async search(search: Search, asker?: Asker): Promise<Hit[]> {
    const { sql } = this
    const { projectId } = search.viewer
    if (projectId && search.sources?.includes('journal')) await updateDays(this, projectId)
    await this.indexer.catchUp(CATCH_UP_MS)
    const nearest = search.typing ? undefined : this.#nearest('search', search.query)
    const found = await this.#provider.get().query({ ...search, effort: 'search', now: this.now(), nearest })
    const hits =
      search.viewer.agent === null ? found : await withholdRecalled(sql, await this.retractions(projectId), found)
    if (asker) {
      const record = {
        ...asker,
        projectId: search.viewer.projectId,
        query: search.query,
        signals: hits,
        at: this.now(),
      }
      sql
        .batch([unsynced(sql), ...recordRecall(sql, record)])
        .catch((err: unknown) => this.options.logger.warn({ err }, 'could not record a recall'))
    }
    return hits
  }

  /** A regular expression goes to the texts themselves, and is not recorded. With no words, the entity's name is searched for. */
  async find({ match, ...search }: Search & Pick<MemorySearch, 'match'>, asker?: Asker): Promise<Found> {
    if (match === 'regex') return this.#exact.find(search, this.#stop.signal)
    return {
      items: await this.search({ ...search, query: search.query.trim() ? search.query : (search.entity ?? '') }, asker),
    }
  }

  /** A turn is queued: background work pauses, and a local model loads while the agent starts. */
  expectTurn(message?: string): void {
    this.indexer.giveWay()
    const { prompt_tokens, recall_timeout } = this.config
    if (this.#vectors?.warm() && message && prompt_tokens > 0) this.#vectors.embedAhead(message, recall_timeout)
  }

  /** For a message that a warm session is about to get. It may still be refused, so nothing is asked of a server. */
  recallAhead(message: SentMessage): void {
    const { prompt_tokens, provider } = this.config
    if (prompt_tokens === 0 || provider === 'mcp' || this.#vectors || isRoutine(message.text)) return
    this.#promptRecall.begin(message)
  }

  addLayer(layer: Layer): void {
    this.#addedLayers.push(layer)
  }

  /** What to put ahead of a message. It takes no longer than its slowest layer's timeout, and at most one query. */
  brief(turn: Omit<LayerContext, 'now'>): Promise<Briefing> {
    const { config, logger, locate = (path): string => path } = this.options
    const recallFor = (context: LayerContext): Promise<Hit[]> => this.#promptRecall.find(context)
    const layers = [
      ...authoredLayers(this),
      ...configuredLayers(config.layers, locate),
      ...memoLayers(this),
      ...learnedLayers(this),
      ...builtInLayers({ sql: this.sql, tokens: config.prompt_tokens, timeoutMs: config.recall_timeout, recallFor }),
      ...this.#addedLayers,
    ]
      .filter((layer) => layer.forGroups || !turn.inGroup)
      .filter((layer) =>
        turn.unattended ? layer.authored && layer.scope === 'session' : layer.authored || config.prompt_tokens > 0,
      )
    const cached = this.cached.bind(this)
    return assemble(
      { sql: this.sql, logger, layers, tokens: config.prompt_tokens, cached },
      { ...turn, now: this.now() },
    )
  }

  async reindex(projectId: string | undefined): Promise<number> {
    const queued = await queueEverything(this.sql, projectId)
    this.indexer.wake()
    return queued
  }

  async health(projectId: string | undefined, reader: Reader = {}): Promise<Omit<MemoryHealth, 'extraction'>> {
    const stored = await countStored(this.sql, projectId, reader)
    const provider = await this.#provider.get().state()
    const embeddings = (await this.#vectors?.health()) ?? null
    const health = { ...stored, provider, embeddings, retention_days: this.config.retention_days ?? null }
    if (reader.projects) return { ...health, ...(await ownFigures(this.sql, reader, health)) }
    return { ...health, vectors_pending: await countPending(this.sql, this.#vectors?.embedder.model) }
  }

  /** What cannot be done now is done after the next write. */
  #settleProfile(): Promise<void> {
    const { sql, workspace, logger } = this
    this.#settling = this.#settling
      .then(() => workspace && applyPendingCurations(sql, workspace))
      .catch((err: unknown) => logger.warn({ err }, 'could not change USER.md'))
    return this.#settling
  }

  #nearest(effort: RecallRequest['effort'], text: string): RecallRequest['nearest'] {
    const vectors = this.#vectors
    if (!vectors) return undefined
    if (effort === 'search') return { find: (sought) => vectors.forSearch(sought), least: LEAST_SIMILARITY.search }
    const { recall_timeout, embeddings } = this.config
    const least = embeddings?.min_similarity ?? vectors.embedder.minSimilarity ?? LEAST_SIMILARITY.prompt
    return { find: vectors.forPrompt(text, recall_timeout), least }
  }

  #afterIndexing(): void {
    this.#vectors?.wake()
    if (Date.now() - this.#trimmedAt < TRIM_EVERY_MS) return
    this.#trimmedAt = Date.now()
    trimRecalls(this.sql, this.now()).catch((err: unknown) =>
      this.options.logger.warn({ err }, 'could not trim recalls'),
    )
  }
}
