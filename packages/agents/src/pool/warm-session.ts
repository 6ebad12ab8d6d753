import { isDeepStrictEqual } from 'node:util'
import {
  type AgentOffer,
  AwakeTimer,
  type Config,
  hasCode,
  type Logger,
  readSlash,
  TenutoError,
} from '@tenuto/contracts'
import { abortable, onAbort } from '../abortable.ts'
import { switchFor } from '../agent-process.ts'
import type { AgentBackend, BackendSession } from '../backend.ts'
import { cleanFields } from '../clean-output.ts'
import type { Conditions } from '../conditions.ts'
import type { AgentDefinition } from '../definitions.ts'
import { modelOfProfile, profileNotice } from '../model-names.ts'
import type { Prompt, PromptResult, SessionSpec, StartPatch } from '../session.ts'
import { sessionNotice } from '../trust/untrusted.ts'
import { withPatch } from './start-patch.ts'
import { superviseTurn } from './supervise-turn.ts'

export type EndStatus = 'closed' | 'crashed'

interface WarmSessionOptions {
  agent: AgentDefinition
  spec: SessionSpec
  conditions: Conditions
  /** Only its start sees this, so that it still fits the turns that follow. */
  patch?: StartPatch
  home: string
  backend: AgentBackend
  timeouts: Config['pool']
  logger: Logger
  /** Called once, as soon as the session is unusable. `ended` resolves when its processes are gone. */
  onEnd(status: EndStatus, ended: Promise<void>): void
}

const MOST_OFFERED = 2000

const FAR_MINOR_VERSIONS = 10

/** One backend session, from its start to its end. */
export class WarmSession {
  readonly agent: AgentDefinition
  readonly spec: SessionSpec
  readonly #gone = new AbortController()
  readonly #starting: Promise<BackendSession>
  #session: BackendSession | null = null
  #ending: Promise<void> | null = null
  #hasPrompted = false
  /** It was started ahead of a message, and no turn has taken it yet. */
  isUnclaimed = false

  constructor(private readonly options: WarmSessionOptions) {
    this.agent = options.agent
    this.spec = options.spec
    this.#starting = this.#start()
  }

  /** Null until it has started. */
  get started(): BackendSession | null {
    return this.#session
  }

  /** With no stored id, the caller takes the session to be new and sends the whole chat, so a warm one does not fit. */
  fits(agent: AgentDefinition, spec: SessionSpec, conditions: Conditions): boolean {
    const fields = ['cwd', 'folder', 'access', 'group', 'groupRoot', 'protectedPaths', 'env', 'mcpServers'] as const
    return (
      fields.every((field) => isDeepStrictEqual(this.spec[field], spec[field])) &&
      isDeepStrictEqual([this.agent.profile, this.options.conditions], [agent.profile, conditions]) &&
      (this.isUnclaimed ? this.spec : this.#session)?.nativeId === spec.nativeId
    )
  }

  /** A start that fails, or that `signal` gives up, ends the session. */
  async ready(signal: AbortSignal): Promise<BackendSession> {
    if (this.#session) return this.#session
    const forget = onAbort(signal, () => this.#gone.abort(signal.reason))
    try {
      return await abortable(this.#starting, this.#gone.signal)
    } catch (error) {
      await this.end(hasCode(error, 'agent_crashed', 'agent_timeout') ? 'crashed' : 'closed')
      throw error
    } finally {
      forget()
    }
  }

  offer(): AgentOffer {
    const offer = this.#session?.offer()
    const clean = <Item extends object>(items: Item[] = []): Item[] => items.slice(0, MOST_OFFERED).map(cleanFields)
    return cleanFields({
      models: clean(offer?.models),
      modes: clean(offer?.modes),
      commands: clean(offer?.commands),
      default_model: this.#ownModel() ?? this.agent.model ?? offer?.default_model ?? null,
    })
  }

  async isCommand(text: string): Promise<boolean> {
    const command = readSlash(text)
    return command !== null && (await this.#starting).hasCommand(command.typed)
  }

  async prompt(prompt: Prompt): Promise<PromptResult> {
    const session = await this.#starting
    const warning = this.#hasPrompted ? null : versionWarning(this.agent, session.version)
    if (warning) prompt.emit({ type: 'notice', level: 'warning', code: 'agent_version', text: warning })
    const untrusted = this.#hasPrompted ? null : sessionNotice(this.agent, this.spec, this.options.conditions.waiting)
    if (untrusted) prompt.emit({ type: 'notice', ...untrusted })
    const chosen = prompt.model ?? this.#ownModel()
    const unfollowed = this.#hasPrompted ? null : profileNotice(this.agent, chosen)
    if (unfollowed) prompt.emit({ type: 'notice', ...unfollowed })
    this.#hasPrompted = true
    const turn = { ...prompt, model: chosen ?? this.agent.model }
    try {
      return await superviseTurn(session, turn, {
        agent: this.agent.name,
        access: this.spec.access,
        silenceMs: this.options.timeouts.silence_timeout,
        gone: this.#gone.signal,
        end: (status) => this.end(status),
      })
    } catch (error) {
      // Agents read their credentials as they start, so only a new process would see the user sign in.
      if (hasCode(error, 'agent_auth_required')) await this.end('closed')
      throw error
    }
  }

  /** Never rejects. */
  end(status: EndStatus, reason?: TenutoError): Promise<void> {
    if (this.#ending) return this.#ending
    const ending = this.#starting
      .then(
        (session) => session.close(),
        (err) => this.options.logger.debug({ err, agent: this.agent.name }, 'an agent did not start'),
      )
      .catch((err) => this.options.logger.warn({ err, agent: this.agent.name }, 'could not close an agent session'))
    this.#ending = ending
    const closed = `The session of ${this.agent.name} was closed. Send the message again.`
    this.#gone.abort(reason ?? new TenutoError('interrupted', closed))
    this.options.onEnd(status, ending)
    return ending
  }

  #ownModel(): string | null {
    return this.#session && modelOfProfile(this.agent, this.#session.offer(), this.options.backend.checkModel)
  }

  async #guide(): Promise<string> {
    const off = switchFor(this.options)
    if (!off) return ''
    const { repoGuide } = await import('../trust/repo-guide.ts')
    return repoGuide(this.spec, this.options.home, off)
  }

  async #start(): Promise<BackendSession> {
    const { agent, backend, timeouts } = this.options
    const timer = new AwakeTimer(timeouts.start_timeout, () => {
      const remedy = `Check that \`${agent.command}\` runs in a terminal, or raise pool.start_timeout in config.toml.`
      const message = `${agent.name} did not start within ${timeouts.start_timeout / 1000} s. ${remedy}`
      this.#gone.abort(new TenutoError('agent_timeout', message))
    })
    try {
      const onLost = (error: TenutoError): void => void this.end('crashed', error)
      const guide = (): Promise<string> => this.#guide()
      const start = withPatch(this.options, this.options.patch)
      this.#session = await backend.ensureSession({ ...start, guide, signal: this.#gone.signal, onLost })
      return this.#session
    } finally {
      timer.clear()
    }
  }
}

/** A warning if the version is another major one than was tested, or many minor ones away. */
export function versionWarning(agent: AgentDefinition, version: string | null): string | null {
  const tested = agent.preset?.tested
  const [actual, expected] = [parse(version), parse(tested)]
  if (!actual || !expected) return null
  if (actual.major === expected.major && Math.abs(actual.minor - expected.minor) < FAR_MINOR_VERSIONS) return null
  return `${agent.name} ${actual.text} is far from ${tested}, which Tenuto was tested with. If it misbehaves, try that version.`
}

function parse(version: string | null | undefined): { text: string; major: number; minor: number } | null {
  const match = /(\d+)\.(\d+)(?:\.\d+)?/.exec(version ?? '')
  return match && { text: match[0], major: Number(match[1]), minor: Number(match[2]) }
}
