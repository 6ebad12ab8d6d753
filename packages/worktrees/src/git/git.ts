import type { Readable } from 'node:stream'
import { AwakeTimer, TenutoError } from '@tenuto/contracts'
import { execa, type Result } from 'execa'

/** A filter that hangs must not hold a chat for ever. */
const TIMEOUT_MS = 15 * 60_000
export const MAX_OUTPUT_BYTES = 2 ** 30
const KEPT_STDERR_BYTES = 16 * 2 ** 20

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
    const result = await limited(execa('git', [...NO_USER_CODE, ...args], this.#settings(options)))
    return { ...checkEnd(args, result, options), stdout: asBuffer(result.stdout) }
  }

  /** The output, which git makes only as fast as it is read. A reader that stops early ends git. */
  async *stream(args: string[], options: GitOptions = {}): AsyncGenerator<Buffer> {
    const settings = { ...this.#settings(options), buffer: { stdout: false } } as const
    const child = limited(execa('git', [...NO_USER_CODE, ...args], settings))
    try {
      yield* child.stdout
      checkEnd(args, await child, options)
    } finally {
      child.kill()
    }
  }

  #settings({ input, env, signal }: GitOptions) {
    return {
      cwd: this.place.cwd,
      env: { ...repoFreeEnvironment(), ...this.place.env, ...env },
      extendEnv: false,
      ...(input === undefined ? ({ stdin: 'ignore' } as const) : { input }),
      ...(signal && { cancelSignal: signal }),
      encoding: 'buffer',
      stripFinalNewline: false,
      maxBuffer: MAX_OUTPUT_BYTES,
      reject: false,
    } as const
  }

  async bytes(args: string[], options?: GitOptions): Promise<Buffer> {
    return (await this.run(args, options)).stdout
  }

  /** The output without its final newline. */
  async text(args: string[], options?: GitOptions): Promise<string> {
    return (await this.bytes(args, options)).toString().replace(/\n$/, '')
  }
}

function limited<Child extends Promise<unknown> & { kill(error: Error): boolean }>(child: Child): Child {
  const timer = new AwakeTimer(TIMEOUT_MS, () => child.kill(new Error(`it took over ${TIMEOUT_MS / 60_000} minutes`)))
  const clear = (): void => timer.clear()
  child.then(clear, clear)
  return child
}

type Ending = Pick<Result, 'exitCode' | 'isMaxBuffer' | 'originalMessage' | 'shortMessage'> & { stderr: Uint8Array }

function checkEnd([command]: string[], result: Ending, { allow }: GitOptions): Omit<GitResult, 'stdout'> {
  if (result.isMaxBuffer) throw new TenutoError('git_failed', `git ${command} printed over 1 GiB, and was stopped.`)
  const code = result.exitCode
  if (code === undefined) {
    const message = `Could not run git ${command}: ${result.originalMessage || result.shortMessage}. Tenuto needs git 2.38 or later on PATH.`
    throw new TenutoError('git_failed', message, { cause: result })
  }
  const stderr = asBuffer(result.stderr).subarray(-KEPT_STDERR_BYTES).toString().trim()
  if (code === 0 || allow === 'any' || allow?.includes(code)) return { code, stderr }
  // Git has no exit code for this.
  if (/No space left on device|Disk quota exceeded/.test(stderr)) {
    throw new TenutoError('disk_full', 'The disk is full. Free some space and try again.', { cause: stderr })
  }
  const failure = `git ${command} failed: ${stderr.slice(-2000) || `exit code ${code}`}`
  throw new TenutoError('git_failed', `${adviceOnProgram(stderr.slice(-2000))}${failure}`)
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
  const kept = Object.entries(process.env).filter(([name]) => isKept(name))
  return { ...Object.fromEntries(kept), GIT_OPTIONAL_LOCKS: '0', GIT_TERMINAL_PROMPT: '0', GIT_NO_REPLACE_OBJECTS: '1' }
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}
