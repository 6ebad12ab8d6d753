import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import { type Api, Live } from '@tenuto/client'
import type { ChatFrame, RouteRequest, Routes, Task } from '@tenuto/contracts'
import { WebSocket } from 'ws'
import { createApi } from '../../apps/cli/src/connection/api.ts'
import { makeHome } from './home.ts'
import { makeRepo, plainGit, type Repo } from './repo.ts'
import { projectRoot, scratchFolder } from './scratch.ts'
import { until } from './wait.ts'

export const binPath = path.join(projectRoot, 'bin/tenuto.js')

interface Options {
  /** The text of `config.toml`. */
  config?: string
  env?: Record<string, string>
  home?: string
}

interface CliOptions {
  cwd?: string
  env?: Record<string, string>
  input?: string
}

type Message = Omit<RouteRequest<Routes['sendMessage']>, 'id' | 'text'>

/** Enough to run, with none of the developer's keys, settings or agents' logins. */
export function testEnvironment(): Record<string, string> {
  const folders = (process.env.PATH ?? '').split(path.delimiter).filter((folder) => !folder.includes('node_modules'))
  return { PATH: folders.join(path.delimiter), HOME: scratchFolder('user'), LANG: 'C.UTF-8', ...plainGit }
}

/** The built daemon as a child process, on a home and port of its own. */
export class Tenuto {
  readonly home: string
  readonly env: Record<string, string>
  url = ''
  token = ''
  api!: Api
  private child?: ChildProcess
  private live?: Live

  constructor({ config, env, home = makeHome() }: Options = {}) {
    this.home = home
    this.env = { ...testEnvironment(), TENUTO_HOME: home, ...env }
    if (config !== undefined) fs.writeFileSync(path.join(home, 'config.toml'), config)
  }

  get pid(): number {
    return this.child?.pid ?? Number.NaN
  }

  /** A later start takes the same port, as a user's daemon does. */
  async start(): Promise<this> {
    await this.launch(this.url ? Number(new URL(this.url).port) : 0)
    this.url = JSON.parse(fs.readFileSync(path.join(this.home, 'daemon.json'), 'utf8')).url
    this.token = fs.readFileSync(path.join(this.home, 'token'), 'utf8').trim()
    this.api = createApi(this)
    return this
  }

  /** SIGTERM. Resolves to the exit code. */
  async stop(): Promise<number | null> {
    const code = await this.signal('SIGTERM')
    this.live?.close()
    this.live = undefined
    return code
  }

  /** `kill -9`. Watches stay, and resume after `start`. */
  async kill(): Promise<void> {
    await this.signal('SIGKILL')
  }

  async restart(): Promise<void> {
    await this.signal('SIGTERM')
    await this.start()
  }

  /** Runs the built command against this home. */
  async cli(args: string[], { cwd = this.home, env, input }: CliOptions = {}) {
    const child = spawn(process.execPath, [binPath, ...args], { cwd, env: { ...this.env, ...env } })
    child.stdin.on('error', () => {}).end(input)
    const [stdout, stderr, [code]] = await Promise.all([
      textOf(child.stdout),
      textOf(child.stderr),
      once(child, 'close'),
    ])
    return { code: code as number | null, stdout, stderr }
  }

  /** A new chat on `repo`, which becomes a project if it is not one. */
  async newChat(repo: Repo = makeRepo(), options: Omit<RouteRequest<Routes['createChat']>, 'project_id'> = {}) {
    const project = await this.api.createProject({ path: repo.path })
    return this.api.createChat({ project_id: project.id, ...options })
  }

  /** Sends a message and returns its task's id. */
  async send(chatId: string, text: string, message: Message = {}): Promise<string> {
    return (await this.api.sendMessage({ id: chatId, text, ...message })).task_id
  }

  /** Waits for the task's end. */
  ended(taskId: string): Promise<Task> {
    return until(`the end of task ${taskId}`, async () => {
      const task = await this.api.getTask({ id: taskId })
      return task.state !== 'pending' && task.state !== 'running' && task
    })
  }

  async turn(chatId: string, text: string, message: Message = {}): Promise<Task> {
    return this.ended(await this.send(chatId, text, message))
  }

  /** Collects a chat's frames from its first. `frame` waits for one. */
  watch(chatId: string) {
    this.live ??= new Live({ endpoint: () => this, openSocket: (url, protocols) => new WebSocket(url, protocols) })
    const frames: ChatFrame[] = []
    const resyncs: unknown[] = []
    this.live.watchChat(chatId, 0, { onFrame: (frame) => frames.push(frame), onResync: (at) => resyncs.push(at) })
    const frame = <Type extends ChatFrame['type']>(type: Type, taskId?: string) =>
      until(`a ${type} frame`, () =>
        frames.find((each) => each.type === type && (!taskId || each.task_id === taskId)),
      ) as Promise<Extract<ChatFrame, { type: Type }>>
    return { frames, frame, resyncs }
  }

  protected async launch(port: number): Promise<void> {
    const args = [binPath, 'serve', '--no-open', '--port', `${port}`]
    const child = spawn(process.execPath, args, { env: this.env, stdio: ['ignore', 'pipe', 'pipe'] })
    this.child = child
    let stderr = ''
    child.stderr.setEncoding('utf8').on('data', (text) => {
      stderr += text
    })
    await new Promise((ready, failed) => {
      child.stdout.on('data', ready)
      child.once('close', () => failed(new Error(`The daemon did not start:\n${stderr}`)))
    })
  }

  protected async signal(signal: NodeJS.Signals): Promise<number | null> {
    const child = this.child
    if (child?.exitCode === null && child.signalCode === null && child.kill(signal)) await once(child, 'exit')
    return child?.exitCode ?? null
  }
}

async function textOf(stream: NodeJS.ReadableStream): Promise<string> {
  let text = ''
  for await (const chunk of stream.setEncoding('utf8')) text += chunk
  return text
}

export function startTenuto(options?: Options): Promise<Tenuto> {
  return new Tenuto(options).start()
}
