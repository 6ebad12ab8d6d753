import { isDeepStrictEqual } from 'node:util'
import type { Config } from '@tenuto/contracts'
import type { Reconciled } from '../../../base/reconciler.ts'
import { Bot, type BotDependencies } from './bot.ts'

/** Keeps a bot running for each channel of the settings, as they are edited. */
export class Bots implements Reconciled {
  readonly name = 'a channel'
  readonly #running = new Map<string, Bot>()

  constructor(private readonly deps: BotDependencies & { config: Config }) {}

  /** Without any, the feature makes no query. */
  get areConfigured(): boolean {
    return Object.keys(this.deps.config.channels).length > 0
  }

  named(name: string): Bot | undefined {
    return this.#running.get(name)
  }

  withId(id: string): Bot | undefined {
    return [...this.#running.values()].find((bot) => bot.id === id)
  }

  async open(): Promise<{ id: string }[]> {
    this.deps.secrets.take()
    return [...new Set([...Object.keys(this.deps.config.channels), ...this.#running.keys()])].map((id) => ({ id }))
  }

  async advance(name: string): Promise<null> {
    const { channels } = this.deps.config
    const wanted = Object.hasOwn(channels, name) ? channels[name] : undefined
    const bot = this.#running.get(name)
    if (isDeepStrictEqual(bot?.config, wanted)) return null
    await bot?.stop()
    if (wanted) this.#running.set(name, new Bot(this.deps, name, wanted))
    else this.#running.delete(name)
    return null
  }

  async stop(): Promise<void> {
    await Promise.all([...this.#running.values()].map((bot) => bot.stop()))
  }
}
