import type { Readable } from 'node:stream'
import { TenutoError } from '@tenuto/contracts'
import { execa } from 'execa'

/** A filter that hangs must not hold a chat for ever. */
const TIMEOUT_MS = 15 * 60_000
export const MAX_OUTPUT_BYTES = 2 ** 30

/** The variables that say where the user's settings and credentials are. Every other `GIT_` one names a repo. */
const INHERITED =
  /^GIT_(CONFIG_(GLOBAL|SYSTEM|NOSYSTEM)|EXEC_PATH|SSH.*|SSL_.*|ASKPASS|(AUTHOR|COMMITTER)_(NAME|EMAIL))$/

/** A hook may run the repo's tests, which may print their environment. */
const SECRETS = ['TENUTO_TOKEN', 'TENUTO_DATABASE_URL']

const NO_USER_CODE = ['-c', 'core.hooksPath=/dev/null', '-c', 'core.fsmonitor=false', '-c', 'gc.auto=0']

export interface GitPlace {
  cwd: string
  env?: Record<string, string>
}

export interface GitOptions {
  input?: Uint8Array | string | Readable
  env?: Record<string, string>
  /** Exit codes besides 0 that are an answer and not a failure. */
  allow?: number[] | 'any'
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

  async run(args: string[], options: GitOptions = {}): Promise<GitResult> {
    const result = await execa('git', [...NO_USER_CODE, ...args], {
      cwd: this.place.cwd,
      env: { ...repoFreeEnvironment(), ...this.place.env, ...options.env },
      extendEnv: false,
      ...(options.input === undefined ? { stdin: 'ignore' } : { input: options.input }),
      encoding: 'buffer',
      stripFinalNewline: false,
      maxBuffer: MAX_OUTPUT_BYTES,
      timeout: TIMEOUT_MS,
      reject: false,
    })
    const code = result.exitCode
    if (code === undefined) {
      const message = `Could not run git ${args[0]}: ${result.originalMessage || result.shortMessage}. Tenuto needs git 2.38 or later on PATH.`
      throw new TenutoError('git_failed', message, { cause: result })
    }
    const stderr = asBuffer(result.stderr).toString().trim()
    if (code !== 0 && options.allow !== 'any' && !options.allow?.includes(code)) {
      // Git has no exit code for this.
      if (/No space left on device|Disk quota exceeded/.test(stderr)) {
        throw new TenutoError('disk_full', 'The disk is full. Free some space and try again.', { cause: stderr })
      }
      throw new TenutoError('git_failed', `git ${args[0]} failed: ${stderr.slice(-2000) || `exit code ${code}`}`)
    }
    return { code, stdout: asBuffer(result.stdout), stderr }
  }

  async bytes(args: string[], options?: GitOptions): Promise<Buffer> {
    return (await this.run(args, options)).stdout
  }

  /** The output without its final newline. */
  async text(args: string[], options?: GitOptions): Promise<string> {
    return (await this.bytes(args, options)).toString().replace(/\n$/, '')
  }
}

export function repoFreeEnvironment(): Record<string, string | undefined> {
  const isKept = (name: string): boolean => (name.startsWith('GIT_') ? INHERITED.test(name) : !SECRETS.includes(name))
  const kept = Object.entries(process.env).filter(([name]) => isKept(name))
  return { ...Object.fromEntries(kept), GIT_OPTIONAL_LOCKS: '0', GIT_TERMINAL_PROMPT: '0', GIT_NO_REPLACE_OBJECTS: '1' }
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}
