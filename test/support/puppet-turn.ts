import { randomUUID } from 'node:crypto'
import type { Json, PuppetProcess } from './puppet-process.ts'

export interface PuppetSession {
  id: string
  process: PuppetProcess
  cwd: string
  mode: string
  model: string
  mcpServers: Json[]
  /** What `session/load` replays. */
  history: object[]
  cancel?: () => void
}

const OPTION_KINDS = ['allow_once', 'allow_always', 'reject_once', 'reject_always']

/** One prompt, as the function that plays it sees it. The turn ends when that function returns. */
export class PuppetTurn {
  readonly session: PuppetSession
  readonly process: PuppetProcess
  /** The prompt's text blocks, joined. */
  readonly prompt: string
  readonly blocks: Json[]
  readonly cwd: string
  readonly mode: string
  readonly model: string
  /** Resolves when the daemon asks it to stop. */
  readonly cancelled: Promise<void>
  /** The answer to `session/prompt`; a test may change it. */
  response: Json = { stopReason: 'end_turn' }

  constructor(session: PuppetSession, blocks: Json[]) {
    this.session = session
    this.process = session.process
    this.blocks = blocks
    this.prompt = blocks.map((block) => block.text ?? block.resource?.text ?? '').join('')
    this.cwd = session.cwd
    this.mode = session.mode
    this.model = session.model
    this.cancelled = new Promise((resolve) => {
      session.cancel = () => {
        this.response = { stopReason: 'cancelled' }
        resolve()
      }
    })
  }

  /** Sends any ACP session update. */
  update(update: object): void {
    this.session.history.push(update)
    this.process.send({ method: 'session/update', params: { sessionId: this.session.id, update } })
  }

  say(text: string): void {
    this.update({ sessionUpdate: 'agent_message_chunk', content: { type: 'text', text } })
  }

  think(text: string): void {
    this.update({ sessionUpdate: 'agent_thought_chunk', content: { type: 'text', text } })
  }

  plan(entries: { content: string; status: string }[]): void {
    this.update({ sessionUpdate: 'plan', entries: entries.map((entry) => ({ priority: 'medium', ...entry })) })
  }

  /** Starts a tool call; `more` holds further ACP fields. */
  tool(kind: string, title: string, more: object = {}): { id: string; finish(output?: string, status?: string): void } {
    const toolCallId = randomUUID()
    this.update({ sessionUpdate: 'tool_call', toolCallId, kind, title, status: 'in_progress', ...more })
    return {
      id: toolCallId,
      finish: (output, status = 'completed') => {
        const content =
          output === undefined ? undefined : [{ type: 'content', content: { type: 'text', text: output } }]
        this.update({ sessionUpdate: 'tool_call_update', toolCallId, status, content })
      },
    }
  }

  /** Runs a shell command in the session's folder, from inside the agent's own process and sandbox. */
  sh(command: string): Promise<{ code: number; output: string }> {
    return this.process.sh(command, this.cwd)
  }

  /**
   * Asks for a permission, and gives the kind of the chosen option, or `cancelled`. For `execute` the title is the
   * command. `more` may hold `paths`, a sub-agent's `sessionId`, and further ACP fields of the tool call.
   */
  async ask(
    kind: string,
    title: string,
    more: { paths?: string[]; sessionId?: string; [field: string]: unknown } = {},
  ) {
    const { paths = [], sessionId = this.session.id, ...fields } = more
    const rawInput = kind === 'execute' ? { command: title } : undefined
    const locations = paths.map((path) => ({ path }))
    const { outcome } = await this.process.request('session/request_permission', {
      sessionId,
      toolCall: { toolCallId: randomUUID(), kind, title, rawInput, locations, ...fields },
      options: OPTION_KINDS.map((option) => ({ optionId: option, name: option, kind: option })),
    })
    return (outcome.optionId ?? outcome.outcome) as string
  }

  /** Asks the user a question, and gives the answer, or null if there was none. */
  async question(message: string, choices: string[]): Promise<string | null> {
    const { content } = await this.process.request('elicitation/create', {
      sessionId: this.session.id,
      mode: 'form',
      message,
      requestedSchema: { type: 'object', properties: { answer: { type: 'string', enum: choices } } },
    })
    return content?.answer ?? null
  }

  /** Never ends the turn, even when asked to stop. */
  hang(): Promise<never> {
    return new Promise(() => {})
  }

  crash(stderr: string, code = 1): Promise<never> {
    this.process.exit(code, `${stderr}\n`)
    return this.hang()
  }

  /** Writes a line to stdout as it is. */
  raw(line: string): void {
    this.process.stdout(`${line}\n`)
  }
}
