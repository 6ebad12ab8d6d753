import { statSync } from 'node:fs'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { Config, messageOf } from '@tenuto/contracts'
import { z } from 'zod'
import { canonicalPath, expandPath } from './paths.ts'
import { parseSettings } from './settings-file.ts'
import { readText } from './text-file.ts'

/** The home's `config.toml`, or `text` in its place, with the defaults. Relative paths in it start from the home. */
export function loadConfig(home: string, text?: string): Config {
  const file = path.join(home, 'config.toml')
  const config = parseSettings(file, text ?? readText(file) ?? '', Config)
  const projects = Object.entries(config.projects).map(([folder, settings]) => [canonicalPath(folder, home), settings])
  const location = config.worktrees.location && expandPath(config.worktrees.location, home)
  return { ...config, projects: Object.fromEntries(projects), worktrees: { ...config.worktrees, location } }
}

const CHECK_EVERY_MS = 1000
/** An editor may empty the file before it writes, so it is read only once it has stayed the same for this long. */
const SETTLE_MS = 50

/** Keeps one `Config` in step with the home's file. A broken edit leaves the last good settings in force. */
export class LiveConfig {
  readonly config: Config
  /** Why the file on disk is not the one in force. */
  error: string | null = null
  #version: string
  #onChange: () => Promise<void> = async () => {}
  #loading: Promise<void> | null = null

  /** `adjust` is given each version of the file. It may override settings, and throws to refuse them. */
  constructor(
    private readonly home: string,
    readonly adjust: (stored: Config) => Config,
  ) {
    this.#version = this.#readVersion()
    this.config = adjust(loadConfig(home))
  }

  /** `onChange` follows each edit, whether in force or refused. Gives the function that ends the watch. */
  watch(onChange: () => Promise<void>): () => void {
    this.#onChange = onChange
    const timer = setInterval(() => this.refresh(), CHECK_EVERY_MS)
    return () => clearInterval(timer)
  }

  /** Resolves once any edit is in force or refused. With none, it costs one `stat`. */
  async refresh(): Promise<void> {
    if (!this.#loading && this.#readVersion() === this.#version) return
    this.#loading ??= this.#load().finally(() => {
      this.#loading = null
    })
    await this.#loading
  }

  async #load(): Promise<void> {
    const version = this.#readVersion()
    await sleep(SETTLE_MS)
    if (version !== this.#readVersion()) return
    this.#version = version
    try {
      const { host, port } = this.config
      update(this.config, { ...this.adjust(loadConfig(this.home)), host, port })
      this.error = null
    } catch (error) {
      this.error = messageOf(error)
    }
    await this.#onChange()
  }

  #readVersion(): string {
    try {
      const { ino, size, ctimeMs } = statSync(path.join(this.home, 'config.toml'))
      return `${ino} ${size} ${ctimeMs}`
    } catch (error) {
      return messageOf(error)
    }
  }
}

/** A value that is the same stays the same object. A fixed table such as `[pool]` always does, so it can be passed on. */
function update(current: Record<string, unknown>, next: Record<string, unknown>, isTop = true): void {
  for (const key of Object.keys({ ...current, ...next })) {
    const isFixedTable = isTop && Config.shape[key as keyof Config] instanceof z.ZodPrefault
    if (isFixedTable) update(current[key] as typeof current, next[key] as typeof next, false)
    else if (!isDeepStrictEqual(current[key], next[key])) current[key] = next[key]
  }
}

/** Moves variables out of this process's environment, from which every agent, check and hook gets its own. */
export function takeFromEnvironment(names: string[], into: Map<string, string>): void {
  for (const name of names) {
    const value = process.env[name]?.trim()
    if (value) into.set(name, value)
    delete process.env[name]
  }
}
