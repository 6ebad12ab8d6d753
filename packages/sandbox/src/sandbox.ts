import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import type { Readable, Writable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { type Config, type Logger, TenutoError } from '@tenuto/contracts'
import { type Bubblewrap, bubblewrapArguments, findBubblewrap } from './bubblewrap.ts'
import { childEnvironment, findProgram } from './environment.ts'
import { innerGuard, writeGuardScript } from './guard-scripts.ts'
import type { HostPaths, Policy } from './mounts.ts'
import { endFamily, FAMILY_VARIABLE, type Family, send } from './process-family.ts'
import { startOf } from './process-table.ts'
import { ProcessRecords } from './records.ts'
import { isBasicVariable } from './strict.ts'

export interface SpawnRequest {
  command: string
  args: string[]
  /** Programs and scripts that it may start, which stay readable wherever they are installed. */
  helpers?: string[]
  cwd: string
  /** Added to the daemon's environment, less Tenuto's secrets. */
  env: Record<string, string>
  /** Of the daemon's environment, only an allowlist is passed on. */
  bareEnvironment?: boolean
  /** Variables of the daemon's that are not passed on. */
  withheld?: string[]
  /** For a user's script, which may open /dev/stdin, /dev/stdout or /dev/stderr. */
  pipes?: boolean
  policy: Policy
}

export interface ProcessExit {
  code: number | null
  signal: NodeJS.Signals | null
}

export interface SandboxedProcess {
  pid: number
  stdin: Writable
  stdout: Readable
  stderr: Readable
  guarded: boolean
  /** Resolves, and never rejects, once the process and its descendants are gone and its output has been read. */
  exited: Promise<ProcessExit>
  /** Ends the process and every descendant: SIGTERM, then SIGKILL. */
  end(): Promise<void>
}

/** The one way to start an agent or a command. */
export interface Sandbox {
  available: boolean
  /** Why it is not available, and what to do. */
  reason: string | null
  /** By the user's own `sandbox = "none"`. */
  turnedOff: boolean
  /** For what starts from now on. */
  setMode(mode: Config['sandbox']): Promise<void>
  /**
   * Throws `command_failed` if the program or the folder is missing. With no working sandbox, `guard` runs unguarded
   * and the others throw: `read_only_unavailable` for `read_only`, and `command_failed` for `strict`.
   */
  spawn(request: SpawnRequest): SandboxedProcess
  /** Names the folders that are read-only for whatever starts from now on, whichever project it works for. */
  protect(checkouts: string[]): void
  /** Rises when `protect` adds a folder, which a process that started earlier can still write to. */
  guardVersion(): number
  /**
   * For a process that serves several chats: a shell's words with which it starts a command that sees only `own` of
   * `shared`, and cannot look into that process. Null where one sandbox cannot be started inside another.
   */
  innerGuard: ((shared: string, own: string) => string) | null
  /** Ends what a killed daemon left running on this home. */
  endOrphans(): Promise<void>
  dispose(): Promise<void>
}

interface SandboxOptions {
  home: string
  mode: Config['sandbox']
  logger: Logger
  /** Tenuto's files outside the home, such as the database's socket. */
  secrets?: string[]
}

const OUTPUT_GRACE_MS = 1000

/**
 * `$0` is cat. The two that carry output outlast the SIGTERM at a command's end, and leave once they have passed on all
 * of it. The command takes the shell's place, so its pid and its exit are its own, and no argument is interpreted.
 */
const RELAY = `exec 3<&0; exec < <(exec "$0" <&3) 3<&-
trap '' TERM; exec 2> >(exec "$0" >&2) > >(exec "$0"); trap - TERM
exec "$@"`

export async function createSandbox({ home, mode, logger, secrets = [] }: SandboxOptions): Promise<Sandbox> {
  let bubblewrap = await bubblewrapFor(mode)
  const pipeRelay = findPipeRelay()
  const records = new ProcessRecords(home, logger)
  const live = new Set<SandboxedProcess>()
  const paths = { secrets: [home, ...secrets], checkouts: [] as string[], emptyFile: path.join(home, 'run', 'empty') }
  let guardVersion = 0
  let disposed = false

  function protect(checkouts: string[]): void {
    const known = new Set(paths.checkouts)
    const isNew = (folder: string): boolean => !known.has(folder) && fs.existsSync(folder)
    if (bubblewrap.program !== null && checkouts.some(isNew)) guardVersion++
    paths.checkouts = checkouts
    try {
      writeGuardScript(home, bubblewrap.program, paths)
    } catch (err) {
      // A full disk must not keep the daemon from starting.
      logger.error({ err }, "could not write the guard's script")
    }
  }

  function start(request: SpawnRequest): SandboxedProcess {
    if (disposed) throw new TenutoError('shutting_down', 'Tenuto is shutting down. Try again once it is back.')
    const id = randomUUID()
    const env = { ...inheritedBy(request), ...request.env, PWD: request.cwd, [FAMILY_VARIABLE]: id }
    const { program, args, guarded } = commandLine(request, env, bubblewrap, paths)
    const [first = program, ...rest] = [...(request.pipes ? pipeRelay : []), program, ...args]
    const child = spawn(first, rest, { cwd: request.cwd, env, detached: true })
    child.on('error', (err) => logger.warn({ err, command: request.command }, 'a process could not be started'))
    if (child.pid === undefined) {
      throw new TenutoError('command_failed', `Could not start ${request.command}. The daemon's log has the cause.`)
    }
    const family = { id, pid: child.pid, started: startOf(child.pid), guarded }
    const started = own(child, family, records, logger)
    live.add(started)
    void started.exited.then(() => live.delete(started))
    return started
  }

  return {
    get available(): boolean {
      return bubblewrap.program !== null
    },
    get reason(): string | null {
      return bubblewrap.reason
    },
    get turnedOff(): boolean {
      return mode === 'none'
    },
    get innerGuard(): Sandbox['innerGuard'] {
      const found = bubblewrap
      return found.program !== null && found.nests ? (shared, own) => innerGuard(found.program, shared, own) : null
    },
    async setMode(next): Promise<void> {
      if (next === mode) return
      bubblewrap = await bubblewrapFor(next)
      mode = next
      guardVersion++
      protect(paths.checkouts)
    },
    spawn: start,
    protect,
    guardVersion: () => guardVersion,
    endOrphans: () => records.endOrphans(),
    async dispose(): Promise<void> {
      disposed = true
      await Promise.all([...live].map((started) => started.end()))
    },
  }
}

async function bubblewrapFor(mode: Config['sandbox']): Promise<Bubblewrap> {
  if (mode !== 'none') return findBubblewrap()
  return { program: null, reason: 'The sandbox is turned off by sandbox = "none" in config.toml.' }
}

function inheritedBy({ bareEnvironment, withheld = [] }: SpawnRequest): Record<string, string> {
  const isPassed = (name: string): boolean => !withheld.includes(name) && (!bareEnvironment || isBasicVariable(name))
  return Object.fromEntries(Object.entries(childEnvironment({})).filter(([name]) => isPassed(name)))
}

function commandLine(
  { command, args, helpers = [], cwd, policy }: SpawnRequest,
  env: Record<string, string>,
  bubblewrap: Bubblewrap,
  paths: HostPaths,
): { program: string; args: string[]; guarded: boolean } {
  if (!fs.existsSync(cwd)) throw new TenutoError('command_failed', `Cannot run ${command}: ${cwd} does not exist.`)
  const program = findProgram(command, env, cwd)
  if (!program) throw new TenutoError('command_failed', whyNotFound(command, cwd))
  if (policy.kind === 'read_only' && bubblewrap.program === null) {
    throw new TenutoError('read_only_unavailable', `Cannot run ${command} read-only. ${bubblewrap.reason}`)
  }
  if (policy.kind === 'strict' && bubblewrap.program === null) {
    throw new TenutoError('command_failed', `Cannot run ${command} in the strict sandbox. ${bubblewrap.reason}`)
  }
  if (policy.kind === 'none' || bubblewrap.program === null) return { program, args, guarded: false }
  const wrapped = bubblewrapArguments({ ...paths, policy, program, args, helpers, env }, cwd)
  return { program: bubblewrap.program, args: wrapped, guarded: true }
}

function whyNotFound(command: string, cwd: string): string {
  if (command.includes('/') && fs.existsSync(path.resolve(cwd, command))) {
    return `${command} is not executable. Run \`chmod +x\` on it, or name its interpreter as the command.`
  }
  const remedy = /\s/.test(command)
    ? 'It is not run by a shell, so put its arguments in args.'
    : 'Install it, or give its full path.'
  return `${command} was not found. ${remedy}`
}

function own(
  child: ChildProcessWithoutNullStreams,
  family: Family,
  records: ProcessRecords,
  logger: Logger,
): SandboxedProcess {
  records.add(family)
  child.stdin.on('error', (err) => logger.debug({ err, pid: family.pid }, 'a process stopped reading its input'))
  const closed = new Promise((resolve) => child.once('close', resolve))
  let ending: Promise<void> | undefined

  async function endAll(): Promise<void> {
    try {
      const survivors = await endFamily(family)
      if (survivors.length > 0) logger.warn({ survivors }, 'some processes could not be ended')
      else await records.remove(family)
    } catch (err) {
      logger.error({ err, pid: family.pid }, 'could not end a process cleanly')
      child.kill('SIGKILL')
    }
  }

  const exited = new Promise<ProcessExit>((resolve) => {
    child.once('exit', (code, signal) => {
      // The group's id cannot be reused while it has members, so now is the last safe moment to signal it.
      if (!ending) send(-family.pid, 'SIGTERM')
      resolve({ code, signal })
    })
  }).then(async (exit) => {
    ending ??= endAll()
    await ending
    await Promise.race([closed, sleep(OUTPUT_GRACE_MS, undefined, { ref: false })])
    return exit
  })

  return {
    pid: family.pid,
    stdin: child.stdin,
    stdout: child.stdout,
    stderr: child.stderr,
    guarded: family.guarded,
    exited,
    async end(): Promise<void> {
      child.stdin.end()
      ending ??= endAll()
      await exited
    },
  }
}

/**
 * What to put before a command so that its standard streams are pipes. Node gives a child sockets, which Linux will not
 * open as /dev/stdin or /dev/stderr. Empty where that is not needed, or cannot be done.
 */
function findPipeRelay(): string[] {
  const [bash, cat] = ['bash', 'cat'].map((name) => findProgram(name, childEnvironment({})))
  // It runs outside the sandbox, so it must read no start-up file, whatever the command's environment names.
  return process.platform === 'linux' && bash && cat ? [bash, '--norc', '-p', '-c', RELAY, cat] : []
}
