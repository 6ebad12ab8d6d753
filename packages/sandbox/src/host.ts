import fs from 'node:fs'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import type { Adapter, SandboxedProcess, SpawnRequest } from './adapter.ts'
import { type Bubblewrap, bubblewrapArguments } from './bubblewrap.ts'
import { childEnvironment, findProgram } from './environment.ts'
import { type HostPaths, isShown, type MountRequest, othersIn } from './mounts.ts'
import type { Processes } from './processes.ts'
import { isBasicVariable, memberEnvironment } from './strict.ts'

/**
 * `$0` is cat. The two that carry output outlast the SIGTERM at a command's end, and leave once they have passed on all
 * of it. The command takes the shell's place, so its pid and its exit are its own, and no argument is interpreted.
 */
const RELAY = `exec 3<&0; exec < <(exec "$0" <&3) 3<&-
trap '' TERM; exec 2> >(exec "$0" >&2) > >(exec "$0"); trap - TERM
exec "$@"`

/** These could make bubblewrap itself load a file of the worktree's, so a confined command gets them only inside. */
const LOADER_VARIABLE = /^(LD_\w+|GCONV_PATH|LOCPATH)$/

/** Runs the host's own programs: under bubblewrap, or unguarded where the policy allows that. */
export class HostAdapter implements Adapter {
  readonly #pipeRelay = findPipeRelay()

  constructor(
    private readonly processes: Processes,
    private readonly paths: HostPaths,
    private readonly bubblewrap: () => Bubblewrap,
  ) {}

  spawn(request: SpawnRequest): SandboxedProcess {
    const { command, cwd, policy } = request
    const env = environmentOf(request)
    const program = findProgram(command, env, cwd)
    if (!program) throw new TenutoError('command_failed', whyNotFound(command, cwd))
    const bubblewrap = this.#bubblewrapFor(request)
    const inside = isConfined(request) ? Object.entries(env).filter(([name]) => LOADER_VARIABLE.test(name)) : []
    const line =
      bubblewrap && policy.kind !== 'none'
        ? [bubblewrap, ...bubblewrapArguments(this.#mountRequest(request, policy, program), cwd, inside)]
        : [program, ...request.args]
    for (const [name] of inside) delete env[name]
    const relay = request.pipes ? this.#pipeRelay : []
    return this.processes.launch({ name: command, line: [...relay, ...line], cwd, env, guarded: bubblewrap !== null })
  }

  shows(request: SpawnRequest, folder: string): boolean {
    const { command, cwd, policy } = request
    const program = findProgram(command, environmentOf(request), cwd) ?? ''
    return policy.kind === 'none' || isShown(this.#mountRequest(request, policy, program), folder)
  }

  #mountRequest(request: SpawnRequest, policy: MountRequest['policy'], program: string): MountRequest {
    const { args, helpers = [] } = request
    return { ...this.paths, policy, program, args, helpers, env: environmentOf(request) }
  }

  #bubblewrapFor({ command, policy }: SpawnRequest): string | null {
    const { program, reason } = this.bubblewrap()
    if (policy.kind === 'read_only' && program === null) {
      throw new TenutoError('read_only_unavailable', `Cannot run ${command} read-only. ${reason}`)
    }
    if (policy.kind === 'strict' && program === null) {
      throw new TenutoError('command_failed', `Cannot run ${command} in the strict sandbox. ${reason}`)
    }
    return policy.kind === 'none' ? null : program
  }
}

function isConfined({ policy }: SpawnRequest): boolean {
  return othersIn(policy) !== undefined
}

function environmentOf(request: SpawnRequest): Record<string, string> {
  const { bareEnvironment, withheld = [] } = request
  const isPassed = (name: string): boolean => !withheld.includes(name) && (!bareEnvironment || isBasicVariable(name))
  const inherited = isConfined(request)
    ? memberEnvironment()
    : Object.fromEntries(Object.entries(childEnvironment({})).filter(([name]) => isPassed(name)))
  return { ...inherited, ...request.env, PWD: request.cwd }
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

/**
 * What to put before a command so that its standard streams are pipes. Node gives a child sockets, which Linux will not
 * open as /dev/stdin or /dev/stderr. Empty where that is not needed, or cannot be done.
 */
function findPipeRelay(): string[] {
  const [bash, cat] = ['bash', 'cat'].map((name) => findProgram(name, childEnvironment({})))
  // It runs outside the sandbox, so it must read no start-up file, whatever the command's environment names.
  return process.platform === 'linux' && bash && cat ? [bash, '--norc', '-p', '-c', RELAY, cat] : []
}
