import { homedir } from 'node:os'
import path from 'node:path'
import { type Command, InvalidArgumentError } from 'commander'

export interface Installation {
  /** The folder of the built files. */
  distDir: string
  /** The script that Node runs as `tenuto`. */
  binPath: string
}

/** What every command is given: where Tenuto is, and the global options. */
export interface Invocation extends Installation {
  home: string
  json: boolean
  /** Set for a slash command: the chat that it was typed in, which it then needs no argument to name. */
  chatId?: string
}

/** A command's work. After the invocation come its arguments, then its options. It fails by throwing. */
type Action<Args extends unknown[]> = (invocation: Invocation, ...args: Args) => Promise<void>

/**
 * Makes a commander action out of one export of a module, which is loaded only if that command runs:
 * `.action(lazy(() => import('./stop.ts'), 'stop'))`. This keeps `--help` fast.
 */
export type Lazy = <Name extends string, Args extends unknown[]>(
  load: () => Promise<Record<NoInfer<Name>, Action<Args>>>,
  name: Name,
) => (this: Command, ...args: Args) => Promise<void>

export function createLazy(given: Installation & Partial<Invocation>): Lazy {
  return (load, name) =>
    async function (...args) {
      const { home, json = false } = this.optsWithGlobals<{ home?: string; json?: boolean }>()
      const invocation = {
        ...given,
        json,
        home: homeFrom(home || given.home),
      }
      await (await load())[name](invocation, ...args)
    }
}

export function homeFrom(named: string | undefined): string {
  return typedPath(named || process.env.TENUTO_HOME || '~/.tenuto')
}

/** The absolute form of a path as a person types it, with `~`, a relative start or a trailing slash. */
export function typedPath(text: string): string {
  return path.resolve(text.replace(/^~(?=$|\/)/, () => homedir()))
}

/** A parser for an option or argument that is a whole number. */
export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text)
    throw new InvalidArgumentError(`Expected a whole number from ${min} to ${max}.`)
  }
}

/** A parser for an option that may be given more than once. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value]
}

/** A parser for an option that takes one of a few words, in any letter case. */
export function oneOf(...words: string[]): (text: string) => string {
  return (text) => {
    const word = text.trim().toLowerCase()
    if (words.includes(word)) return word
    throw new InvalidArgumentError(`Expected one of ${words.join(', ')}.`)
  }
}

/** Adds a subcommand and gives it. The default one runs when its group is given no other. */
export function addCommand(parent: Command, usage: string, description: string, { isDefault = false } = {}): Command {
  return parent.command(usage, { isDefault }).description(description)
}
