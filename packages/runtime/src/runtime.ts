import { type AgentProfile, createAgentPool } from '@tenuto/agents'
import { type Config, type Logger, TenutoError } from '@tenuto/contracts'
import { type Database, Jobs } from '@tenuto/db'
import type { Sandbox } from '@tenuto/sandbox'
import { ChatLog } from './chats/chat-log.ts'
import { Chats } from './chats/chats.ts'
import { trimFrames } from './chats/replay.ts'
import { addHistoryTools } from './context/history-tools.ts'
import { Dispatcher } from './dispatcher/dispatcher.ts'
import { createFlows } from './flows/flows.ts'
import { createMemory } from './memory/create-memory.ts'
import { rememberIfAsked } from './memory/remember.ts'
import { Permissions } from './permissions/permissions.ts'
import { loadProject } from './projects/project-row.ts'
import { ProjectSettingsReader } from './projects/project-settings.ts'
import { Projects } from './projects/projects.ts'
import { waitOutDatabase } from './rows/patience.ts'
import { Tasks } from './tasks/tasks.ts'
import { AgentTools, type ToolEndpoint } from './tools/agent-tools.ts'
import { markCrashed } from './turns/agent-sessions.ts'
import type { Turn } from './turns/agent-turn.ts'
import { Preamble } from './turns/preamble.ts'
import { INTERRUPTED, TurnRunner } from './turns/turn-runner.ts'
import { createWorktrees } from './worktrees/create-worktrees.ts'

const TRIM_EVERY_MS = 3_600_000
/** After the drain: how long agents get to stop by themselves, and then how long turns get to record their end. */
const STOP_AGENTS_MS = 1500
const RECORD_MS = 4000

interface RuntimeOptions {
  home: string
  config: Config
  logger: Logger
  database: Database
  sandbox: Sandbox
  /** Not asked before `start`. */
  endpoint(): ToolEndpoint
}

export type Runtime = ReturnType<typeof assemble> & {
  /** Resolves once everything that the last daemon left unfinished has been settled or queued again. */
  start(): Promise<void>
  /** Takes no more work, gives turns a bounded time to settle, and ends every agent. */
  stop(): Promise<void>
}

export function createRuntime(options: RuntimeOptions): Runtime {
  const { config, logger, database } = options
  const stopped = new AbortController()
  const parts = assemble(options, stopped.signal)
  const { host, turns, pool, worktrees, flows, jobs, memory } = parts
  const trim = (): Promise<void> =>
    trimFrames(database.sql).catch((err: unknown) => logger.warn({ err }, 'could not trim the frame log'))
  let trimming: NodeJS.Timeout | undefined

  async function start(): Promise<void> {
    await worktrees.recover()
    await host.start((task, flight) => turns.run(task, flight))
    await flows.start()
    await memory.start()
    jobs.start()
    await trim()
    trimming = setInterval(trim, TRIM_EVERY_MS)
  }

  async function stop(): Promise<void> {
    clearInterval(trimming)
    host.stopTakingWork()
    await Promise.all([flows.stop(), jobs.stop(), memory.stop()])
    await host.settled(config.turns.drain_timeout)
    host.interruptAll(new TenutoError('interrupted', INTERRUPTED))
    await host.settled(STOP_AGENTS_MS)
    await pool.dispose()
    await host.settled(RECORD_MS)
    stopped.abort()
    await worktrees.stop()
  }

  return { ...parts, start, stop }
}

/** Its return type is left to inference: it is the list of everything that it makes. */
function assemble({ home, config, logger, database, sandbox, endpoint }: RuntimeOptions, stopped: AbortSignal) {
  const { sql } = database
  const patiently = <Result>(read: () => Promise<Result>): Promise<Result> => waitOutDatabase(read, { until: stopped })
  const onSessionClosed = (chatId: string, agent: string, status: 'closed' | 'crashed'): void => {
    if (status !== 'crashed') return
    markCrashed(sql, chatId, agent).catch((err: unknown) => logger.warn({ err }, "could not record an agent's crash"))
  }
  const log = new ChatLog(sql, stopped)
  const jobs = new Jobs(database, logger)
  const tools = new AgentTools(sql, endpoint)
  addHistoryTools(tools, sql)
  const preamble = new Preamble(logger)
  const settings = new ProjectSettingsReader(config)
  const profiles = async (projectId: string | undefined): Promise<AgentProfile[]> =>
    settings.agentProfiles(home, projectId ? await loadProject(sql, projectId) : null)
  const pool = createAgentPool({ config, home, sandbox, logger, onSessionClosed, profiles })
  const permissions = new Permissions({ sql, config, logger, settings, patiently })
  const host = new Dispatcher({ database, config, logger, log, permissions })
  const tasks = new Tasks({ sql, log, host, pool })
  const { worktrees, snapshots, previews, changes } = createWorktrees({
    home,
    sql,
    config,
    logger,
    log,
    host,
    pool,
    sandbox,
    settings,
    tasks,
  })
  const chats = new Chats({ sql, log, host, pool, worktrees })
  const projects = new Projects({ sql, settings, worktrees, chats })
  const memory = createMemory({ database, sql, config, logger, jobs, tools, preamble, host, pool, chats, tasks })
  const answerItself = (turn: Turn): Promise<boolean> => rememberIfAsked(memory.engine, turn)
  const turns = new TurnRunner({
    answerItself,
    sql,
    config,
    logger,
    log,
    pool,
    permissions,
    preamble,
    tools,
    worktrees,
    patiently,
  })
  const flows = createFlows({ home, sql, config, logger, log, host, pool, chats, tasks, snapshots })
  return {
    home,
    config,
    sql,
    log,
    pool,
    host,
    tasks,
    worktrees,
    previews,
    changes,
    chats,
    projects,
    turns,
    flows,
    jobs,
    tools,
    memory,
  }
}
