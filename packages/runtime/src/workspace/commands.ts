import { stripVTControlCharacters } from 'node:util'
import { type AgentEvent, startOf } from '@tenuto/agents'
import { TenutoError } from '@tenuto/contracts'
import type { Policy, Sandbox, SandboxedProcess } from '@tenuto/sandbox'
import { newId } from '../base/ids.ts'
import { storable } from '../base/storable.ts'
import type { Workplace } from './worktrees.ts'

export const KEPT_CHARACTERS = 32_000
/** Linux takes no longer argument, so a longer command reaches the shell as its input. */
const LONGEST_ARGUMENT_BYTES = 2 ** 17
/** Each update carries the whole output, so they are spaced out. */
const UPDATE_EVERY_MS = 250

export interface RunningCommand extends Pick<SandboxedProcess, 'exited' | 'end'> {
  /** The end of what it has printed, as plain text: on one stream, or on both. */
  output(stream?: 'stdout' | 'stderr'): string
}

export interface CommandOptions extends Pick<Launch, 'from'> {
  /** Ends the command and its descendants. */
  signal: AbortSignal
  /** Shows it in a reply as one tool call. */
  emit?(event: AgentEvent): void
  title?: string
}

export interface CommandResult {
  /** Null if it was ended by a signal. */
  code: number | null
  output: string
}

export interface Launch {
  /** In place of the guard. Under it, only the variables that say where things are come from the daemon. */
  policy?: Extract<Policy, { kind: 'strict' }>
  keptCharacters?: number
  /** Where it starts. The project's own commands start at the top. */
  from?: string
  /** It runs at the lowest priority. */
  isBackground?: boolean
  /** Where it will listen, which a container must publish. */
  port?: number
}

/** Starts a shell command in a worktree, under the same guard as an agent. */
export function startCommand(
  sandbox: Sandbox,
  { cwd, env, protectedPaths }: Pick<Workplace, 'cwd' | 'env' | 'protectedPaths'>,
  command: string,
  { policy: strict, keptCharacters = KEPT_CHARACTERS, from = cwd, isBackground, port }: Launch = {},
): RunningCommand {
  const policy: Policy = strict ?? { kind: 'guard', writable: [cwd], protectedPaths }
  const fits = Buffer.byteLength(command) < LONGEST_ARGUMENT_BYTES
  const shell = ['-c', fits ? command : 'eval "$(cat)"']
  const program = isBackground
    ? { command: 'nice', args: ['-n', '19', 'sh', ...shell] }
    : { command: 'sh', args: shell }
  // A published port leads to the container's own address, and not to its loopback.
  const server =
    port && sandbox.usesContainers ? { container: { port, once: true }, env: { HOST: '0.0.0.0', ...env } } : {}
  const bareEnvironment = Boolean(strict)
  const child = sandbox.spawn({ ...program, cwd: from, env, pipes: true, policy, bareEnvironment, ...server })
  child.stdin.end(fits ? undefined : command)
  // One more than is shown, which tells that there was more.
  const kept = { both: '', stdout: '', stderr: '' }
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text: string) => {
      for (const name of [stream, 'both'] as const) kept[name] = (kept[name] + text).slice(-keptCharacters - 1)
    })
  }
  const output: RunningCommand['output'] = (stream) => {
    const text = kept[stream ?? 'both']
    const note = text.length > keptCharacters ? '[earlier output is left out]\n' : ''
    return note + storable(stripVTControlCharacters(text.slice(-keptCharacters)))
  }
  return { exited: child.exited, end: () => child.end(), output }
}

/** Runs a command to its end. A failure is in the result, and is not thrown. */
export async function runCommand(
  sandbox: Sandbox,
  place: Pick<Workplace, 'cwd' | 'env' | 'protectedPaths'>,
  command: string,
  { signal, emit, title = command, from }: CommandOptions,
): Promise<CommandResult> {
  signal.throwIfAborted()
  const running = startCommand(sandbox, place, command, { from })
  const tool_call_id = newId()
  emit?.({ type: 'tool_call', tool_call_id, kind: 'execute', title, status: 'running', input: { command } })
  let shown = ''
  const updates = setInterval(() => {
    const output = running.output()
    if (output !== shown) emit?.({ type: 'tool_update', tool_call_id, status: 'running', output })
    shown = output
  }, UPDATE_EVERY_MS)
  const end = (): void => void running.end()
  signal.addEventListener('abort', end)
  const exit = await running.exited
  signal.removeEventListener('abort', end)
  clearInterval(updates)
  const result = { code: signal.aborted ? null : exit.code, output: running.output() }
  emit?.({
    type: 'tool_update',
    tool_call_id,
    status: result.code === 0 ? 'completed' : 'failed',
    output: result.output,
  })
  return result
}

export function describeExit({ code }: CommandResult): string {
  return code === null ? 'was stopped before it finished' : `exited with code ${code}`
}

/** A user's `!command`, whose task fails unless it exits 0. */
export async function runUserCommand(
  sandbox: Sandbox,
  place: Workplace,
  command: string,
  { signal, emit }: CommandOptions,
): Promise<void> {
  const result = await runCommand(sandbox, place, command, { signal, emit, from: startOf(place) })
  if (result.code !== 0) throw new TenutoError('command_failed', `The command ${describeExit(result)}.`)
}
