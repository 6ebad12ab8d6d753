import { type AgentInfo, AwakeTimer, type Config, messageOf, type SignIn, TenutoError } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import { deferred } from '../abortable.ts'
import type { Login } from '../backend.ts'
import { conditionsOf } from '../conditions.ts'
import { stateVariables } from '../container/choice.ts'
import type { AgentDefinition } from '../definitions.ts'
import { baseOf } from '../logins.ts'
import type { Catalog } from './catalog.ts'
import { type Probes, probeSpec } from './probes.ts'

interface SignInOptions {
  config: Config
  home: string
  sandbox: Sandbox
  catalog: Catalog
  probes: Probes
  disposed: AbortSignal
}

interface Attempt {
  replaced: AbortController
  /** Never rejects. */
  ended: Promise<unknown>
}

/** A device code is usually good for as long. */
const LONGEST_MS = 15 * 60_000
const SECRET = /KEY|TOKEN|SECRET|PASSWORD/i

/** Signs agents in by their own means. Each has one attempt at a time, and a new one replaces it. */
export class SignIns {
  readonly #attempts = new Map<string, Attempt>()

  constructor(private readonly options: SignInOptions) {}

  async begin(agent: AgentDefinition, methodId: string): Promise<SignIn> {
    const { catalog } = this.options
    const login = await this.#find(agent, methodId)
    const earlier = this.#attempts.get(baseOf(agent))
    earlier?.replaced.abort(new TenutoError('interrupted', `Another sign-in of ${agent.name} has begun.`))
    if (login.terminal) {
      await earlier?.ended
      catalog.health.forget(agent)
      return { ...catalog.info(agent), terminal: terminalFor(agent, login.terminal) }
    }
    const replaced = new AbortController()
    const waiting = deferred()
    // The earlier process may hold the port on which a browser hands the login back.
    const done = Promise.resolve(earlier?.ended).then(() => this.#run(agent, login, replaced.signal, waiting.resolve))
    this.#attempts.set(baseOf(agent), { replaced, ended: done.catch(() => {}) })
    await Promise.race([done, waiting.promise])
    return { ...catalog.info(agent), terminal: null }
  }

  async settled(): Promise<void> {
    await Promise.all([...this.#attempts.values()].map(({ ended }) => ended))
  }

  async #find(agent: AgentDefinition, methodId: string): Promise<Login> {
    const { catalog, probes } = this.options
    catalog.check(agent, { access: 'write' })
    const find = (): Login | undefined => catalog.loginsOf(agent).find(({ id }) => id === methodId)
    if (!find()) await probes.describe(agent)
    const login = find()
    if (login) return login
    const known = catalog.loginsOf(agent).map(({ id }) => id)
    const remedy = known.length > 0 ? `Choose one of ${known.join(', ')}.` : 'It offers none through Tenuto.'
    throw new TenutoError('invalid_request', `${agent.name} has no way to sign in "${methodId}". ${remedy}`, {
      details: { known },
    })
  }

  async #run(agent: AgentDefinition, login: Login, replaced: AbortSignal, onWait: () => void): Promise<void> {
    const { config, home, sandbox, catalog, probes, disposed } = this.options
    const spec = probeSpec(home, agent)
    const late = new AbortController()
    const timer = new AwakeTimer(LONGEST_MS, () => late.abort(new Error('it was not finished in time')))
    const onWaiting = (step: AgentInfo['signing_in']): void => {
      catalog.signingIn.set(baseOf(agent), step)
      onWait()
    }
    try {
      // The user may be choosing a key in place of a login, or a new key in place of a stored one.
      const conditions = { ...conditionsOf(this.options, agent, spec), withheld: [] }
      const signal = AbortSignal.any([replaced, disposed, late.signal])
      const startMs = config.pool.start_timeout
      const { authenticate } = await import('../acp/authenticate.ts')
      await authenticate(sandbox, { agent, spec, conditions, login, startMs, onWaiting, signal })
      catalog.health.forget(agent)
      await probes.describe(agent)
    } catch (cause) {
      if (replaced.aborted || disposed.aborted) throw cause
      const message = `${agent.name} could not sign in with "${login.name}": ${messageOf(cause)}`
      const error = new TenutoError('agent_auth_required', message, { cause })
      catalog.health.noteFailedStart(agent, error)
      throw error
    } finally {
      timer.clear()
      catalog.signingIn.delete(baseOf(agent))
    }
  }
}

/** With the variables that say where the agent keeps its login, and no secret. */
function terminalFor(agent: AgentDefinition, { args, env }: NonNullable<Login['terminal']>): SignIn['terminal'] {
  const inherited = ['PATH', 'HOME', ...stateVariables(agent)].flatMap((name) =>
    process.env[name] ? [[name, process.env[name]]] : [],
  )
  const own = Object.entries(agent.env).filter(([name]) => !SECRET.test(name))
  return { command: agent.command, args, env: { ...Object.fromEntries([...inherited, ...own]), ...env } }
}
