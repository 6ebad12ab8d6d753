import { createHash, randomBytes, timingSafeEqual } from 'node:crypto'
import { chmodSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import path from 'node:path'

const RETIRED_KEPT = 20

interface Retired {
  token: string
  /** In milliseconds since the epoch. */
  at: number
}

/** The one secret that opens the API. It lives in the home, and stays the same until it is rotated. */
export class Token {
  readonly #file: string
  readonly #listeners: (() => void)[] = []
  readonly #retiredFile: string
  #value: string
  #retired: Retired[]

  constructor(home: string) {
    this.#file = path.join(home, 'token')
    this.#retiredFile = path.join(home, 'token.retired')
    this.#retired = readRetired(this.#retiredFile)
    this.#value = existsSync(this.#file) ? readFileSync(this.#file, 'utf8').trim() : ''
    if (this.#value === '') this.rotate()
    else chmodSync(this.#file, 0o600)
  }

  get value(): string {
    return this.#value
  }

  /** Earlier tokens. They open nothing, but signed the credentials of turns that may still be running. */
  get retired(): Retired[] {
    return this.#retired
  }

  matches(offered: string): boolean {
    const digest = (text: string): Buffer => createHash('sha256').update(text).digest()
    return timingSafeEqual(digest(offered), digest(this.#value))
  }

  rotate(): string {
    const value = randomBytes(32).toString('hex')
    if (this.#value) {
      this.#retired = [...this.#retired, { token: this.#value, at: Date.now() }].slice(-RETIRED_KEPT)
      writePrivateFile(this.#retiredFile, this.#retired.map(({ at, token }) => `${at} ${token}\n`).join(''))
    }
    writePrivateFile(this.#file, `${value}\n`)
    this.#value = value
    for (const listener of this.#listeners) listener()
    return value
  }

  onRotate(listener: () => void): void {
    this.#listeners.push(listener)
  }
}

function readRetired(file: string): Retired[] {
  const text = existsSync(file) ? readFileSync(file, 'utf8') : ''
  return [...text.matchAll(/^(\d+) (.+)$/gm)].map(([, at, token = '']) => ({ token, at: Number(at) }))
}

/** Readable by the user alone, and replaced in one step, so that no reader ever sees half of it. */
export function writePrivateFile(file: string, text: string): void {
  const draft = `${file}.new`
  writeFileSync(draft, text, { mode: 0o600, flush: true })
  renameSync(draft, file)
}
