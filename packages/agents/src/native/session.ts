import { type AgentOffer, hasCode, PLAN_MODE, readSlash, TenutoError } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import { abortable } from '../abortable.ts'
import { attachmentText, isModelImage, unsupportedAttachment } from '../attachments.ts'
import type { BackendSession, SessionRequest, Turn } from '../backend.ts'
import { requireChoice } from '../choices.ts'
import type { PromptResult } from '../session.ts'
import { isInEveryList, toolFilter, unservedTools } from '../tool-names.ts'
import { ContextWindow } from './context-window.ts'
import { Conversation } from './conversation.ts'
import { Folder } from './folder.ts'
import { type Warn, writeInstructions } from './instructions.ts'
import { runLoop } from './loop.ts'
import type { Discovery } from './model/discovery.ts'
import { Refusal } from './model/failure.ts'
import type { Models } from './models.ts'
import { Pictures } from './pictures.ts'
import { limitsOf } from './settings.ts'
import { ToolRunner } from './tool-runner.ts'
import { Toolbox, withoutTools } from './toolbox.ts'
import { editTool, readTool, writeTool } from './tools/files.ts'
import { McpServers } from './tools/mcp.ts'
import { globTool, grepTool } from './tools/search.ts'
import { shellTool } from './tools/shell.ts'
import { findSkills, skillTool } from './tools/skills.ts'
import type { Tool } from './tools/tool.ts'
import { planTool, questionTool } from './tools/user.ts'
import { webFetchTool } from './tools/web-fetch.ts'

export interface SessionDependencies {
  home: string
  sandbox: Sandbox
  models: Models
  discovery: Discovery
}

/** There is no session to resume, so every one has this id. */
const SESSION_ID = 'history'

interface Parts {
  request: SessionRequest
  sandbox: Sandbox
  folder: Folder
  /** The tool that loads them, if there are any. */
  skills: Tool[]
  /** From MCP servers. */
  served: Tool[]
}

/** The built-in agent in one chat. It holds connections and what it learned of its models, and none of the chat. */
export class NativeSession implements BackendSession {
  readonly nativeId = SESSION_ID
  readonly origin: BackendSession['origin']
  readonly version = null
  readonly reportsSteps = true
  readonly #offer: AgentOffer
  readonly #servers: McpServers
  readonly #windows = new Map<string, ContextWindow>()
  readonly #warned = new Set<string>()
  readonly #closed = new AbortController()
  #running: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly dependencies: SessionDependencies,
    private readonly request: SessionRequest,
    offer: AgentOffer,
  ) {
    const { nativeId } = request.spec
    this.origin = nativeId === null ? 'new' : nativeId === SESSION_ID ? 'resumed' : 'lost'
    this.#offer = offer
    this.#servers = new McpServers(dependencies.sandbox, request)
  }

  offer(): AgentOffer {
    return this.#offer
  }

  /** Its history keeps the preamble of a `/compact`, so none has to wait. */
  async hasCommand(): Promise<boolean> {
    return false
  }

  prompt(turn: Turn): Promise<PromptResult> {
    const closed = this.#closed.signal
    // A question that nobody answers must not keep the session from closing.
    const ask: Turn['ask'] = (request) => abortable(turn.ask(request), closed)
    const answered = this.#answer({ ...turn, ask, signal: AbortSignal.any([turn.signal, closed]) })
    this.#running = Promise.allSettled([answered])
    return answered
  }

  async close(): Promise<void> {
    this.#closed.abort()
    await this.#running
    await this.#servers.close()
  }

  async #answer(turn: Turn): Promise<PromptResult> {
    const { agent, spec } = this.request
    const history = this.#accept(turn)
    const model = turn.model ?? (await this.dependencies.discovery.defaultModel())
    try {
      const limits = limitsOf(agent, spec.access, turn.limits?.steps)
      const folder = (await Folder.open(spec.cwd, this.dependencies.home)).from(spec.folder)
      const window = await this.#window(model, agent.contextWindow)
      const { summary_model } = agent.entry
      const summaryWindow = summary_model ? await this.#window(summary_model, null) : window
      const tools = limits.steps === 0 ? [] : await this.#tools(folder, turn, window)
      const system = await writeInstructions(this.request, folder, {
        window: window.size,
        hasTools: tools.length > 0,
        forTurn: turn.system ?? '',
        warn: this.#warnOnce(turn),
      })
      const pictures = new Pictures(turn.attachments.some(isModelImage))
      const toolbox = new Toolbox(tools, window, (code, text) =>
        turn.emit({ type: 'notice', level: 'warning', code, text }),
      )
      const conversation = new Conversation({ turn, history, system, toolbox, pictures, window, summaryWindow })
      const command = readSlash(turn.text)
      if (command?.name !== 'compact') {
        await runLoop({
          turn,
          conversation,
          limits,
          runner: new ToolRunner(turn, toolbox.tools, pictures, window.size),
        })
      } else if (!(await conversation.compact(command.rest))) {
        turn.emit({
          type: 'notice',
          level: 'info',
          code: 'nothing_to_compact',
          text: 'There is too little to compact.',
        })
      }
      return { state: 'completed', model }
    } catch (error) {
      if (turn.signal.aborted) return { state: 'cancelled', model }
      // Changing the request did not help, so what that taught of the model is wrong and must not harm the next turn.
      if (error instanceof Refusal || hasCode(error, 'context_overflow')) this.#windows.delete(model)
      throw error
    }
  }

  #accept({ mode, attachments, history }: Turn): NonNullable<Turn['history']> {
    const { name } = this.request.agent
    if (mode && mode !== PLAN_MODE) requireChoice(name, 'mode', [], mode)
    const unreadable = attachments.find((file) => !isModelImage(file) && attachmentText(file) === null)
    if (unreadable) throw unsupportedAttachment(unreadable, name)
    if (!history) throw new TenutoError('internal', `${name} was prompted without the chat's history.`)
    return history
  }

  async #window(model: string, setSize: number | null): Promise<ContextWindow> {
    const choice = this.dependencies.models.choose(model)
    const size = setSize ?? (await this.dependencies.discovery.contextWindow(choice))
    const known = this.#windows.get(model)
    const window = known?.size === size ? known : new ContextWindow(choice, size)
    this.#windows.set(model, window)
    return window
  }

  #warnOnce(turn: Turn): Warn {
    return (text) => {
      if (!this.#warned.has(text))
        turn.emit({ type: 'notice', level: 'warning', code: 'unreadable_instructions', text })
      this.#warned.add(text)
    }
  }

  async #tools(folder: Folder, turn: Turn, window: ContextWindow): Promise<Tool[]> {
    const { home, sandbox, discovery } = this.dependencies
    if (!(await discovery.takesTools(window.choice))) {
      turn.emit({ type: 'notice', level: 'warning', code: 'no_tools', text: withoutTools(window.choice) })
      return []
    }
    const report = (text: string): void => turn.emit({ type: 'notice', level: 'warning', code: 'mcp_failed', text })
    const [found, served] = await Promise.all([
      findSkills(folder.from(), home, this.request.spec),
      this.#servers.tools(turn.signal, report),
    ])
    if (found.problems.length > 0) this.#warnOnce(turn)(found.problems.join(' '))
    const { agent, spec } = this.request
    const named = spec.access === 'write' ? (agent.profile?.tools ?? []) : []
    const missing = unservedTools(named, served).join(', ')
    if (missing) this.#warnOnce(turn)(`No MCP server has ${missing}, so ${agent.name} runs without.`)
    const skills = found.skills.length > 0 ? [skillTool(found.skills, window.size)] : []
    const tools = chooseTools({ request: this.request, sandbox, folder, skills, served })
    return tools.filter((tool) => tool.always || isInEveryList(turn.limits?.tools ?? [], tool))
  }
}

/** The tools of a turn, in a fixed order. A read-only task is given none that could write. */
function chooseTools({ request, sandbox, folder, skills, served }: Parts): Tool[] {
  const { tools: wanted, web_fetch } = request.agent.entry
  const writes = request.spec.access === 'write'
  const all = [
    ...[readTool(folder), grepTool(folder), globTool(folder)],
    ...(writes ? [writeTool(folder), editTool(folder), shellTool(sandbox, request)] : []),
    ...(writes && (web_fetch ?? wanted?.some((name) => name.toLowerCase() === 'web_fetch')) ? [webFetchTool()] : []),
    ...[planTool(), questionTool()],
    ...skills,
    ...served,
  ]
  const isWanted = toolFilter(wanted, request.agent.profile?.deniedTools)
  const firstNamed = new Map(all.toReversed().map((tool) => [tool.name, tool]))
  return all.filter((tool) => firstNamed.get(tool.name) === tool && (tool.always || isWanted(tool)))
}
