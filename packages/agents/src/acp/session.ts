import { setTimeout as sleep } from 'node:timers/promises'
import * as acp from '@agentclientprotocol/sdk'
import { type AgentOffer, type Logger, PLAN_MODE, readSlash, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import { deferred, finishesWithin, onAbort } from '../abortable.ts'
import type { AgentProcess } from '../agent-process.ts'
import { type BackendSession, OVERSIZED_NOTICE, type Turn } from '../backend.ts'
import { requireChoice } from '../choices.ts'
import { cleanLabel } from '../clean-output.ts'
import { ClaudeQuotas } from '../limits/claude-quotas.ts'
import type { PromptResult } from '../session.ts'
import { BetweenTurns } from './between-turns.ts'
import { askCursorPlan, askCursorQuestions, CursorPlan, CursorQuestions } from './cursor.ts'
import { messageStream } from './message-stream.ts'
import { type AcpRequest, openSession } from './open-session.ts'
import { promptBlocks } from './prompt-blocks.ts'
import { agentError, tellClaudeRetry } from './provider-trouble.ts'
import { askForm } from './questions.ts'
import { Setting } from './settings.ts'
import { AcpTurn } from './turn.ts'

const COMMANDS_WAIT_MS = 1000
const EXIT_WAIT_MS = 500
const QUIET_MS = 150
const MOST_QUIET_WAITS = 10

export class AcpSession implements BackendSession {
  nativeId = ''
  origin: BackendSession['origin'] = 'new'
  version: string | null = null
  readonly #connection: acp.ClientConnection
  readonly #mode = new Setting('mode')
  readonly #model = new Setting('model')
  readonly #commandsListed = deferred()
  #commandsAwaited: Promise<unknown> | null = null
  #commands: AgentOffer['commands'] = []
  #takes: acp.PromptCapabilities = {}
  #active: AcpTurn | null = null
  readonly #between = new BetweenTurns(
    (turn) => new AcpTurn(turn, this.request, this.#cost),
    () => this.#cancel(),
  )
  readonly #quotas = new ClaudeQuotas()
  #cost = 0
  /** What a turn that was steered may not have recorded. */
  #unrecorded: string | null = null
  /** When a stopped turn was last heard from; null after a turn that ended by itself. */
  #lateUpdateAt: number | null = null

  constructor(
    private readonly request: AcpRequest,
    private readonly child: AgentProcess,
    private readonly logger: Logger,
  ) {
    const stream = messageStream(child.stdin, child.stdout, {
      onSkipped: (line) => {
        this.#active?.turn.progress()
        logger.debug({ agent: request.agent.name, line }, 'skipped a line from an agent')
      },
      room: () => this.#active?.turn.room?.(),
      onOversized: () => this.#active?.turn.emit(OVERSIZED_NOTICE),
    })
    this.#connection = acp
      .client({ name: 'tenuto' })
      .onNotification('session/update', ({ params }) => this.#update(params))
      .onNotification('_auth/status_update', z.unknown(), ({ params }) => request.handshake.onAuthStatus(params))
      .onNotification('_claude/sdkMessage', z.unknown(), ({ params }) => {
        this.#readQuotas(params)
        if (this.#active) tellClaudeRetry(params, this.#active.turn)
      })
      .onRequest('session/request_permission', ({ params }) => {
        return (
          (this.#active ?? this.#between.open())?.requestPermission(params) ?? { outcome: { outcome: 'cancelled' } }
        )
      })
      .onRequest('elicitation/create', ({ params, signal }) => this.#askForm(params, signal))
      .onRequest('cursor/ask_question', CursorQuestions, ({ params }) => askCursorQuestions(params, this.#active?.turn))
      .onRequest('cursor/create_plan', CursorPlan, ({ params }) => askCursorPlan(params, this.#active?.turn))
      .connect(stream)
    // After `close` this is heard by nobody, as the pool has already let the session go.
    void this.#connection.closed.then(() => this.#exitError()).then(request.onLost)
  }

  async open(distDir: string): Promise<void> {
    try {
      const opened = await openSession(this.#connection.agent, this.request, { logger: this.logger, distDir })
      this.nativeId = opened.nativeId
      this.origin = opened.origin
      this.version = opened.version
      this.#takes = opened.capabilities.promptCapabilities ?? {}
      this.#readSettings(opened.response)
    } catch (error) {
      throw await this.#explain(error)
    }
  }

  offer(): AgentOffer {
    const { choices: models, initial: default_model } = this.#model
    return { models, modes: this.#mode.choices, commands: this.#commands, default_model }
  }

  async hasCommand(name: string): Promise<boolean> {
    this.#commandsAwaited ??= finishesWithin(this.#commandsListed.promise, COMMANDS_WAIT_MS)
    await this.#commandsAwaited
    return this.#commands.some((command) => command.name === name)
  }

  async prompt(turn: Turn): Promise<PromptResult> {
    const { agent } = this.request
    const peer = this.#connection.agent
    const sessionId = this.nativeId
    const unrecorded = readSlash(turn.text) ? null : this.#unrecorded
    // The protocol has no system prompt for a turn.
    const preamble = [turn.system, unrecorded, turn.preamble].filter(Boolean).join('\n\n') || null
    const prompt = promptBlocks({ ...turn, preamble }, agent, this.#takes)
    let forgetStop = (): void => {}
    this.#between.end(turn)
    try {
      await this.#waitForLateUpdates()
      await this.#model.select(peer, sessionId, this.#modelFor(turn))
      await this.#mode.select(peer, sessionId, this.#modeFor(turn))
      if (turn.signal.aborted) return { state: 'cancelled', model: null }
      const active = new AcpTurn(turn, this.request, this.#cost)
      this.#active = active
      active.quotas = this.#quotas.all
      const answered = peer.request('session/prompt', { sessionId, prompt })
      forgetStop = onAbort(turn.signal, () => this.#cancel())
      active.finish(await answered)
      // Some agents say `cancelled` after a refused permission; only the user's stop counts as one.
      return { state: 'completed', model: this.#model.current && cleanLabel(this.#model.current) }
    } catch (error) {
      throw await this.#explain(error)
    } finally {
      forgetStop()
      if (this.#active)
        this.#unrecorded = turn.signal.aborted && turn.steering?.isWanted ? this.#active.lastResults.note : null
      this.#active = null
      this.#between.begin(turn)
      if (turn.signal.aborted) this.#lateUpdateAt = performance.now()
    }
  }

  async close(): Promise<void> {
    this.#between.end()
    await this.child.end()
    this.#connection.close()
  }

  #cancel(): void {
    this.#lateUpdateAt = performance.now()
    this.#connection.agent
      .notify('session/cancel', { sessionId: this.nativeId })
      .catch((err) => this.logger.debug({ err }, 'could not send a stop'))
  }

  /** A form that is still open when its turn ends by itself is asked again, unless the agent has withdrawn it. */
  async #askForm(form: acp.CreateElicitationRequest, withdrawn: AbortSignal): Promise<acp.CreateElicitationResponse> {
    const active = this.#active
    const turn = (active ?? this.#between.open())?.turn
    if (!turn) return { action: 'cancel' }
    const response = await askForm(form, turn)
    const isOutlived = active !== null && active !== this.#active && !turn.signal.aborted && !withdrawn.aborted
    return response.action === 'cancel' && isOutlived ? this.#askForm(form, withdrawn) : response
  }

  #update({ sessionId, update }: acp.SessionNotification): void {
    this.#active?.turn.progress()
    if (this.nativeId && sessionId !== this.nativeId) return
    if (this.#lateUpdateAt !== null) this.#lateUpdateAt = performance.now()
    const listener = this.#active ?? this.#between
    listener.update(update)
    if (update.sessionUpdate === 'usage_update') this.#readQuotas(update._meta)
    if (update.sessionUpdate === 'current_mode_update') this.#mode.current = update.currentModeId
    if (update.sessionUpdate === 'config_option_update') this.#readSettings(update)
    if (update.sessionUpdate === 'usage_update' && update.cost?.currency === 'USD') this.#cost = update.cost.amount
    if (update.sessionUpdate === 'available_commands_update') {
      this.#commands = update.availableCommands.map(({ name, description }) => ({ name, description }))
      this.#commandsListed.resolve()
    }
  }

  #readQuotas(message: unknown): void {
    if (this.#quotas.read(message)) this.#active?.reportQuotas(this.#quotas.all)
  }

  #readSettings(message: unknown): void {
    this.#mode.read(message)
    this.#model.read(message)
  }

  /** ACP updates name no turn, so those of a stopped turn can be kept out of the next only by letting them pass. */
  async #waitForLateUpdates(): Promise<void> {
    for (let waits = 0; waits < MOST_QUIET_WAITS && this.#lateUpdateAt !== null; waits++) {
      const remaining = this.#lateUpdateAt + QUIET_MS - performance.now()
      if (remaining <= 0) break
      await sleep(Math.ceil(remaining) + 1)
    }
    this.#lateUpdateAt = null
  }

  #modelFor({ model }: Turn): string | null {
    return model === null
      ? this.#model.initial
      : requireChoice(this.request.agent.name, 'model', this.#model.choices, model)
  }

  #modeFor({ mode }: Turn): string | null {
    const { agent, spec } = this.request
    const usual = this.#mode.offers(agent.preset?.askMode) ? agent.preset.askMode : this.#mode.initial
    const isUsual = mode === null || (mode === PLAN_MODE && !this.#mode.offers(PLAN_MODE))
    if (spec.access === 'write') return isUsual ? usual : requireChoice(agent.name, 'mode', this.#mode.choices, mode)
    const wanted = agent.readOnly.mode
    if (wanted === undefined) return this.#mode.offers('plan') ? 'plan' : usual
    if (this.#mode.choices.some(({ id }) => id === wanted)) return wanted
    const remedy = `Set agents.${agent.name}.read_only_mode in config.toml to one that it offers.`
    throw new TenutoError('read_only_unavailable', `${agent.name} has no mode "${wanted}". ${remedy}`)
  }

  /** The error of an agent whose output has ended. One that lingers after that is of no use, and is ended. */
  async #exitError(): Promise<TenutoError> {
    if (!(await finishesWithin(this.child.exited, EXIT_WAIT_MS))) await this.child.end()
    return this.child.crash
  }

  async #explain(error: unknown): Promise<TenutoError> {
    if (error instanceof TenutoError) return error
    if (this.#connection.signal.aborted) return this.#exitError()
    return agentError(this.request.agent, error, this.#quotas.resetsAt)
  }
}
