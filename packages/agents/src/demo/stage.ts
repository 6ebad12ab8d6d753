import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type * as acp from '@agentclientprotocol/sdk'
import { lines, readFile } from './lines.ts'
import { PACE_VARIABLE } from './setup.ts'

const WORD_MS = Number(process.env[PACE_VARIABLE] ?? 18)
const TOOL_MS = 20 * WORD_MS
const OPTIONS: acp.PermissionOption[] = [
  { optionId: 'allow', kind: 'allow_once', name: 'Allow' },
  { optionId: 'reject', kind: 'reject_once', name: 'Reject' },
]

/** What the demo agent can do in one turn. Only the words are scripted: it really reads, writes and runs. */
export class Stage {
  constructor(
    private readonly client: acp.AgentContext,
    private readonly sessionId: string,
    readonly cwd: string,
    private readonly signal: AbortSignal,
  ) {}

  lines(name: string): string {
    return lines(name, this.cwd)
  }

  say(text: string): Promise<void> {
    return this.#stream('agent_message_chunk', text)
  }

  think(text: string): Promise<void> {
    return this.#stream('agent_thought_chunk', text)
  }

  /** The steps before `current` are done. */
  plan(steps: string[], current: number): Promise<void> {
    const entries = steps.map((content, index): acp.PlanEntry => {
      const status = index < current ? 'completed' : index === current ? 'in_progress' : 'pending'
      return { content, status, priority: 'medium' }
    })
    return this.#update({ sessionUpdate: 'plan', entries })
  }

  async read(file: string): Promise<void> {
    const call = await this.#begin({
      kind: 'read',
      title: `Read ${file}`,
      locations: [{ path: path.join(this.cwd, file) }],
    })
    const content = readFile(this.cwd, file)
    await this.#end(call, content !== null, content ?? 'There is no such file.')
  }

  /** Gives whether it was allowed. */
  async write(file: string, newText: string): Promise<boolean> {
    const place = path.join(this.cwd, file)
    const oldText = readFile(this.cwd, file)
    const title = `${oldText === null ? 'Create' : 'Edit'} ${file}`
    const call = await this.#begin({ kind: 'edit', title, content: [{ type: 'diff', path: place, oldText, newText }] })
    if (!(await this.#isAllowed(call))) return false
    fs.mkdirSync(path.dirname(place), { recursive: true })
    fs.writeFileSync(place, newText)
    await this.#end(call, true)
    return true
  }

  async runTests(): Promise<'passed' | 'failed' | 'refused'> {
    const args = ['--test', '--test-reporter=spec']
    const command = ['node', ...args].join(' ')
    const call = await this.#begin({ kind: 'execute', title: command, rawInput: { command } })
    if (!(await this.#isAllowed(call))) return 'refused'
    const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined }
    const child = spawn(process.execPath, args, {
      cwd: this.cwd,
      env,
      signal: this.signal,
      stdio: ['ignore', 'pipe', 'ignore'],
    })
    const [output, [code]] = await Promise.all([child.stdout.toArray(), once(child, 'close')])
    await this.#end(call, code === 0, Buffer.concat(output).toString())
    return code === 0 ? 'passed' : 'failed'
  }

  async #stream(sessionUpdate: 'agent_message_chunk' | 'agent_thought_chunk', text: string): Promise<void> {
    for (const piece of WORD_MS > 0 ? text.split(/(?<=\s)(?=\S)/) : [text]) {
      await this.#update({ sessionUpdate, content: { type: 'text', text: piece } })
      await sleep(WORD_MS, undefined, { signal: this.signal })
    }
  }

  async #begin(fields: Omit<acp.ToolCall, 'toolCallId'>): Promise<acp.ToolCall> {
    const call = { ...fields, toolCallId: randomUUID() }
    await this.#update({ ...call, sessionUpdate: 'tool_call', status: 'in_progress' })
    await sleep(TOOL_MS, undefined, { signal: this.signal })
    return call
  }

  async #isAllowed(toolCall: acp.ToolCall): Promise<boolean> {
    const request: acp.RequestPermissionRequest = { sessionId: this.sessionId, toolCall, options: OPTIONS }
    const { outcome } = await this.client.request('session/request_permission', request)
    this.signal.throwIfAborted()
    const allowed = outcome.outcome === 'selected' && outcome.optionId === 'allow'
    if (!allowed) await this.#end(toolCall, false, 'Not allowed.')
    return allowed
  }

  #end({ toolCallId }: acp.ToolCall, succeeded: boolean, text?: string): Promise<void> {
    const content: acp.ToolCallContent[] | undefined = text
      ? [{ type: 'content', content: { type: 'text', text } }]
      : undefined
    return this.#update({
      sessionUpdate: 'tool_call_update',
      toolCallId,
      status: succeeded ? 'completed' : 'failed',
      content,
    })
  }

  #update(update: acp.SessionUpdate): Promise<void> {
    return this.client.notify('session/update', { sessionId: this.sessionId, update })
  }
}
