import { randomBytes, randomUUID } from 'node:crypto'
import { once } from 'node:events'
import net from 'node:net'
import { fileURLToPath } from 'node:url'
import { type Json, PuppetProcess, RpcError } from './puppet-process.ts'
import { type PuppetSession, PuppetTurn } from './puppet-turn.ts'

export type { PuppetTurn }
export type Play = (turn: PuppetTurn) => unknown

/** How the puppets of one name behave; a change applies to the processes started after it. */
interface Traits {
  resume: boolean
  load: boolean
  /** Whether it takes images and embedded files. */
  attachments: boolean
  /** Whether it reaches MCP servers over HTTP. */
  httpMcp: boolean
  signedIn: boolean
  /** As the handshake names them. */
  authMethods?: object[]
  /** Runs before each request after the handshake is answered, and can throw or hang in its place. */
  onRequest?: (method: string, params: Json, process: PuppetProcess) => unknown
  version: string
  /** Plays the prompts that name no script. Without one, they are answered with "ok". */
  fallback?: Play
  /** Plays every prompt, for an agent whose prompts quote the cues of others. */
  role?: Play
  /** Runs before the handshake is answered. */
  onStart?: (process: PuppetProcess) => unknown
}

const SCRIPT = fileURLToPath(new URL('puppet-agent.cjs', import.meta.url))
const CUE = /cue[0-9a-f]{12}/g
const MODES = ['default', 'plan', 'bold']
const MODELS = ['small', 'large']

/**
 * Scripted ACP agents. Each is a real process, started by the code under test, whose lines come from the test:
 *
 *     const puppet = await startPuppet()              // config.toml gets puppet.config('alpha')
 *     send(puppet.play((turn) => turn.say('hello')))  // the prompt's last cue picks the function
 */
export class Puppet {
  readonly turns: PuppetTurn[] = []
  readonly processes: PuppetProcess[] = []
  readonly sessions = new Map<string, PuppetSession>()
  private readonly plays = new Map<string, Play>()
  private readonly traitsByName = new Map<string, Traits>()
  private readonly server = net.createServer((link) => {
    this.processes.push(new PuppetProcess(link, (...call) => this.answer(...call)))
  })

  /** Gives a cue: a word which, as the last cue in a prompt, has `play` answer that prompt. */
  play(play: Play): string {
    const cue = `cue${randomBytes(6).toString('hex')}`
    this.plays.set(cue, play)
    return cue
  }

  /** A cue on which the agent says `text`. */
  says(text: string): string {
    return this.play((turn) => turn.say(text))
  }

  /** A cue on which the agent runs `command` and says its output, or "done". */
  runs(command: string): string {
    return this.play(async (turn) => turn.say((await turn.sh(command)).output || 'done'))
  }

  /** The live traits of the agent `name`, to read or assign to. */
  traits(name: string): Traits {
    const usual = { resume: true, load: true, attachments: true, httpMcp: true, signedIn: true, version: '1.0.0' }
    const traits = this.traitsByName.get(name) ?? usual
    this.traitsByName.set(name, traits)
    return traits
  }

  /** The `[agents.NAME]` entry as an object. */
  entry(name: string) {
    const { port } = this.server.address() as net.AddressInfo
    return {
      backend: 'acp' as const,
      command: process.execPath,
      args: [SCRIPT, String(port), name],
      read_only_mode: 'plan',
    }
  }

  /** The same as TOML. Further keys of the table can follow it. */
  config(name: string): string {
    const lines = Object.entries(this.entry(name)).map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`)
    return `[agents.${name}]\n${lines.join('')}`
  }

  async listen(): Promise<this> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening')
    return this
  }

  /** Any puppet still running exits, the stubborn ones too. */
  async close(): Promise<void> {
    for (const process of this.processes) process.link.destroy()
    await new Promise((resolve) => this.server.close(resolve))
  }

  private async answer(process: PuppetProcess, method: string, params: Json): Promise<unknown> {
    const traits = this.traits(process.name)
    if (method === 'initialize') {
      await traits.onStart?.(process)
      return handshake(traits)
    }
    await traits.onRequest?.(method, params, process)
    if (method === 'authenticate') return {}
    if (!traits.signedIn) throw new RpcError(-32000, 'Authentication required')
    if (method === 'session/new') return this.attach(process, { id: randomUUID(), history: [] }, params)
    if (method === 'session/list')
      return { sessions: [...this.sessions.values()].map(({ id, cwd }) => ({ sessionId: id, cwd })) }
    const session = this.sessions.get(params.sessionId)
    if (!session) throw new RpcError(-32002, 'No such session')
    if (method === 'session/resume' && traits.resume) return this.attach(process, session, params)
    if (method === 'session/load' && traits.load) {
      for (const update of session.history)
        process.send({ method: 'session/update', params: { sessionId: session.id, update } })
      return this.attach(process, session, params)
    }
    if (session.process !== process) throw new RpcError(-32002, 'The session is not open in this process')
    if (method === 'session/prompt') return this.playTurn(new PuppetTurn(session, params.prompt), traits)
    if (method === 'session/cancel') return session.cancel?.()
    if (method === 'session/set_mode') session.mode = params.modeId
    else if (method === 'session/set_config_option') session.model = params.value
    else throw new RpcError(-32601, 'Method not found')
    return settingsOf(session)
  }

  /** As in real agents, the mode and the model start afresh. */
  private attach(process: PuppetProcess, stored: Pick<PuppetSession, 'id' | 'history'>, { cwd, mcpServers }: Json) {
    const session = Object.assign(stored, { process, cwd, mcpServers, mode: 'default', model: 'small' })
    this.sessions.set(session.id, session)
    const availableCommands = [{ name: 'tidy', description: 'Tidy up' }]
    const update = { sessionUpdate: 'available_commands_update', availableCommands }
    setImmediate(() => process.send({ method: 'session/update', params: { sessionId: session.id, update } }))
    return { sessionId: session.id, ...settingsOf(session) }
  }

  private async playTurn(turn: PuppetTurn, traits: Traits): Promise<unknown> {
    this.turns.push(turn)
    const play = traits.role ?? this.plays.get(turn.prompt.match(CUE)?.at(-1) ?? '') ?? traits.fallback
    await (play ? play(turn) : turn.say('ok'))
    return turn.response
  }
}

export function startPuppet(): Promise<Puppet> {
  return new Puppet().listen()
}

function handshake(traits: Traits): object {
  return {
    protocolVersion: 1,
    agentInfo: { name: 'puppet', version: traits.version },
    authMethods: traits.authMethods,
    agentCapabilities: {
      _meta: { authStatus: {} },
      loadSession: traits.load,
      sessionCapabilities: { list: {}, ...(traits.resume && { resume: {} }) },
      promptCapabilities: { image: traits.attachments, embeddedContext: traits.attachments },
      mcpCapabilities: { http: traits.httpMcp },
    },
  }
}

function settingsOf(session: PuppetSession): object {
  const options = MODELS.map((value) => ({ value, name: value }))
  return {
    modes: { currentModeId: session.mode, availableModes: MODES.map((id) => ({ id, name: id })) },
    configOptions: [
      { id: 'model', name: 'Model', category: 'model', type: 'select', currentValue: session.model, options },
    ],
  }
}
