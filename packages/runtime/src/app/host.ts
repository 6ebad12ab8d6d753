import { type AgentProfile, createAgentPool } from '@tenuto/agents'
import { Attempts } from '../base/attempts.ts'
import { retryUntil, type WithRetry } from '../base/retry.ts'
import { askBeforeIdleEnd, fireSessionEnds, recordCrashes } from '../engine/agent-sessions.ts'
import { AgentTools, type ToolEndpoint } from '../engine/agent-tools.ts'
import { BackgroundTasks } from '../engine/background.ts'
import { Dispatcher, type Placement } from '../engine/dispatcher.ts'
import type { TaskKinds } from '../engine/feature-hooks.ts'
import { Permissions } from '../engine/permissions/permissions.ts'
import { Preamble } from '../engine/preamble.ts'
import { Tasks } from '../engine/tasks.ts'
import { TurnRunner } from '../engine/turn-runner.ts'
import type { Feature, Host } from '../features/feature.ts'
import { ChatLog, type Writer } from '../store/chat-log.ts'
import type { Core } from '../store/core.ts'
import { Hooks } from '../store/hooks.ts'
import type { ProjectRow } from '../store/project-row.ts'
import type { ProjectSettingsReader } from '../store/project-settings.ts'
import type { TaskWorktrees } from '../workspace/task-worktrees.ts'

export interface HostOptions extends Pick<Core, 'home' | 'config' | 'logger' | 'database' | 'sandbox'> {
  /** The built files, where this code is not one of them. */
  distDir?: string
  /** Where agents reach Tenuto's tools. Not asked before the start. */
  endpoint(): ToolEndpoint
}

/** What differs between the front and a worker. */
interface Role {
  features: Record<string, Feature>
  settings: ProjectSettingsReader
  writer: Writer
  placement: Placement
  /** The project whose own agent definitions count, if any does. */
  projectOf(id: string): Promise<ProjectRow | null>
  stopped: AbortSignal
  access?: Core['access']
}

export interface HostParts extends Host {
  dispatcher: Dispatcher
  tools: AgentTools
  preamble: Preamble
  /** The agents that this host's files define, and a project's. */
  profiles(projectId: string | undefined): Promise<AgentProfile[]>
  /** Resolves once the tasks that were left running have been ended. `apis` are the features' own, by name. */
  startTurns(worktrees: TaskWorktrees, apis?: Record<string, unknown>): Promise<void>
}

/** All that runs turns, on the front and on a worker alike. Each part declares the few others that it needs. */
export function assembleHost(options: HostOptions, role: Role): HostParts {
  const { home, logger, database, endpoint } = options
  const { features, settings, placement, stopped } = role
  const { sql } = database
  const hooks = new Hooks()
  const withRetry: WithRetry = (read) => retryUntil(read, { until: stopped })
  const taskKinds: TaskKinds = Object.assign({}, ...Object.values(features).map((feature) => feature.taskKinds))
  const profiles: HostParts['profiles'] = async (projectId) =>
    settings.agentProfiles(home, projectId ? await role.projectOf(projectId) : null)
  const pool = createAgentPool({
    ...options,
    onSessionClosed: recordCrashes(sql, logger, placement.worker),
    onSessionEnded: fireSessionEnds(hooks),
    mayEndIdle: askBeforeIdleEnd(hooks),
    profiles,
  })
  const attempts = new Attempts(home, logger)
  const base = {
    ...options,
    sql,
    settings,
    hooks,
    withRetry,
    attempts,
    pool,
    log: new ChatLog(sql, stopped, role.writer),
  }
  const host = { ...base, permissions: new Permissions({ ...base, taskKinds }) }
  const dispatcher = new Dispatcher({ ...host, placement, taskKinds })
  const background = new BackgroundTasks({ ...host, tasks: new Tasks({ ...host, host: dispatcher }) })
  const parts = {
    ...host,
    dispatcher,
    tools: new AgentTools(sql, endpoint, role.access),
    preamble: new Preamble(logger),
  }
  return {
    ...parts,
    profiles,
    startTurns(worktrees, apis = {}) {
      const turnHooks = Object.entries(features).flatMap(
        ([name, feature]) => feature.turnHooks?.(host, apis[name] ?? null) ?? [],
      )
      return dispatcher.start(new TurnRunner({ ...parts, background, worktrees, turnHooks }))
    },
  }
}
