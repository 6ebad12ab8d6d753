import { type Extension, MINUTE_MS, messageOf } from '@tenuto/contracts'
import type { SandboxedProcess } from '@tenuto/sandbox'
import { through } from '../../store/actor.ts'
import type { Kernel } from '../feature.ts'
import type { Parts } from './loaded.ts'

const FIRST_PAUSE_MS = 500
export const LONGEST_PAUSE_MS = 5 * MINUTE_MS
/** A process that lasted this long starts again with the shortest pause. */
const STEADY_MS = MINUTE_MS
export const LOG_CHARACTERS = 64_000
const SHORTEST_SECRET = 8

export interface Wanted extends Pick<Parts, 'secrets'> {
  process: NonNullable<Parts['process']>
  folder: string
  dataFolder: string
  /** The admin whom its token acts as. */
  userId: string
}

interface Supervised {
  /** Of what it was last wanted as; empty while it is not. */
  key: string
  running: { child: SandboxedProcess; revoke(): void } | null
  failures: number
  restarts: number
  dueAt: number
  log: string
}

/** Keeps each extension's process running. A reconciler calls `advance`, one call at a time for a name. */
export class Supervisor {
  readonly #all = new Map<string, Supervised>()

  constructor(
    private readonly deps: Pick<Kernel, 'sandbox' | 'access' | 'endpoint'>,
    private readonly onExit: (name: string) => void,
  ) {}

  /** Gives the milliseconds until the next start, if one is waited for. */
  async advance(name: string, wanted: Wanted | null): Promise<number | null> {
    if (!wanted && !this.#all.has(name)) return null
    const state = this.#all.get(name) ?? { key: '', running: null, failures: 0, restarts: 0, dueAt: 0, log: '' }
    this.#all.set(name, state)
    const key = wanted ? JSON.stringify(wanted) : ''
    if (key !== state.key) {
      await end(state)
      Object.assign(state, { key, failures: 0, restarts: 0, dueAt: 0 })
    }
    if (!wanted || state.running) return null
    if (state.dueAt <= performance.now()) this.#start(name, state, wanted)
    return state.running ? null : Math.max(Math.ceil(state.dueAt - performance.now()), 1)
  }

  statusOf(name: string): NonNullable<Extension['process']> {
    const { key, running, restarts = 0 } = this.#all.get(name) ?? {}
    return { status: running ? 'running' : key ? 'restarting' : 'stopped', restarts }
  }

  logOf(name: string): string {
    return this.#all.get(name)?.log ?? ''
  }

  /** For one that has been ended. */
  forget(name: string): void {
    this.#all.delete(name)
  }

  async stop(): Promise<void> {
    await Promise.all([...this.#all.values()].map(end))
  }

  #start(name: string, state: Supervised, wanted: Wanted): void {
    const began = performance.now()
    const pause = (reason: string): void => {
      state.failures = performance.now() - began > STEADY_MS ? 1 : state.failures + 1
      const wait = Math.min(FIRST_PAUSE_MS * 2 ** (state.failures - 1), LONGEST_PAUSE_MS)
      Object.assign(state, { running: null, dueAt: performance.now() + wait, restarts: state.restarts + 1 })
      note(state, `${reason} It starts again in ${wait / 1000} s.`)
    }
    try {
      const running = this.#spawn(state, wanted)
      state.running = running
      note(state, 'Started.')
      void running.child.exited.then(({ code, signal }) => {
        running.revoke()
        if (state.running !== running) return
        pause(signal ? `It was ended by ${signal}.` : `It exited with code ${code}.`)
        this.onExit(name)
      })
    } catch (error) {
      pause(messageOf(error))
    }
  }

  /** Under the guard, since the home's own token would undo the limit on this one. */
  #spawn(state: Supervised, wanted: Wanted): NonNullable<Supervised['running']> {
    const { sandbox, access, endpoint } = this.deps
    const { needs, command, args, env } = wanted.process
    const admin = access.actorOf(wanted.userId)
    if (admin?.role !== 'admin') throw new Error('Whoever enabled it is no longer an admin. Enable it again as one.')
    const { url } = endpoint()
    const { token, revoke } = access.issueLimited(through('hook', admin), needs)
    try {
      const child = sandbox.spawn({
        ...{ command, args, cwd: wanted.folder, container: false, bareEnvironment: true, pipes: true },
        env: { ...env, TENUTO_URL: url, TENUTO_TOKEN: token },
        withheld: Object.keys(process.env).filter((name) => /^(PG|DATABASE_URL$)/.test(name)),
        policy: { kind: 'guard', writable: [wanted.dataFolder], protectedPaths: [wanted.folder] },
      })
      const secrets = [token, ...wanted.secrets].filter((value) => value.length >= SHORTEST_SECRET)
      for (const stream of [child.stdout, child.stderr])
        stream.setEncoding('utf8').on('data', (text: string) => append(state, text, secrets))
      return { child, revoke }
    } catch (error) {
      revoke()
      throw error
    }
  }
}

async function end(state: Supervised): Promise<void> {
  const { running } = state
  if (!running) return
  state.running = null
  running.revoke()
  await running.child.end()
  note(state, 'Stopped.')
}

function note(state: Supervised, text: string): void {
  const start = state.log === '' || state.log.endsWith('\n') ? '' : '\n'
  append(state, `${start}[tenuto ${new Date().toISOString()}] ${text}\n`, [])
}

/** The whole log is searched, since a secret may arrive in two pieces. */
function append(state: Supervised, text: string, secrets: string[]): void {
  state.log = secrets
    .reduce((log, secret) => log.replaceAll(secret, '[hidden]'), state.log + text)
    .slice(-LOG_CHARACTERS)
}
