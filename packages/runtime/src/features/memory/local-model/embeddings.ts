import fs from 'node:fs/promises'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { derived, type EmbeddingsInstall, embeddingRoutes, messageOf } from '@tenuto/contracts'
import type { Embedder, Memory } from '@tenuto/memory'
import { SettingsEditor } from '../../../services/settings/editor.ts'
import type { Kernel, Registry } from '../../feature.ts'
import { createEmbedder } from '../embedder.ts'
import { fetchModel, type LocalModel, localModel, locateModel, weightsIn } from './files.ts'
import { LocalEmbedder } from './local-embedder.ts'
import { hasRuntime, installRuntime } from './runtime.ts'

const MOST_LOOKS = 100

type Step = NonNullable<EmbeddingsInstall['step']>

export function addEmbeddings(register: Registry, embeddings: Embeddings, engine: Memory): void {
  register.routes(embeddingRoutes, {
    getEmbeddingsInstall: async () => embeddings.state(),
    installEmbeddings: async () => {
      embeddings.install(() => engine.indexer.wake())
      return embeddings.state()
    },
  })
  register.lifecycle({ stop: () => embeddings.stop() })
}

/** Gives the embedder that the settings name, and installs the local one on request. */
export class Embeddings {
  readonly #root: string
  readonly #stop = new AbortController()
  #installing: Promise<void> | undefined
  #step: Step | null = null
  #error: string | null = null
  #installs = 0

  /** Another after an edit of its settings, and after an install, so that an earlier failure is not waited out. */
  readonly current = derived(
    () => [this.kernel.config.memory.embeddings, this.#installs],
    (): Embedder | undefined => {
      const { local, base_url, model, api_key_env } = this.kernel.config.memory.embeddings ?? {}
      if (local) return this.#embedder(this.#model)
      return base_url && model ? createEmbedder({ base_url, model, api_key_env }) : undefined
    },
  )

  constructor(private readonly kernel: Pick<Kernel, 'home' | 'config' | 'distDir'>) {
    this.#root = path.join(kernel.home, 'embeddings')
  }

  get #model(): LocalModel {
    return localModel(this.kernel.config.memory.embeddings?.local || true, this.kernel.home, this.#root)
  }

  state(): EmbeddingsInstall {
    const { name, folder } = this.#model
    return {
      model: name,
      installed: hasRuntime(this.#root) && weightsIn(folder) !== undefined,
      enabled: Boolean(this.kernel.config.memory.embeddings?.local),
      step: this.#step,
      error: this.#error,
    }
  }

  /** It goes on in the background, once however often it is asked for. */
  install(onInstalled: () => void): void {
    this.#error = null
    this.#installing ??= this.#install(this.#model)
      .then(onInstalled)
      .catch((error: unknown) => {
        this.#error = messageOf(error)
      })
      .finally(() => {
        this.#installing = undefined
        this.#step = null
      })
  }

  async stop(): Promise<void> {
    this.#stop.abort()
    await this.#installing
  }

  /** The model comes first, since a wrong name should not cost the larger download. */
  async #install(model: LocalModel): Promise<void> {
    const { signal } = this.#stop
    const begin = (name: Step['name'], bytes = 0, total_bytes: number | null = null): void => {
      this.#step = { name, bytes, total_bytes }
    }
    begin('model')
    await fetchModel(model, signal, (bytes, total) => begin('model', bytes, total))
    locateModel(model)
    begin('runtime')
    await installRuntime(this.#root, signal)
    begin('check')
    await this.#check(model)
    await this.#turnOn()
    this.#installs++
  }

  /** A fetched model that does not run is deleted, so that the next try fetches it again. */
  async #check(model: LocalModel): Promise<void> {
    const { signal } = this.#stop
    const embedder = this.#embedder(model)
    try {
      await embedder.embed(['Does it run?'], signal, 'query')
    } catch (error) {
      if (model.isFromHub && !signal.aborted) await fs.rm(model.folder, { recursive: true, force: true })
      throw error
    } finally {
      embedder.local.close()
    }
  }

  async #turnOn(): Promise<void> {
    if (this.kernel.config.memory.embeddings?.local) return
    const editor = new SettingsEditor(this.kernel.home, () => {})
    const set = [{ key: ['memory', 'embeddings', 'local'], value: true }]
    await editor.edit({ digest: editor.read().digest, set, unset: [] })
    // The daemon takes in an edit by itself, and the install has not ended until it has.
    for (let looks = 0; !this.state().enabled; looks++) {
      if (looks > MOST_LOOKS)
        throw new Error('It is installed, but config.toml is not in force. `tenuto status` says why.')
      await sleep(100, undefined, { signal: this.#stop.signal })
    }
  }

  #embedder(model: LocalModel): LocalEmbedder {
    const { distDir, config } = this.kernel
    const idleMs = config.memory.embeddings?.idle_ttl ?? 60_000
    return new LocalEmbedder({ root: this.#root, distDir, model, idleMs })
  }
}
