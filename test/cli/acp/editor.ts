import { spawn } from 'node:child_process'
import { once } from 'node:events'
import readline from 'node:readline'
import { binPath, type Tenuto } from '../../support/daemon.ts'
import { until } from '../../support/wait.ts'

/** `tenuto acp` as an editor sees it. A line on stdout that is not JSON fails the run. */
export class Editor {
  readonly received = []
  private readonly child
  private readonly exited
  private ids = 0

  constructor(tenuto: Tenuto, args: string[] = []) {
    this.child = spawn(process.execPath, [binPath, 'acp', ...args], { env: tenuto.env, stdio: 'pipe' })
    this.exited = once(this.child, 'exit')
    this.child.stderr.resume()
    readline.createInterface(this.child.stdout).on('line', (line) => this.received.push(JSON.parse(line)))
  }

  async start(clientCapabilities = {}) {
    await this.request('initialize', { protocolVersion: 1, clientCapabilities })
    return this
  }

  send(message: object) {
    this.child.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`)
  }

  async request(method: string, params: object) {
    const id = `editor-${++this.ids}`
    this.send({ id, method, params })
    const { result, error } = await until(method, () => this.received.find((each) => each.id === id))
    if (error) throw Object.assign(new Error(error.message), error)
    return result
  }

  /** The session's updates of one kind, and with `since` only the later ones. */
  updates(sessionId: string, kind: string, since = 0) {
    return this.received
      .slice(since)
      .filter(({ params }) => params?.sessionId === sessionId && params.update?.sessionUpdate === kind)
      .map(({ params }) => params.update)
  }

  /** Waits for the agent's next request of this kind. */
  async asked(method: string) {
    const request = await until(method, () => this.received.find((each) => each.method === method && !each.taken))
    request.taken = true
    return { ...request, answer: (result) => this.send({ id: request.id, result }) }
  }

  async open(cwd: string) {
    const opened = await this.request('session/new', { cwd, mcpServers: [] })
    return { ...opened, prompt: (...blocks) => this.prompt(opened.sessionId, ...blocks) }
  }

  /** Gives the answer, with the text and the diffs that came before it. */
  async prompt(sessionId: string, ...blocks) {
    const since = this.received.length
    const prompt = blocks.map((block) => (typeof block === 'string' ? { type: 'text', text: block } : block))
    const { stopReason } = await this.request('session/prompt', { sessionId, prompt })
    const updates = (kind) => this.updates(sessionId, kind, since)
    const text = updates('agent_message_chunk').map(({ content }) => content.text)
    const diffs = updates('tool_call').flatMap(({ content = [] }) => content.filter(({ type }) => type === 'diff'))
    return { stopReason, text: text.join(''), diffs, updates }
  }

  async hangUp() {
    this.child.stdin.end()
    return (await this.exited)[0]
  }
}
