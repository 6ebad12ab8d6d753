import { type AgentProfile, createAgentPool } from '@tenuto/agents'
import type { Config, Logger } from '@tenuto/contracts'
import { type Database, Jobs } from '@tenuto/db'
import type { Sandbox } from '@tenuto/sandbox'
import { ChatLog } from './chats/chat-log.ts'
import { Chats } from './chats/chats.ts'
import { trimFrames } from './chats/replay.ts'
import { createContests } from './contests/contests.ts'
import { addHistoryTools } from './context/history-tools.ts'
import { createDelegation } from './delegation/delegation.ts'
import type { ChatHost } from './dispatcher/chat-host.ts'
import { Dispatcher, type Placement } from './dispatcher/dispatcher.ts'
import { drainTurns } from './dispatcher/drain.ts'
import { createFlows } from './flows/flows.ts'
import { fireSessionEnds, fireTaskEnds } from './hooks/endings.ts'
import { FrontHooks } from './hooks/front-hooks.ts'
import { trimHookRuns } from './hooks/hook-runs.ts'
import { Cluster, checkHostSettings } from './hosts/front/cluster.ts'
import { withOfferedAgents } from './hosts/front/offered-agents.ts'
import { WorkerPreambles } from './hosts/front/preambles.ts'
import { createMemory } from './memory/create-memory.ts'
import { rememberIfAsked } from './memory/remember.ts'
import { Permissions } from './permissions/permissions.ts'
import { KnownProjects } from './projects/known-projects.ts'
import { loadProject } from './projects/project-row.ts'
import { ProjectSettingsReader } from './projects/project-settings.ts'
import { Projects } from './projects/projects.ts'
import { createReviews } from './reviews/reviews.ts'
import { waitOutDatabase } from './rows/patience.ts'
import { createUnattended } from './schedules/create-unattended.ts'
import type { Clock } from './schedules/wall-clock.ts'
import { Tasks } from './tasks/tasks.ts'
import { AgentTools, type ToolEndpoint } from './tools/agent-tools.ts'
import { recordCrashes } from './turns/agent-sessions.ts'
import type { Turn } from './turns/agent-turn.ts'
import { Preamble } from './turns/preamble.ts'
import { TurnRunner } from './turns/turn-runner.ts'
import { createWorktrees } from './worktrees/create-worktrees.ts'

const TRIM_EVERY_MS = 3_600_000

interface RuntimeOptions {
  home: string
  config: Config
  logger: Logger
  database: Database
  sandbox: Sandbox
  /** Not asked before `start`. */
  endpoint(): ToolEndpoint
  /** What schedules and wakes go by. */
  now?: Clock
}

export type Runtime = ReturnType<typeof assemble> & {
  /** Resolves once everything that the last daemon left unfinished has been settled or queued again. */
  start(): Promise<void>
  /** Takes no more work, gives turns a bounded time to settle, and ends every agent. */
  stop(): Promise<void>
}

export function createRuntime(options: RuntimeOptions): Runtime {
  const { config, logger, database } = options
  checkHostSettings(config, database)
  const stopped = new AbortController()
  const parts = assemble(options, stopped.signal)
  const { dispatcher, cluster, turns, pool, worktrees, flows, jobs, memory } = parts
  const attendants = [parts.reviews, parts.delegation, parts.contests]
  const trim = (): Promise<unknown> =>
    Promise.all([trimFrames(database.sql), trimHookRuns(database.sql)]).catch((err: unknown) =>
      logger.warn({ err }, 'could not trim the logs'),
    )
  let trimming: NodeJS.Timeout | undefined

  async function start(): Promise<void> {
    await worktrees.recover()
    await cluster?.start()
    await dispatcher.start((task, flight) => turns.run(task, flight))
    await flows.start()
    await Promise.all(attendants.map((attendant) => attendant.start()))
    await memory.start()
    jobs.start()
    parts.unattended.start()
    await trim()
    trimming = setInterval(trim, TRIM_EVERY_MS)
  }

  async function stop(): Promise<void> {
    clearInterval(trimming)
    dispatcher.stopTakingWork()
    await Promise.all([...attendants.map((attendant) => attendant.stop()), flows.stop(), jobs.stop(), memory.stop()])
    await drainTurns(dispatcher, pool, config.turns.drain_timeout)
    await Promise.all([cluster?.stop(), parts.hooks.stop()])
    stopped.abort()
    await worktrees.stop()
  }

  return { ...parts, start, stop }
}

/** Its return type is left to inference: it is the list of everything that it makes. */
function assemble(
  { home, config, logger, database, sandbox, endpoint, now = Date.now }: RuntimeOptions,
  stopped: AbortSignal,
) {
  const { sql } = database
  const patiently = <Result>(read: () => Promise<Result>): Promise<Result> => waitOutDatabase(read, { until: stopped })
  const log = new ChatLog(sql, stopped)
  const jobs = new Jobs(database, logger)
  const tools = new AgentTools(sql, endpoint)
  addHistoryTools(tools, sql)
  const preamble = new Preamble(logger)
  const settings = new ProjectSettingsReader(config)
  const profiles = async (projectId: string | undefined): Promise<AgentProfile[]> =>
    settings.agentProfiles(home, projectId ? await loadProject(sql, projectId) : null)
  const known = new KnownProjects(sql)
  const hooks = new FrontHooks({ home, sql, config, logger, sandbox, settings, known })
  const ownPool = createAgentPool({
    config,
    home,
    sandbox,
    logger,
    onSessionClosed: recordCrashes(sql, logger),
    onSessionEnded: fireSessionEnds(hooks),
    profiles,
  })
  const permissions = new Permissions({ sql, config, logger, settings, patiently })
  const placement: Placement = { worker: null, keep: async (next) => cluster?.placer.keep(next) ?? next }
  const dispatcher = new Dispatcher({ database, config, logger, log, permissions, placement, pool: ownPool })
  const release = (chatId: string): Promise<void> => worktrees.release(chatId)
  const cluster: Cluster | null =
    database.kind === 'server'
      ? new Cluster({ database, config, logger, log, dispatcher, pool: ownPool, release })
      : null
  const host: ChatHost = cluster ?? dispatcher
  const pool = cluster ? withOfferedAgents(ownPool, config, () => cluster.workers) : ownPool
  fireTaskEnds(sql, host, hooks)
  const tasks = new Tasks({ hooks, sql, log, host, pool })
  const { worktrees, stages, snapshots, previews, changes, supplies } = createWorktrees({
    hooks,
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
  const projects = new Projects({ known, sql, settings, worktrees, chats })
  const memory = createMemory({
    home,
    log,
    settings,
    database,
    sql,
    config,
    logger,
    jobs,
    tools,
    preamble,
    host,
    pool,
    chats,
    tasks,
  })
  const answerItself = (turn: Turn): Promise<boolean> => rememberIfAsked(memory.engine, turn)
  const turns = new TurnRunner({
    settings,
    hooks,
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
  const core = { hooks, home, sql, config, logger, log, host, pool, chats, tasks }
  const flows = createFlows({ ...core, snapshots })
  const unattended = createUnattended({ ...core, flows, jobs, tools, endpoint, now })
  const services = { ...core, tools, settings, stages, snapshots, previews, worktrees, changes }
  return {
    home,
    config,
    sql,
    log,
    pool,
    host,
    dispatcher,
    cluster,
    supplies,
    workerPreambles: new WorkerPreambles({ sql, log, host, preamble }),
    tasks,
    worktrees,
    previews,
    changes,
    chats,
    projects,
    turns,
    flows,
    unattended,
    jobs,
    tools,
    memory,
    hooks,
    sandbox,
    reviews: createReviews(services),
    delegation: createDelegation(services),
    contests: createContests(services),
  }
}
