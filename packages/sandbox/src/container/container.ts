import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { type Logger, messageOf, within } from '@tenuto/contracts'
import type { SandboxedProcess, SpawnRequest } from '../adapter.ts'
import { childEnvironment } from '../environment.ts'
import { shellWords } from '../guard-scripts.ts'
import type { Processes } from '../processes.ts'
import { type ContainerPlan, runArguments } from './arguments.ts'
import { callEngine, ENGINE_TIMEOUT_MS, type Engine, lastWords } from './engine.ts'
import { BEST_SHELL, KEEPER, MARK, RUN, STOP, VARIABLES } from './scripts.ts'

interface ContainerOptions {
  name: string
  program: string
  plan: ContainerPlan
  /** Rejects with why no container can start. */
  engine: Promise<Engine>
  emptyFile: string
  processes: Processes
  logger: Logger
  onIdle(): void
  /** It takes no more commands. `hasFailed` if it never started. */
  onEnd(hasFailed: boolean): void
}

type Command = Pick<SpawnRequest, 'command' | 'args' | 'cwd' | 'env' | 'terminal'>

const STOP_TIMEOUT_MS = 45_000
const EXIT_WAIT_MS = 3000
const KEPT_ERROR_CHARACTERS = 2000
/** The usual keys begin with Ctrl-P, which a shell's user needs, and Docker has no way to say none. */
const DETACH_KEYS = '--detach-keys=ctrl-^,ctrl-^,ctrl-^,ctrl-^'

/** One container, from its start to its removal. */
export class Container {
  readonly plan: ContainerPlan
  /** Gives why it did not start, or null. */
  readonly #started: Promise<string | null>
  readonly #commands = new Set<SandboxedProcess>()
  #keeper: SandboxedProcess | null = null
  #isRunning = false
  #removal: Promise<boolean> | null = null

  constructor(private readonly options: ContainerOptions) {
    this.plan = options.plan
    this.#started = this.#start().then(
      () => null,
      (error: unknown) => {
        options.onEnd(true)
        return messageOf(error)
      },
    )
  }

  get isIdle(): boolean {
    return this.#commands.size === 0
  }

  /** The command waits for the container's start, and fails with the reason if that does. */
  exec(command: Command): SandboxedProcess {
    const mark = randomUUID()
    const client = this.#launch(command, mark)
    const signal = command.terminal ? 'HUP' : 'TERM'
    let stopping: Promise<void> | undefined
    const stop = (): Promise<void> => {
      stopping ??= this.#stop(client, mark, signal)
      return stopping
    }
    const exited = client.exited.then(async (exit) => {
      // The engine leaves a command running when its client goes.
      if (exit.signal || command.terminal) await stop()
      this.#commands.delete(client)
      if (this.isIdle) this.options.onIdle()
      return exit
    })
    this.#commands.add(client)
    return {
      ...client,
      exited,
      end: async () => {
        client.stdin.end()
        if (this.#commands.has(client)) await stop()
        await exited
      },
      beside: (script, ...args) => this.exec({ command: 'sh', args: ['-c', script, 'sh', ...args], cwd: '/', env: {} }),
    }
  }

  /** Ends all that runs in it. False if it may still be there. */
  remove(): Promise<boolean> {
    if (!this.#removal) {
      this.#removal = this.#remove()
      this.options.onEnd(false)
    }
    return this.#removal
  }

  async #start(): Promise<void> {
    const { name, program, plan, emptyFile, processes } = this.options
    const args = runArguments(await this.options.engine, plan, emptyFile)
    const line = [program, 'run', '--interactive', `--name=${name}`, ...args, KEEPER]
    const keeper = processes.launch({ name: program, line, cwd: '/', env: childEnvironment({}), guarded: true })
    this.#keeper = keeper
    let errors = ''
    keeper.stderr.setEncoding('utf8').on('data', (text: string) => {
      errors = (errors + text).slice(-KEPT_ERROR_CHARACTERS)
    })
    const outcome = Promise.race([once(keeper.stdout, 'data').then(() => true), keeper.exited.then(() => false)])
    this.#isRunning = await within(ENGINE_TIMEOUT_MS, outcome, () => false)
    if (!this.#isRunning) {
      throw new Error(`The container did not start (${lastWords(errors) || 'no answer'}). Run \`tenuto doctor\`.`)
    }
    void keeper.exited.then(() => this.remove())
  }

  #launch({ command, args, cwd, env, terminal }: Command, mark: string): SandboxedProcess {
    const { name, program, processes } = this.options
    const variables = terminal ? { TERM: 'xterm-256color', COLORTERM: 'truecolor', ...terminal.env, ...env } : env
    const words = terminal ? bestShell([]) : command === 'bash' ? bestShell(args) : [command, ...args]
    const passed = byName(words, variables)
    const exec = [
      ...[program, 'exec', '--interactive', ...(terminal ? ['--tty'] : []), DETACH_KEYS, `--workdir=${cwd}`],
      ...Object.keys(passed).map((variable) => `--env=${variable}`),
      ...[`--env=${MARK}=${mark}`, name, 'sh', '-c', RUN, 'sh'],
    ]
    return processes.launch({
      name: command,
      line: terminal ? [command, ...args, ...exec] : exec,
      cwd: '/',
      env: childEnvironment(passed),
      guarded: true,
      after: this.#started,
    })
  }

  /** A command that cannot be ended by itself, as when it has used up the processes, takes its container with it. */
  async #stop(client: SandboxedProcess, mark: string, signal: string): Promise<void> {
    const { name, program, logger } = this.options
    if (!this.#isRunning) return client.end()
    const hasExited = client.exited.then(() => true)
    try {
      // The first may come before the engine has started the command.
      for (let round = 0; round < 3 && !this.#removal; round++) {
        await callEngine(program, ['exec', name, 'sh', '-c', STOP, 'sh', mark, signal], STOP_TIMEOUT_MS)
        if (await within(EXIT_WAIT_MS, hasExited, () => false)) return
      }
    } catch (err) {
      logger.warn({ err, container: name }, 'could not end a command in its container')
    }
    await this.remove()
    await client.end()
  }

  async #remove(): Promise<boolean> {
    await this.#started
    const keeper = this.#keeper
    if (!keeper) return true
    keeper.stdin.end()
    const exit = await within(EXIT_WAIT_MS, keeper.exited, () => null)
    const { name, program, logger } = this.options
    // Docker's server may still be removing it after its client has gone.
    const isGone = (exit?.code === 0 && (await this.options.engine).isPodman) || (await removeContainer(program, name))
    if (!isGone) logger.warn({ container: name }, 'could not remove a container')
    await Promise.all([keeper, ...this.#commands].map((client) => client.end()))
    return isGone
  }
}

/** False if it may still be there. */
export async function removeContainer(program: string, name: string): Promise<boolean> {
  const isRemoved = await callEngine(program, ['rm', '--force', '--volumes', name], STOP_TIMEOUT_MS).then(
    () => true,
    () => false,
  )
  if (isRemoved) return true
  const list = ['ps', '--all', '--quiet', `--filter=name=${name}`]
  return callEngine(program, list, STOP_TIMEOUT_MS).then(
    (ids) => ids.trim() === '',
    () => false,
  )
}

/** The variables that carry a command into a container. Each word has its own, since one has a greatest length. */
function byName(words: string[], variables: Record<string, string>): Record<string, string> {
  const carriers = words.map((word, at) => [`TENUTO_${at}`, word] as const)
  const script = [
    `set -- ${carriers.map(([name]) => `"$${name}"`).join(' ')}`,
    `unset ${carriers.map(([name]) => name).join(' ')}`,
    ...Object.entries(variables)
      .filter(([name]) => /^[A-Za-z_]\w*$/.test(name))
      .map(([name, value]) => `export ${shellWords([`${name}=${value}`])}`),
  ]
  return { ...Object.fromEntries(carriers), [VARIABLES]: script.join('\n') }
}

function bestShell(args: string[]): string[] {
  return ['sh', '-c', BEST_SHELL, 'sh', ...args]
}
