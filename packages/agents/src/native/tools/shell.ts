import { stripVTControlCharacters } from 'node:util'
import { AwakeTimer } from '@tenuto/contracts'
import { childEnvironment, findProgram, type Policy, type Sandbox } from '@tenuto/sandbox'
import { z } from 'zod'
import { onAbort } from '../../abortable.ts'
import type { SessionRequest } from '../../backend.ts'
import { containerOf } from '../../container/choice.ts'
import { startOf } from '../../start-folder.ts'
import { shellOf } from '../settings.ts'
import { type Call, defineTool, type Tool } from './tool.ts'

const USUAL_SECONDS = 120
const LONGEST_MS = 600_000
/** Each update carries the whole output, so they are spaced out. */
const UPDATE_EVERY_MS = 500
const NOTE_ROOM = 200
/** So that nothing waits for a key press. */
const NO_TERMINAL = { PAGER: 'cat', GIT_PAGER: 'cat', GIT_EDITOR: 'true', GIT_TERMINAL_PROMPT: '0', NO_COLOR: '1' }

export function shellTool(sandbox: Sandbox, { agent, spec, conditions }: SessionRequest): Tool {
  const container = containerOf(agent, sandbox)
  const { network = conditions.container?.network ?? false, shell_timeout: longestMs = LONGEST_MS } = agent.entry
  const { state, problem } = shellOf(agent, sandbox, conditions.isConfined)
  const readable = [...spec.protectedPaths, ...agent.readable]
  const policy: Policy =
    state === 'unsandboxed'
      ? { kind: 'none' }
      : { kind: 'strict', writable: [spec.cwd, ...agent.state], readable, network, limited: true }
  const confinement = ` Only ${spec.folder ? 'the repo around that folder' : 'that folder'} keeps what is written, and the network is ${network ? 'on' : 'off'}.`

  async function run(command: string, timeoutMs: number, call: Call): Promise<string> {
    const child = sandbox.spawn({
      command: container ? 'bash' : (findProgram('bash', childEnvironment({})) ?? '/bin/sh'),
      args: ['-c', `exec 2>&1; ${command}`],
      cwd: startOf(spec),
      env: { ...NO_TERMINAL, ...spec.env, ...agent.env },
      bareEnvironment: true,
      pipes: true,
      policy,
      container,
    })
    child.stdin.end()
    const output = new CappedOutput(call.room - NOTE_ROOM)
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => output.add(text))
    const deadline = new AbortController()
    const timer = new AwakeTimer(timeoutMs, () => deadline.abort()).unref()
    const forget = [deadline.signal, call.turn.signal].map((signal) => onAbort(signal, () => void child.end()))
    let shown = ''
    const updates = setInterval(() => {
      call.turn.progress()
      if (output.text() !== shown) call.show({ output: output.text() })
      shown = output.text()
    }, UPDATE_EVERY_MS)
    const { code, signal } = await child.exited
    timer.clear()
    clearInterval(updates)
    for (const stopListening of forget) stopListening()

    const failure = (how: string): Error => new Error(`${output.text()}\n(${how})`.trimStart())
    if (call.turn.signal.aborted) throw failure('The command was stopped before it finished.')
    if (deadline.signal.aborted) throw failure(`The command was ended at its time limit of ${timeoutMs / 1000} s.`)
    if (code !== 0) throw failure(signal ? `Ended by ${signal}.` : `Exit code ${code}.`)
    return output.text() || '(It succeeded, and printed nothing.)'
  }

  return defineTool({
    name: 'shell',
    kind: 'execute',
    description:
      'Run a command in a new shell in the working folder, with no input. Whatever it starts ends with it.' +
      (state === 'sandboxed' ? confinement : ''),
    input: z.object({
      command: z.string().min(1),
      timeout: z
        .number()
        .positive()
        .default(USUAL_SECONDS)
        .describe(`In seconds, at most ${longestMs / 1000}`),
    }),
    title: ({ command }) => command,
    async run({ command, timeout }, call): Promise<string> {
      if (problem) throw new Error(problem)
      await call.permit({ command })
      return run(command, Math.ceil(Math.min(timeout * 1000, longestMs)), call)
    },
  })
}

/** Keeps the start and the end of any amount of output. */
class CappedOutput {
  readonly #half: number
  #start = ''
  #end = ''
  #length = 0

  constructor(room: number) {
    this.#half = Math.floor(room / 2)
  }

  add(text: string): void {
    const taken = this.#half - this.#start.length
    this.#start += text.slice(0, taken)
    this.#end = (this.#end + text.slice(taken)).slice(-this.#half)
    this.#length += text.length
  }

  text(): string {
    const lost = this.#length - this.#start.length - this.#end.length
    const text = this.#start + (lost > 0 ? `\n[… ${lost} characters cut …]\n` : '') + this.#end
    return stripVTControlCharacters(text.replace(/\p{Surrogate}/gu, '')).trimEnd()
  }
}
