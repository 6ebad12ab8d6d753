import { createAgentPool } from '@tenuto/agents'
import type { Config, Logger } from '@tenuto/contracts'
import { type Database, Jobs } from '@tenuto/db'
import type { Sandbox } from '@tenuto/sandbox'
import { waitOutDatabase } from '../base/patience.ts'
import type { Clock } from '../base/wall-clock.ts'
import { recordCrashes } from '../engine/agent-sessions.ts'
import { addHistoryTools } from '../engine/context/history-tools.ts'
import { Dispatcher, type Placement } from '../engine/dispatcher.ts'
import { Permissions } from '../engine/permissions/permissions.ts'
import { Preamble } from '../engine/preamble.ts'
import { Tasks } from '../engine/tasks.ts'
import { AgentTools, type ToolEndpoint } from '../engine/tools/agent-tools.ts'
import { TurnRunner } from '../engine/turn-runner.ts'
import { createContests } from '../features/contests/contests.ts'
import { createFlows } from '../features/flows/flows.ts'
import { fireSessionEnds, fireTaskEnds } from '../features/hooks/endings.ts'
import { FrontHooks } from '../features/hooks/front-hooks.ts'
import { createMemory } from '../features/memory/create-memory.ts'
import { rememberIfAsked } from '../features/memory/remember.ts'
import { createReviews } from '../features/reviews/reviews.ts'
import { createUnattended } from '../features/schedules/create-unattended.ts'
import { createDelegation } from '../features/subagents/delegation.ts'
import { Chats } from '../services/chats/chats.ts'
import { Projects } from '../services/projects/projects.ts'
import type { ChatHost } from '../store/chat-host.ts'
import { ChatLog } from '../store/chat-log.ts'
import { KnownProjects } from '../store/known-projects.ts'
import { ProjectSettingsReader } from '../store/project-settings.ts'
import { guardProjects } from '../workspace/layout.ts'
import { createWorktrees } from './create-worktrees.ts'
import { Cluster } from './hosts/front/cluster.ts'
import { withOfferedAgents } from './hosts/front/offered-agents.ts'
import { WorkerPreambles } from './hosts/front/preambles.ts'

export interface RuntimeOptions {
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

/**
 * The front's parts, a layer at a time. A layer's return type is left to inference, as it is the list of all that
 * exists so far. Each part declares the few of them that it needs.
 */
export function assemble(options: RuntimeOptions, stopped: AbortSignal) {
  const parts = addChats(addHosts(startWith(options, stopped)))
  const memory = createMemory(parts)
  const flows = createFlows({ ...parts, memory: memory.engine })
  const unattended = createUnattended({ ...parts, flows })
  addHistoryTools(parts.tools, parts.sql)
  fireTaskEnds(parts.sql, parts.host, parts.hooks)
  return {
    ...parts,
    memory,
    flows,
    turns: new TurnRunner({ ...parts, answerItself: (turn) => rememberIfAsked(memory.engine, turn) }),
    unattended,
    reviews: createReviews({ ...parts, afterReview: unattended.afterReview }),
    delegation: createDelegation(parts),
    contests: createContests(parts),
    workerPreambles: new WorkerPreambles(parts),
  }
}

/** What needs only the database and the settings. */
function startWith({ now = Date.now, ...options }: RuntimeOptions, stopped: AbortSignal) {
  const { config, logger, database, endpoint } = options
  const { sql } = database
  const patiently = <Result>(read: () => Promise<Result>): Promise<Result> => waitOutDatabase(read, { until: stopped })
  const base = {
    ...options,
    now,
    sql,
    patiently,
    settings: new ProjectSettingsReader(config),
    known: new KnownProjects(sql, guardProjects(options)),
  }
  return {
    ...base,
    log: new ChatLog(sql, stopped),
    jobs: new Jobs(database, logger),
    tools: new AgentTools(sql, endpoint),
    preamble: new Preamble(logger),
    hooks: new FrontHooks(base),
    permissions: new Permissions(base),
  }
}

/** Where tasks run. On a PostgreSQL server, `host` and `pool` also stand for the workers. */
function addHosts(parts: ReturnType<typeof startWith>) {
  const { home, config, sql, logger, database, settings, known, hooks } = parts
  const own = createAgentPool({
    ...parts,
    onSessionClosed: recordCrashes(sql, logger),
    onSessionEnded: fireSessionEnds(hooks),
    profiles: async (projectId) => settings.agentProfiles(home, projectId ? await known.find(projectId) : null),
  })
  const placement: Placement = {
    worker: null,
    isAlone: () => cluster?.placer.isAlone() ?? true,
    keep: async (next) => cluster?.placer.keep(next) ?? next,
  }
  const dispatcher = new Dispatcher({ ...parts, placement, pool: own })
  const cluster: Cluster | null = database.kind === 'server' ? new Cluster({ ...parts, dispatcher, pool: own }) : null
  const host: ChatHost = cluster ?? dispatcher
  const pool = cluster ? withOfferedAgents(own, config, () => cluster.workers) : own
  return { ...parts, dispatcher, cluster, host, pool }
}

/** Tasks, files, chats and projects. */
function addChats(parts: ReturnType<typeof addHosts>) {
  const tasks = new Tasks(parts)
  const withFiles = { ...parts, tasks, ...createWorktrees({ ...parts, tasks }) }
  const chats = new Chats(withFiles)
  return { ...withFiles, chats, projects: new Projects({ ...withFiles, chats }) }
}
