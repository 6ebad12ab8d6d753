import fs from 'node:fs'
import path from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import {
  type Config,
  messageOf,
  type SettingKey,
  type Settings,
  type SettingsEdit,
  settingAt,
  TenutoError,
} from '@tenuto/contracts'
import { sha256 } from '@tenuto/formats/digest'
import { loadConfig } from '../../base/config.ts'
import { canonicalPath } from '../../base/paths.ts'
import { parseToml } from '../../base/settings-file.ts'
import { LARGEST_FILE_BYTES, readText } from '../../base/text-file.ts'
import { isMending } from './mending.ts'
import { hideSecrets, restoreSecrets } from './secrets.ts'

type Table = Record<string, unknown>

const BOM = '\uFEFF'

/** Reads and edits the home's `config.toml`. It needs no daemon. */
export class SettingsEditor {
  readonly #file: string

  /** `check` throws to refuse settings that fit the schema. */
  constructor(
    private readonly home: string,
    private readonly check: (config: Config) => unknown,
  ) {
    this.#file = path.join(home, 'config.toml')
  }

  read(): Settings {
    const settings: Settings = { file: this.#file, digest: '', values: {}, error: null }
    try {
      const text = readText(this.#file) ?? ''
      settings.digest = digestOf(text)
      const values = hideSecrets(parseToml(this.#file, text)) as Table
      const projects = Object.entries(values.projects ?? {}).map(([folder, own]) => [
        canonicalPath(folder, this.home),
        own,
      ])
      settings.values = projects.length > 0 ? { ...values, projects: Object.fromEntries(projects) } : values
      this.check(loadConfig(this.home, text))
      return settings
    } catch (error) {
      return { ...settings, error: messageOf(error) }
    }
  }

  /** All of it or none. From the look at the digest to the rename nothing else runs, so no edit can come between. */
  async edit({ digest, set, unset }: SettingsEdit): Promise<void> {
    const { rewrite } = await import('./rewrite.ts')
    const text = readText(this.#file) ?? ''
    if (digest !== digestOf(text)) {
      throw new TenutoError(
        'conflict',
        'The settings have changed since you read them. Look at them again, and repeat your change.',
      )
    }
    const stored = parseToml(this.#file, text)
    const wanted = structuredClone(stored)
    for (const { key: given, value } of set) {
      const key = this.#asStored(stored, given)
      setAt(wanted, key, restoreSecrets(stored, value, key))
    }
    // From the end of a list, so that its other places stay as they were named.
    const lastFirst = unset.toSorted((a, b) => (Number(b.at(-1)) || 0) - (Number(a.at(-1)) || 0))
    for (const key of lastFirst) unsetAt(wanted, this.#asStored(stored, key))
    const keys = set.map(({ key }) => this.#asStored(stored, key))
    const edited = (): string => rewrite(text, stored, wanted)
    this.#write(this.#checked(wanted, edited, (error) => this.#mends(text, error, keys)))
  }

  #errorIn(text: string): unknown {
    try {
      this.check(loadConfig(this.home, text))
      return null
    } catch (error) {
      return error
    }
  }

  #mends(text: string, errorAfter: unknown, keys: SettingKey[]): boolean {
    const errorBefore = this.#errorIn(text)
    return errorBefore !== null && isMending(errorBefore, errorAfter, keys)
  }

  #checked(wanted: Table, rewrite: () => string, mends: (error: unknown) => boolean): string {
    try {
      const edited = rewrite()
      if (Buffer.byteLength(edited) > LARGEST_FILE_BYTES) throw new Error('the file would be over 1 MiB')
      if (!isDeepStrictEqual(structuredClone(parseToml(this.#file, edited)), wanted))
        throw new Error('it would not read back as it was given')
      const error = this.#errorIn(edited)
      if (error && !mends(error)) throw error
      return edited
    } catch (cause) {
      const reason =
        cause instanceof TenutoError
          ? cause.message.replace(`${this.#file} needs mending:`, '')
          : `It cannot be written as TOML: ${messageOf(cause)}.`
      throw new TenutoError('invalid_request', `Nothing was changed. ${reason}`, {
        cause,
        details: cause instanceof TenutoError ? cause.details : {},
      })
    }
  }

  /** A link stays a link, and the file keeps its mode, its line endings and its byte order mark. */
  #write(text: string): void {
    const exists = fs.existsSync(this.#file)
    const file = exists ? fs.realpathSync(this.#file) : this.#file
    const old = exists ? fs.readFileSync(file, 'utf8') : ''
    const content = (old.startsWith(BOM) ? BOM : '') + (old.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text)
    const temporary = `${file}.${process.pid}.new`
    try {
      fs.writeFileSync(temporary, content, { mode: exists ? fs.statSync(file).mode : 0o600, flush: true })
      fs.renameSync(temporary, file)
    } catch (cause) {
      fs.rmSync(temporary, { force: true })
      throw new TenutoError(
        'invalid_state',
        `Nothing was changed, because ${file} cannot be written: ${messageOf(cause)}`,
        { cause },
      )
    }
  }

  /** The file may name a project by another spelling of its path. */
  #asStored(stored: Table, key: SettingKey): SettingKey {
    if (key[0] !== 'projects' || typeof key[1] !== 'string') return key
    const meant = canonicalPath(key[1], this.home)
    return key.with(
      1,
      Object.keys(stored.projects ?? {}).findLast((folder) => canonicalPath(folder, this.home) === meant) ?? key[1],
    )
  }
}

function digestOf(text: string): string {
  return sha256(text, 32)
}

function setAt(table: object, [name = '', ...rest]: SettingKey, value: unknown): void {
  const isPast = Array.isArray(table) && !(Number(name) <= table.length)
  if (name === '__proto__' || isPast || value === null || value === undefined) {
    throw new TenutoError(
      'invalid_request',
      `Nothing was changed: "${name}" cannot be set so. To remove a setting, unset it.`,
    )
  }
  const inner = settingAt(table, [name])
  const made = typeof inner === 'object' && inner !== null ? inner : typeof rest[0] === 'number' ? [] : {}
  Reflect.set(table, name, rest.length > 0 ? made : value)
  if (rest.length > 0) setAt(made, rest, value)
}

function unsetAt(values: Table, key: SettingKey): void {
  const [table, name = ''] = [settingAt(values, key.slice(0, -1)), key.at(-1)]
  if (settingAt(values, key) === undefined) return
  if (Array.isArray(table)) table.splice(Number(name), 1)
  else Reflect.deleteProperty(table as Table, name)
  // TOML has no way to write an empty `[[hooks]]`, and an empty `[agents]` is only clutter.
  if (key.length === 2 && Object.keys(table as Table).length === 0) unsetAt(values, key.slice(0, 1))
}
