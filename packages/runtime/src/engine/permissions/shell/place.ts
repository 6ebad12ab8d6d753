import { accessSync, constants, realpathSync, statSync } from 'node:fs'
import path from 'node:path'
import type { PermissionAsk } from '@tenuto/contracts'
import { z } from 'zod'
import { isUnderGit, placeIn } from '../paths.ts'
import { gitRead } from './git-commands.ts'
import { isGitInert } from './git-folder.ts'
import { expandWords } from './globs.ts'
import type { ShellRedirect, SimpleCommand } from './parse.ts'
import { filesRead } from './readers.ts'

export const MOST_FOLDERS = 8
const LONGEST_NAME = 255

/** Agents' shell tools name the folder beside the command. Some take variables or a shell there too. */
const Folder = z.string().nullish()
const ToolInput = z.object({
  ...{ cwd: Folder, workdir: Folder, directory: Folder, dir_path: Folder },
  ...{ env: z.null().optional(), shell: z.null().optional() },
  // An input that was too large has this in place of its last fields.
  '…': z.null().optional(),
})

/** The worktree, and every folder in it that the shell may be in by now. All are real paths. */
export class Place {
  readonly #inert = new Map<string, Promise<boolean>>()

  private constructor(
    private readonly root: string,
    private readonly start: string,
    private folders: string[],
  ) {}

  /** Null if the command may start outside the worktree. */
  static of({ input, paths = [] }: PermissionAsk, worktree: string, inside = '.'): Place | null {
    const fields = ToolInput.safeParse(input ?? {}).data
    const root = folderAt(worktree)
    const start = root && realFolder(root, root, inside)
    if (!fields || !root || !start || paths.some((file) => placeIn(root, start, file) === null)) return null
    const named = Object.values(fields).filter((folder) => typeof folder === 'string')
    const folders = (named.length > 0 ? named : ['.']).map((folder) => realFolder(root, start, folder))
    return folders.every((folder) => folder !== null) ? new Place(root, start, folders) : null
  }

  get isAtStart(): boolean {
    return this.folders.every((folder) => folder === this.start)
  }

  /** Follows a `cd`, unless it may lead outside. One that is not certain to run may also leave the shell where it is. */
  enter({ assignments, words, redirects }: SimpleCommand, isFirst: boolean): boolean {
    const [, target] = words
    if (assignments.length > 0 || words.length !== 2 || target?.kind !== 'literal') return false
    // A shell takes `..` from the path as it was typed, and the kernel from where a symlink led.
    if (/^[-+]/.test(target.value) || target.value.split('/').includes('..')) return false
    const entered = this.folders.map((folder) => realFolder(this.root, folder, target.value))
    if (!entered.every((folder) => folder !== null)) return false
    // A command whose redirection fails is not run.
    const isCertain = isFirst && redirects.every(({ operator }) => operator !== '<')
    this.folders = [...new Set(isCertain ? entered : [...this.folders, ...entered])]
    return this.folders.length <= MOST_FOLDERS
  }

  /** Output may only be dropped or joined to another stream, and input must come from inside. */
  takes({ operator, target }: ShellRedirect): boolean {
    if (target?.kind !== 'literal') return false
    if (operator === '<<<') return true
    if (operator === '>&') return /^[12]$/.test(target.value)
    if (target.value === '/dev/null') return ['<', '>', '>>', '&>', '&>>'].includes(operator)
    return operator === '<' && this.folders.every((folder) => placeIn(this.root, folder, target.value) !== null)
  }

  /** Whether no argument, nor the value of an option, is a path outside the worktree or under `.git`. */
  holdsArguments(part: SimpleCommand): Promise<boolean> {
    const pathsIn = (arg: string): string[] => [arg, arg.replace(/^[^=]*=/, ''), arg.replace(/^-\w+?(?=[./~])/, '')]
    return this.#inEachFolder(part, (args, folder) =>
      args.flatMap(pathsIn).every((file) => {
        // A word that is too long to be a file's name, such as a commit's message, cannot be looked up.
        const place = placeIn(
          this.root,
          folder,
          file.replace(/[^/]+/g, (name) => (Buffer.byteLength(name) > LONGEST_NAME ? 'long' : name)),
        )
        return place !== null && !isUnderGit(place) && !file.startsWith('~')
      }),
    )
  }

  onlyReads(part: SimpleCommand): Promise<boolean> {
    const program = part.words[0]?.kind === 'literal' ? part.words[0].value : ''
    return this.#inEachFolder(part, (args, folder) => {
      if (program === 'git') return this.#gitOnlyReads(args, folder)
      const files = filesRead(program, args)
      // Given a folder, diff follows the symlinks in it.
      const isFine = (file: string): boolean =>
        placeIn(this.root, folder, file) !== null && (program !== 'diff' || !realFolder(this.root, folder, file, 0))
      return files?.every(isFine) ?? false
    })
  }

  async #gitOnlyReads(args: string[], from: string): Promise<boolean> {
    const read = gitRead(args)
    const folder = read && realFolder(this.root, from, read.folder)
    if (!folder || read.files.some((file) => placeIn(this.root, folder, file) === null)) return false
    const isInert = this.#inert.get(folder) ?? isGitInert(this.root, folder)
    this.#inert.set(folder, isInert)
    return isInert
  }

  async #inEachFolder(
    { words }: SimpleCommand,
    holds: (args: string[], folder: string) => boolean | Promise<boolean>,
  ): Promise<boolean> {
    for (const folder of this.folders) {
      const args = await expandWords(words.slice(1), this.root, folder)
      if (!args || !(await holds(args, folder))) return false
    }
    return true
  }
}

/** Null unless it is a folder in the worktree, and by default one that can be entered. */
function realFolder(root: string, from: string, name: string, access: number = constants.X_OK): string | null {
  const place = placeIn(root, from, name)
  return place === null ? null : folderAt(path.join(root, place), access)
}

function folderAt(file: string, access: number = constants.X_OK): string | null {
  try {
    accessSync(file, access)
    return statSync(file).isDirectory() ? realpathSync.native(file) : null
  } catch {
    return null
  }
}
