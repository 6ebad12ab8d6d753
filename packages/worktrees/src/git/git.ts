import type { Readable } from 'node:stream'
import { hasCode, TenutoError } from '@tenuto/contracts'
import { hasErrno } from '../files/disk.ts'
import { splitRecords } from '../files/file-names.ts'
import { type Ending, type GitProcess, startGit } from './git-process.ts'

export const MAX_OUTPUT_BYTES = 2 ** 30

/** The variables that say where the user's settings and credentials are. Every other `GIT_` one names a repo. */
const INHERITED =
  /^GIT_(CONFIG_(GLOBAL|SYSTEM|NOSYSTEM)|EXEC_PATH|SSH.*|SSL_.*|ASKPASS|(AUTHOR|COMMITTER)_(NAME|EMAIL))$/

/** A hook may run the repo's tests, which may print their environment. */
const SECRETS = ['TENUTO_TOKEN', 'TENUTO_DATABASE_URL']

export const NO_USER_CODE = ['-c', 'core.hooksPath=/dev/null', '-c', 'core.fsmonitor=false', '-c', 'gc.auto=0']

export interface GitPlace {
  cwd: string
  env?: Record<string, string>
}

export interface GitOptions {
  input?: Uint8Array | string | Readable
  env?: Record<string, string>
  /** Exit codes besides 0 that are an answer and not a failure. */
  allow?: number[] | 'any'
  /** Ends git, which then fails. */
  signal?: AbortSignal
}

export interface GitResult {
  code: number
  stdout: Buffer
  stderr: string
}

/** Runs git in one place, with no hook, and with nothing taken from the repo that the daemon was started in. */
export class Git {
  constructor(private readonly place: GitPlace) {}

  withIndex(index: string): Git {
    return new Git({ ...this.place, env: { ...this.place.env, GIT_INDEX_FILE: index } })
  }

  withWorkTree(folder: string): Git {
    return new Git({ cwd: folder, env: { ...this.place.env, GIT_WORK_TREE: folder } })
  }

  /** For an answer that grows with the number of files. What holds their content goes through `stream`. */
  async run(args: string[], options: GitOptions = {}): Promise<GitResult> {
    const child = this.#start(args, options)
    const chunks: Buffer[] = []
    let size = 0
    child.stdout.on('data', (chunk: Buffer) => {
      size += chunk.length
      if (size <= MAX_OUTPUT_BYTES) chunks.push(chunk)
      else child.stop(new TenutoError('git_failed', `git ${args[0]} printed over 1 GiB, and was stopped.`))
    })
    child.stdout.on('error', child.stop)
    return { ...checkEnd(args, await child.ended, options), stdout: Buffer.concat(chunks) }
  }

  /** The output, which git makes only as fast as it is read. A reader that stops early ends git. */
  async *stream(args: string[], options: GitOptions = {}): AsyncGenerator<Buffer> {
    const child = this.#start(args, options)
    try {
      yield* child.stdout
      checkEnd(args, await child.ended, options)
    } catch (error) {
      if (hasErrno(error, 'ERR_STREAM_PREMATURE_CLOSE')) checkEnd(args, await child.ended, options)
      throw error
    } finally {
      child.stop(new Error('its reader stopped'))
    }
  }

  #start(args: string[], { input, env, signal }: GitOptions): GitProcess {
    const all = Object.assign(repoFreeEnvironment(), this.place.env, env)
    return startGit([...NO_USER_CODE, ...args], { cwd: this.place.cwd, env: all, input, signal })
  }

  async bytes(args: string[], options?: GitOptions): Promise<Buffer> {
    return (await this.run(args, options)).stdout
  }

  /** The output of a command that was given `-z`. Null if it failed, or printed so much as a warning. */
  async records(args: string[], options?: GitOptions): Promise<string[] | null> {
    const { code, stdout, stderr } = await this.run(args, { ...options, allow: 'any' })
    return code === 0 && stderr === '' ? splitRecords(stdout) : null
  }

  /** The output without its final newline. */
  async text(args: string[], options?: GitOptions): Promise<string> {
    return (await this.bytes(args, options)).toString().replace(/\n$/, '')
  }
}

function checkEnd([command]: string[], ending: Ending, { allow }: GitOptions): Omit<GitResult, 'stdout'> {
  if ('failure' in ending) {
    const { failure } = ending
    if (hasCode(failure, 'git_failed')) throw failure
    const message = `Could not run git ${command}: ${failure.message}. Tenuto needs git 2.38 or later on PATH.`
    throw new TenutoError('git_failed', message, { cause: failure })
  }
  const { code, stderr } = ending
  if (code === 0 || allow === 'any' || allow?.includes(code)) return { code, stderr }
  // Git has no exit code for this.
  if (/No space left on device|Disk quota exceeded/.test(stderr)) throw diskFull(stderr)
  const failure = `git ${command} failed: ${stderr.slice(-2000) || `exit code ${code}`}`
  throw new TenutoError('git_failed', `${adviceOnProgram(stderr.slice(-2000))}${failure}`)
}

export function diskFull(cause: unknown): TenutoError {
  return new TenutoError('disk_full', 'The disk is full. Free some space and try again.', { cause })
}

/** Of a filter that cannot start, git says only that the remote end hung up. The line before that is the shell's. */
function adviceOnProgram(stderr: string): string {
  const [, missing, subcommand] =
    /: ([^\s:]+): (?:command )?not found$|^git: '(\S+)' is not a git command/m.exec(stderr) ?? []
  const program = missing ?? (subcommand && `git-${subcommand}`)
  if (!program) return ''
  const how = program.includes('git-lfs')
    ? 'Install Git LFS (`apt install git-lfs` or `brew install git-lfs`)'
    : 'Install it'
  return `This repo needs ${program}, which was not found. ${how} on the PATH of the Tenuto that runs the chat, and try again. `
}

export function repoFreeEnvironment(): Record<string, string | undefined> {
  const isKept = (name: string): boolean => (name.startsWith('GIT_') ? INHERITED.test(name) : !SECRETS.includes(name))
  const kept: Record<string, string | undefined> = {}
  for (const name of Object.keys(process.env)) if (isKept(name)) kept[name] = process.env[name]
  return Object.assign(kept, { GIT_OPTIONAL_LOCKS: '0', GIT_TERMINAL_PROMPT: '0', GIT_NO_REPLACE_OBJECTS: '1' })
}
