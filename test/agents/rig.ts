import { randomUUID } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { type AgentEvent, createAgentPool, findSettingsFiles, type Prompt, type SessionSpec } from '@tenuto/agents'
import { Config, type PermissionAsk } from '@tenuto/contracts'
import { createSandbox } from '@tenuto/sandbox'
import { silentLogger } from '../support/database.ts'
import { makeRepo } from '../support/repo.ts'
import { projectRoot, scratchFolder } from '../support/scratch.ts'
import { until } from '../support/wait.ts'
import { Transcript } from './native/transcript.ts'

export type Rig = Awaited<ReturnType<typeof openRig>>
export type Chat = ReturnType<Rig['chat']>

interface TurnOptions extends Partial<Omit<Prompt, 'text' | 'signal' | 'emit'>> {
  /** The kind of option that answers each request. Without it or `ask`, a request waits. */
  answer?: 'allow_once' | 'reject_once'
}

/** A real pool and sandbox on a scratch home, driven as the runtime drives them. `settings` is a parsed config.toml. */
export async function openRig(settings: object) {
  const home = scratchFolder('home')
  const checkout = makeRepo()
  const groupRoot = path.join(home, 'worktrees')
  const config = Config.parse(settings)
  const logger = process.env.TENUTO_TEST_LOG ? console : silentLogger
  const sandbox = await createSandbox({ home, config, logger })
  const closed: { chatId: string; status: string }[] = []
  const onSessionClosed = (chatId: string, _agent: string, status: string) => void closed.push({ chatId, status })
  const distDir = path.join(projectRoot, 'dist')
  const pool = createAgentPool({ config, home, sandbox, logger, onSessionClosed, distDir })

  function chat(agent: string, changes: Partial<SessionSpec> = {}, files: Record<string, string> = {}) {
    const id = randomUUID()
    fs.mkdirSync(path.join(groupRoot, id), { recursive: true })
    const worktree = makeRepo({ 'notes.txt': 'the first note\n', ...files }, path.join(groupRoot, id))
    const place = { cwd: worktree.path, group: 'project', groupRoot, protectedPaths: [checkout.path] }
    const spec: SessionSpec = { ...place, chatId: id, agent, access: 'write', env: {}, mcpServers: {}, nativeId: null }
    Object.assign(spec, changes)
    const transcript = new Transcript()

    function start(text: string, { answer, ...options }: TurnOptions = {}) {
      const stopper = new AbortController()
      const events: AgentEvent[] = []
      const asks: PermissionAsk[] = []
      const textOf = (type: string) => events.map((event) => (event.type === type ? event.text : '')).join('')
      const ask: Prompt['ask'] = async (request) => {
        asks.push(request)
        if (options.ask) return options.ask(request)
        if (!answer) return new Promise(() => {})
        return { optionId: request.options.find(({ kind }) => kind === answer)?.id ?? null }
      }
      const run = async () => {
        const lease = await pool.acquire({ ...spec }, stopper.signal)
        spec.nativeId = lease.nativeId
        try {
          const usual = { preamble: null, attachments: [], model: null, mode: null, signal: stopper.signal }
          const prompt = { ...usual, ...options, text, ask, emit: (event: AgentEvent) => void events.push(event) }
          const result = await lease.prompt({ ...prompt, ...(lease.readsHistory && transcript.open(agent, prompt)) })
          const told = { text: textOf('delta'), reasoning: textOf('reasoning_delta'), events, asks }
          const of = (type: string) => events.filter((event) => event.type === type)
          return { ...result, ...told, of, origin: lease.origin, offer: lease.offer() }
        } finally {
          lease.release()
        }
      }
      const ended = run()
      ended.catch(() => {})
      const stop = () => {
        stopper.abort()
        return ended
      }
      /** Fails at once if the turn does. */
      const reached = (what: string, check: () => unknown) => Promise.race([until(what, check), ended])
      const said = (words: string) => reached(`the words "${words}"`, () => textOf('delta').includes(words))
      return { events, asks, ended, stop, reached, said }
    }

    /** As the user does, with the settings that the worktree has now. */
    function trust() {
      spec.trust = { checkout: worktree.path, digests: findSettingsFiles(worktree.path).map(({ digest }) => digest) }
    }

    return {
      id,
      spec,
      worktree,
      trust,
      start,
      turn: (text: string, options?: TurnOptions) => start(text, options).ended,
    }
  }

  async function close() {
    await pool.dispose()
    await sandbox.dispose()
  }

  /** The pids of the processes that the sandbox started and has not ended. */
  function processes(): number[] {
    const folder = path.join(home, 'run', 'processes')
    const names = fs.existsSync(folder) ? fs.readdirSync(folder) : []
    return names.map((name) => JSON.parse(fs.readFileSync(path.join(folder, name), 'utf8')).pid)
  }

  return { home, config, checkout, sandbox, pool, closed, chat, processes, close }
}
