import { once } from 'node:events'
import type { Embedder } from '@tenuto/memory'
import { fetchModel, type LocalModel, locateModel } from './files.ts'
import { ModelProcess } from './process.ts'
import { hasRuntime, runtimeFolder } from './runtime.ts'

export interface LocalOptions {
  /** Holds the runtime and the models that were fetched. */
  root: string
  distDir: string
  model: LocalModel
  idleMs: number
}

/** A model on this machine, which is loaded when it is needed. */
export class LocalEmbedder implements Embedder {
  readonly model: string
  readonly minSimilarity = 0.3
  readonly local = { warm: (): boolean => this.#warm(), close: (): void => this.#close() }
  readonly #closed = new AbortController()
  #process: ModelProcess | undefined
  #loading: Promise<ModelProcess> | undefined
  /** Queries that nobody waits for any more, and that are still unanswered. */
  #overdue = 0

  constructor(private readonly options: LocalOptions) {
    this.model = options.model.name
  }

  get #loaded(): ModelProcess | undefined {
    return this.#loading || this.#process?.hasEnded ? undefined : this.#process
  }

  /** The process gets a batch one text at a time, so a query waits behind one at most. */
  async embed(texts: string[], signal: AbortSignal, purpose: 'query' | 'index'): Promise<number[][]> {
    const work = async (): Promise<number[][]> => {
      const process = this.#loaded ?? (await this.#load())
      const embeddings: number[][] = []
      for (const text of texts) {
        signal.throwIfAborted()
        embeddings.push(await process.embed(text))
      }
      return embeddings
    }
    return purpose === 'query' ? this.#untilAborted(work(), signal) : work()
  }

  async #untilAborted(work: Promise<number[][]>, signal: AbortSignal): Promise<number[][]> {
    const embeddings = await Promise.race([work, once(signal, 'abort').then(() => null)])
    if (embeddings) return embeddings
    this.#overdue++
    void Promise.allSettled([work]).then(() => this.#overdue--)
    throw signal.reason
  }

  #warm(): boolean {
    if (this.#loaded) return this.#overdue === 0
    // The next text to be embedded meets the same failure, and reports it.
    this.#load().catch(() => {})
    return false
  }

  #load(): Promise<ModelProcess> {
    this.#loading ??= this.#start().finally(() => {
      this.#loading = undefined
    })
    return this.#loading
  }

  async #start(): Promise<ModelProcess> {
    const { root, distDir, model, idleMs } = this.options
    if (!hasRuntime(root)) throw new Error('The runtime is not installed. Run `tenuto memory embeddings install`.')
    await fetchModel(model, this.#closed.signal, () => {})
    this.#closed.signal.throwIfAborted()
    const process = new ModelProcess(distDir, { runtime: runtimeFolder(root), ...locateModel(model) }, idleMs)
    this.#process = process
    await process.embed('The first text takes longest.')
    return process
  }

  #close(): void {
    this.#closed.abort()
    this.#process?.end()
  }
}
