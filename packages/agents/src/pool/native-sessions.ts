import { realpathSync } from 'node:fs'
import { AwakeTimer, type Backend, type Config, type NativeSession, TenutoError } from '@tenuto/contracts'
import { isWithin, type Sandbox } from '@tenuto/sandbox'
import type { AgentBackend } from '../backend.ts'
import { cleanLabel } from '../clean-output.ts'
import { conditionsOf } from '../conditions.ts'
import type { AgentPool, SessionSpec } from '../session.ts'
import type { ListedSession, SessionStore } from '../stored-sessions.ts'
import type { Catalog } from './catalog.ts'

type Past = Awaited<ReturnType<AgentPool['readNativeSession']>>

interface Options {
  config: Config
  sandbox: Sandbox
  catalog: Catalog
  backends: Record<Backend, AgentBackend>
  disposed: AbortSignal
}

/** Reads the sessions that agents' own programs have stored. */
export class NativeSessions {
  constructor(private readonly options: Options) {}

  async list(spec: SessionSpec): Promise<NativeSession[]> {
    const sessions = await this.#withStore(spec, (store) => sessionsIn(store, spec))
    return sessions.map(({ id, title, updated_at }) => ({ id, title, updated_at }))
  }

  read(spec: SessionSpec, id: string): Promise<Past> {
    return this.#withStore(spec, (store) => readSession(store, spec, id))
  }

  async #withStore<Result>(spec: SessionSpec, use: (store: SessionStore) => Promise<Result>): Promise<Result> {
    const { config, catalog, backends, disposed } = this.options
    const agent = await catalog.find(spec.agent, spec.projectId)
    disposed.throwIfAborted()
    catalog.check(agent, { access: spec.access })
    const { withStore } = backends[agent.backend]
    if (!withStore)
      throw new TenutoError(
        'invalid_request',
        `${agent.name} has no program of its own, and so no sessions. Name another agent.`,
      )
    const late = new AbortController()
    // As long again as it has to start.
    const timer = new AwakeTimer(2 * config.pool.start_timeout, () => {
      const remedy = 'Try again, or raise pool.start_timeout in config.toml.'
      late.abort(new TenutoError('agent_timeout', `${agent.name} did not give its sessions in time. ${remedy}`))
    })
    try {
      const signal = AbortSignal.any([disposed, late.signal])
      return await withStore({ agent, spec, conditions: conditionsOf(this.options, agent, spec), signal }, use)
    } finally {
      timer.clear()
    }
  }
}

/** Those that were begun in the checkout or a folder of it, the latest first. */
async function sessionsIn(store: SessionStore, { cwd }: SessionSpec): Promise<ListedSession[]> {
  const root = realPath(cwd)
  return (await store.list())
    .filter((session) => /^[^\0]{1,500}$/.test(session.id) && isWithin(root, realPath(session.cwd)))
    .map((session) => ({ ...session, title: cleanLabel(session.title) }))
    .sort((one, other) => (other.updated_at ?? '').localeCompare(one.updated_at ?? ''))
}

async function readSession(store: SessionStore, spec: SessionSpec, id: string): Promise<Past> {
  const session = (await sessionsIn(store, spec)).find((each) => each.id === id)
  if (!session) {
    const remedy = `\`tenuto adopt ${spec.agent} --list\` shows those that it has.`
    throw new TenutoError('not_found', `${spec.agent} has no session "${id}" in this checkout. ${remedy}`)
  }
  const messages = await store.read(session)
  if (messages.length > 0) return { title: session.title, messages }
  throw new TenutoError('invalid_state', `${spec.agent} gave no message of that session. Start a new chat instead.`)
}

function realPath(folder: string): string {
  try {
    return realpathSync.native(folder)
  } catch {
    // It may have been removed since.
    return folder
  }
}
