import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import type { Writable } from 'node:stream'
import { type Logger, TenutoError, within } from '@tenuto/contracts'
import type { ProcessExit, SandboxedProcess } from './adapter.ts'
import { endFamily, FAMILY_VARIABLE, type Family, send } from './process-family.ts'
import { startOf } from './process-table.ts'
import { ProcessRecords } from './records.ts'

interface Launch {
  /** For errors. */
  name: string
  line: string[]
  cwd: string
  /** Its whole environment. */
  env: Record<string, string>
  /** Its descendants cannot leave the tree, or must be left alone if they do. */
  guarded: boolean
  /** It starts once this gives null. Given a problem, it prints that and fails. */
  after?: Promise<string | null>
}

const OUTPUT_GRACE_MS = 1000
/** As podman and Docker exit when they cannot start a command. */
const NOT_STARTED = 125
const GATE = `IFS= read -r problem <&3 || exit ${NOT_STARTED}
[ -z "$problem" ] || { printf '%s\\n' "$problem" >&2; exit ${NOT_STARTED}; }
exec "$@" 3<&-`

/** The processes that the adapters have started on this host. */
export class Processes {
  readonly #records: ProcessRecords

  constructor(
    home: string,
    private readonly logger: Logger,
  ) {
    this.#records = new ProcessRecords(home, logger)
  }

  launch({ name, line, cwd, env, guarded, after }: Launch): SandboxedProcess {
    const id = randomUUID()
    const [program = '', ...args] = after ? ['/bin/sh', '-c', GATE, 'sh', ...line] : line
    const stdio = Array<'pipe'>(after ? 4 : 3).fill('pipe')
    const child = spawn(program, args, { cwd, env: { ...env, [FAMILY_VARIABLE]: id }, detached: true, stdio })
    child.on('error', (err) => this.logger.warn({ err, command: name }, 'a process could not be started'))
    if (child.pid === undefined) {
      throw new TenutoError('command_failed', `Could not start ${name}. The daemon's log has the cause.`)
    }
    const gate = child.stdio[3] as Writable | undefined
    gate?.on('error', (err) => this.logger.debug({ err, command: name }, 'a process ended before its start'))
    void after?.then((problem) => gate?.end(`${problem?.replace(/\s+/g, ' ') ?? ''}\n`))
    return this.#own(child, { id, pid: child.pid, started: startOf(child.pid), guarded })
  }

  endOrphans(): Promise<void> {
    return this.#records.endOrphans()
  }

  #own(child: ChildProcessWithoutNullStreams, family: Family): SandboxedProcess {
    this.#records.add(family)
    child.stdin.on('error', (err) => this.logger.debug({ err, pid: family.pid }, 'a process stopped reading its input'))
    const closed = new Promise((resolve) => child.once('close', resolve))
    let ending: Promise<void> | undefined
    const endAll = (): Promise<void> => {
      ending ??= this.#endFamily(child, family)
      return ending
    }

    const exited = new Promise<ProcessExit>((resolve) => {
      child.once('exit', (code, signal) => {
        // The group's id cannot be reused while it has members, so now is the last safe moment to signal it.
        if (!ending) send(-family.pid, 'SIGTERM')
        resolve({ code, signal })
      })
    }).then(async (exit) => {
      await endAll()
      await within(OUTPUT_GRACE_MS, closed)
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
        void endAll()
        await exited
      },
    }
  }

  async #endFamily(child: ChildProcessWithoutNullStreams, family: Family): Promise<void> {
    try {
      const survivors = await endFamily(family)
      if (survivors.length > 0) this.logger.warn({ survivors }, 'some processes could not be ended')
      else await this.#records.remove(family)
    } catch (err) {
      this.logger.error({ err, pid: family.pid }, 'could not end a process cleanly')
      child.kill('SIGKILL')
    }
  }
}
