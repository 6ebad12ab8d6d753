import type { Socket } from 'node:net'
import { createInterface } from 'node:readline'

// biome-ignore lint/suspicious/noExplicitAny: a test reads whatever the daemon sent
export type Json = any

export class RpcError extends Error {
  readonly code: number

  constructor(code: number, message: string) {
    super(message)
    this.code = code
  }
}

/** A test's hold on one running puppet-agent.cjs. */
export class PuppetProcess {
  name = ''
  env: Record<string, string> = {}
  args: string[] = []
  alive = true
  /** Every request and notification that it got. */
  readonly received: { method: string; params: Json }[] = []
  readonly exited: Promise<void>
  readonly link: Socket
  private readonly waiting = new Map<string, (result: Json) => void>()
  private lastId = 0

  constructor(link: Socket, answer: (process: PuppetProcess, method: string, params: Json) => Promise<unknown>) {
    this.link = link.setNoDelay(true)
    this.exited = new Promise((resolve) => {
      link.on('close', () => {
        this.alive = false
        resolve()
      })
    })
    const lines = createInterface({ input: link }).on('error', () => link.destroy())
    lines.on('line', (line) => {
      const report = JSON.parse(line)
      if (report.type === 'hello') Object.assign(this, { name: report.name, env: report.env, args: report.args })
      if (report.type === 'done') this.waiting.get(report.id)?.(report.result)
      if (report.type !== 'stdin') return
      const { id, method, params, result, error } = JSON.parse(report.line)
      if (!method) return this.waiting.get(id)?.(result ?? { error })
      this.received.push({ method, params })
      const reply = (fields: object) => id !== undefined && this.send({ id, ...fields })
      answer(this, method, params).then(
        (value) => reply({ result: value ?? {} }),
        (failure) =>
          reply({ error: { code: failure instanceof RpcError ? failure.code : -32603, message: failure.message } }),
      )
    })
  }

  /** Writes exactly this to its stdout. */
  stdout(text: string): void {
    this.order({ type: 'stdout', text })
  }

  stderr(text: string): void {
    this.order({ type: 'stderr', text })
  }

  exit(code: number, stderr = ''): void {
    this.order({ type: 'exit', code, text: stderr })
  }

  /** From now on it ignores SIGTERM and the end of its input. */
  stubborn(): void {
    this.order({ type: 'stubborn' })
  }

  sh(command: string, cwd: string): Promise<{ code: number; output: string }> {
    return this.expectAnswer((id) => this.order({ type: 'sh', id, command, cwd }))
  }

  send(message: object): void {
    this.stdout(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`)
  }

  /** Gives the result, or `{error}`. */
  request(method: string, params: object): Promise<Json> {
    return this.expectAnswer((id) => this.send({ id, method, params }))
  }

  private expectAnswer(ask: (id: string) => void): Promise<Json> {
    const id = `puppet-${++this.lastId}`
    return new Promise((resolve) => {
      this.waiting.set(id, resolve)
      ask(id)
    })
  }

  private order(order: object): void {
    if (this.link.writable) this.link.write(`${JSON.stringify(order)}\n`)
  }
}
