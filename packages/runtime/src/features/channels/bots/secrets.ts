import { type Config, messageOf, secretVariables, TenutoError } from '@tenuto/contracts'
import { LRUCache } from 'lru-cache'
import { takeFromEnvironment } from '../../../base/config.ts'

/** A shorter one would hide ordinary words. */
const LEAST_HIDDEN = 6

/** The bots' tokens, which stay in the daemon. */
export class Secrets {
  readonly #values = new Map<string, string>()
  readonly #learned = new LRUCache<string, true>({ max: 100 })

  constructor(private readonly config: Config) {
    this.take()
  }

  take(): void {
    takeFromEnvironment(Object.values(this.config.channels).flatMap(secretVariables), this.#values)
  }

  get(variable: string): string {
    const value = this.#values.get(variable)
    if (value) return value
    throw new TenutoError('invalid_config', `Set ${variable} where the daemon starts, then run \`tenuto restart\`.`)
  }

  conceal(secret: string): void {
    this.#learned.set(secret, true)
  }

  hide(text: string): string {
    return [...this.#values.values(), ...this.#learned.keys()]
      .filter((secret) => secret.length >= LEAST_HIDDEN)
      .flatMap((secret) => [secret, encodeURIComponent(secret)])
      .reduce((rest, secret) => rest.replaceAll(secret, '(hidden)'), text)
  }

  /** All that may be logged or shown of an SDK's error. Its other fields often hold the request. */
  describe(error: unknown): string {
    return this.hide(messageOf(error))
  }
}
