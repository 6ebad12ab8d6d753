import { once } from 'node:events'
import net from 'node:net'
import type { DevServer } from '@tenuto/contracts'
import type { ProcessExit, Sandbox } from '@tenuto/sandbox'
import { KeyedQueue } from '../base/keyed-queue.ts'
import { type RunningCommand, startCommand } from './commands.ts'
import type { Workplace } from './worktrees.ts'

interface Server {
  command: string
  port: number
  process: RunningCommand
  exit: ProcessExit | null
  listening: boolean
}

/** At most one dev command for each live worktree. None outlives its worktree or the daemon. */
export class DevServers {
  readonly #servers = new Map<string, Server>()
  readonly #queue = new KeyedQueue()

  constructor(private readonly sandbox: Sandbox) {}

  isRunning(chatId: string): boolean {
    return this.#servers.get(chatId)?.exit === null
  }

  async describe(chatId: string, configured: string | undefined): Promise<DevServer> {
    const server = this.#servers.get(chatId)
    if (!server) {
      const status = configured ? 'stopped' : 'not_configured'
      return { status, command: configured || null, url: null, listening: false, exit_code: null, log: '' }
    }
    const { command, port, exit } = server
    const log = server.process.output()
    if (exit) return { status: 'exited', command, url: null, listening: false, exit_code: exit.code, log }
    server.listening ||= await answers(port)
    return {
      status: 'running',
      command,
      url: `http://localhost:${port}`,
      listening: server.listening,
      exit_code: null,
      log,
    }
  }

  /** Does nothing if it is running. */
  start(chatId: string, place: Workplace, command: string): Promise<void> {
    return this.#queue.run(chatId, async () => {
      if (this.isRunning(chatId)) return
      const port = await freePort()
      const env = { ...place.env, PORT: String(port) }
      const process = startCommand(this.sandbox, { ...place, env }, command, { port })
      const server: Server = { command, port, process, exit: null, listening: false }
      this.#servers.set(chatId, server)
      void process.exited.then((exit) => {
        server.exit = exit
      })
    })
  }

  stop(chatId: string): Promise<void> {
    return this.#queue.run(chatId, async () => {
      await this.#servers.get(chatId)?.process.end()
      this.#servers.delete(chatId)
    })
  }

  async stopAll(): Promise<void> {
    await Promise.all([...this.#servers.keys()].map((chatId) => this.stop(chatId)))
  }
}

async function freePort(): Promise<number> {
  const probe = net.createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address() as net.AddressInfo
  await once(probe.close(), 'close')
  return port
}

async function answers(port: number): Promise<boolean> {
  const socket = net.connect({ port, host: 'localhost', autoSelectFamily: true })
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy())
}
