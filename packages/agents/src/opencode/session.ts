import { type AgentOffer, type Logger, TenutoError } from '@tenuto/contracts'
import { abortable, finishesWithin } from '../abortable.ts'
import { signInRequired } from '../agent-process.ts'
import type { BackendSession, SessionRequest, Turn } from '../backend.ts'
import type { PromptResult, SessionSpec } from '../session.ts'
import { startOf } from '../start-folder.ts'
import { refusalStatus, type ServerEvent, THROW } from './client.ts'
import { explain } from './errors.ts'
import type { Folder } from './folder.ts'
import { preparePrompt } from './prompt.ts'
import { sessionRules } from './rules.ts'
import type { SharedServer, Tenant } from './shared-server.ts'
import { OpencodeTurn } from './turn.ts'

const STOP_MS = 2000

export class OpencodeSession implements BackendSession, Tenant {
  nativeId = ''
  origin: BackendSession['origin'] = 'new'
  version: string | null = null
  readonly reportsSteps = true
  readonly spec: SessionSpec
  #offered: AgentOffer = { models: [], modes: [], commands: [], default_model: null }
  /** The folder of the turn before; another one means that the server has restarted. */
  #lastFolder: Folder | null = null
  #active: OpencodeTurn | null = null

  constructor(
    private readonly request: SessionRequest,
    private readonly shared: SharedServer,
    private readonly logger: Logger,
  ) {
    this.spec = request.spec
    shared.join(this)
  }

  async open(): Promise<void> {
    const { agent, spec } = this.request
    const folder = await this.shared.folder(this)
    if (folder.models.size === 0) throw signInRequired(agent, 'it has no model')
    this.#offered = folder.offer
    this.version = folder.server.version
    try {
      const resumed = await this.#reattach(folder)
      this.origin = resumed ? 'resumed' : spec.nativeId === null ? 'new' : 'lost'
      // With no title, opencode would spend a model call on one.
      const fresh = { directory: startOf(spec), title: `Tenuto chat ${spec.chatId}`, permission: sessionRules(spec) }
      this.nativeId = resumed ?? (await folder.client.session.create(fresh, THROW)).data.id
    } catch (error) {
      throw await explain(error, agent, folder.server)
    }
  }

  async preload(): Promise<void> {
    await (await this.shared.folder(this)).preload()
  }

  offer(): AgentOffer {
    return this.#offered
  }

  async hasCommand(name: string): Promise<boolean> {
    return name === 'compact' || this.#offered.commands.some((command) => command.name === name)
  }

  async prompt(turn: Turn): Promise<PromptResult> {
    const { agent, spec } = this.request
    const folder = await abortable(this.shared.folder(this), turn.signal)
    const prompt = preparePrompt(turn, this.request, folder, this.nativeId)
    if (folder !== this.#lastFolder) this.#tellMcpFailures(folder, turn)
    this.#lastFolder = folder
    this.#offered = folder.offer
    this.#active = new OpencodeTurn({
      turn,
      prompt,
      agent,
      spec,
      folder,
      sessionID: this.nativeId,
      logger: this.logger,
    })
    try {
      return await this.#active.run()
    } finally {
      this.#active = null
      await this.shared.endIfStuck()
    }
  }

  async close(): Promise<void> {
    const active = this.#active
    active?.stop()
    if (active && !(await finishesWithin(active.over.promise, STOP_MS)))
      await this.shared.force(this, active.over.promise)
    await this.shared.leave(this)
  }

  isBusy(): boolean {
    return this.#active !== null
  }

  onEvent(event: ServerEvent): void {
    this.#active?.onEvent(event)
  }

  /** A turn that cannot catch up may wait for ever on a request that nobody saw, so it fails. */
  async catchUp(): Promise<void> {
    await this.#active?.catchUp().catch((cause) => {
      const message = `The connection to ${this.request.agent.name} was lost. Send the message again.`
      this.onLost(new TenutoError('agent_crashed', message, { cause }))
    })
  }

  onLost(error: TenutoError): void {
    this.request.onLost(error)
  }

  /** The stored id, if opencode still has that session. Its rules are set again, should they have changed. */
  async #reattach({ client, directory }: Folder): Promise<string | null> {
    const sessionID = this.spec.nativeId
    if (sessionID === null) return null
    try {
      const { data } = await client.session.get({ directory, sessionID }, THROW)
      const permission = sessionRules(this.spec)
      const keyOf = (rules: typeof permission): string => rules.map((rule) => rule.permission + rule.action).join()
      if (keyOf(data.permission?.slice(-permission.length) ?? []) !== keyOf(permission)) {
        await client.session.update({ directory, sessionID, permission }, THROW)
      }
      return sessionID
    } catch (err) {
      if (refusalStatus(err) === null) throw err
      this.logger.info({ err, agent: this.request.agent.name }, 'an agent would not reattach to its session')
      return null
    }
  }

  #tellMcpFailures({ mcpFailures }: Folder, turn: Turn): void {
    for (const [name, cause] of mcpFailures) {
      const text = `${this.request.agent.name} runs without the MCP server "${name}", which did not connect: ${cause}`
      turn.emit({ type: 'notice', level: 'warning', code: 'mcp_unavailable', text })
    }
  }
}
