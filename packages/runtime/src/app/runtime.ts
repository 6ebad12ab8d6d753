import { HOUR_MS, type ProjectEvent } from '@tenuto/contracts'
import { Jobs } from '@tenuto/db'
import { periodic, Reconciler } from '../base/reconciler.ts'
import { watchForSleep } from '../base/time-asleep.ts'
import type { Clock } from '../base/wall-clock.ts'
import { ChildRuns } from '../engine/child-runs.ts'
import { addHistoryTools } from '../engine/context/history-tools.ts'
import { Tasks } from '../engine/tasks.ts'
import type { Feature, Kernel } from '../features/feature.ts'
import { FEATURES, type FeatureApis } from '../features/index.ts'
import { createChanges } from '../services/changes/changes.ts'
import { Sync } from '../services/changes/sync.ts'
import { Chats } from '../services/chats/chats.ts'
import { kernelCommands } from '../services/input/commands.ts'
import { Input } from '../services/input/input.ts'
import { Projects } from '../services/projects/projects.ts'
import { Router } from '../services/router.ts'
import { Access } from '../store/access.ts'
import { type ChatRow, toChat } from '../store/chat-row.ts'
import type { Core } from '../store/core.ts'
import { Events } from '../store/events.ts'
import { trimFrames } from '../store/frames.ts'
import { KnownProjects } from '../store/known-projects.ts'
import { ProjectSettingsReader } from '../store/project-settings.ts'
import { Topics } from '../store/topics.ts'
import { ChatWorktrees } from '../workspace/chat-worktrees.ts'
import { guardProjects, Layout } from '../workspace/layout.ts'
import { Previews } from '../workspace/previews.ts'
import { Pruner } from '../workspace/pruner.ts'
import { Reaper } from '../workspace/reaper.ts'
import { Spares } from '../workspace/scratch/spares.ts'
import { SetAside } from '../workspace/set-aside.ts'
import { createWorkspace } from '../workspace/task-worktrees.ts'
import { backUpInHome, stageHandEdits } from './backup/backup.ts'
import { assembleHost, type HostOptions, type HostParts } from './host.ts'
import { Cluster } from './hosts/front/cluster.ts'
import type { HeldWorktrees } from './hosts/front/held-worktrees.ts'
import { withOfferedAgents } from './hosts/front/offered-agents.ts'
import { WorkerPreambles } from './hosts/front/preambles.ts'
import { WorkerFiles } from './hosts/front/worker-files.ts'
import { LoadedFeatures } from './loaded-features.ts'

export interface RuntimeOptions extends HostOptions {
  now?: Clock
  /** By default, those of `features/index.ts`. */
  features?: Record<string, Feature>
}

/** The front: the kernel, the features on top of it, and what serves its workers. */
export interface Runtime extends Kernel {
  features: FeatureApis
  workerFiles: WorkerFiles
  workerPreambles: WorkerPreambles
  holders: HeldWorktrees | null
  /** Resolves once everything that the last daemon left unfinished has been settled or queued again. */
  start(): Promise<void>
  /** Resolves once every event has been handled and no reconciler is at work. Agents may still be. */
  drain(): Promise<void>
  /** Looks again at all that waits, as after an edit of the settings. */
  reconcile(): Promise<void>
  /** Takes no more work, gives turns a bounded time to settle, and ends every agent. */
  stop(): Promise<void>
}

export function createRuntime({ now = Date.now, features = FEATURES, ...options }: RuntimeOptions): Runtime {
  const stopped = new AbortController()
  const front = assembleFront(options, features, stopped.signal)
  const { dispatcher, cluster, events, jobs, worktrees, logger, sql } = front
  const loaded = new LoadedFeatures({ ...front, now }, features)
  const trim = periodic(
    'old frames and events',
    () => HOUR_MS,
    () => trimFrames(sql).then(() => events.trim()),
  )
  const reconcilers = [...loaded.reconcilers, new Reconciler(trim, logger, front.attempts)]
  let stopWatching = (): void => {}

  async function start(): Promise<void> {
    // Timers stand still in a suspend, so what fell due meanwhile is looked for at once.
    stopWatching = watchForSleep(() => reconcile().catch((err: unknown) => logger.warn({ err }, 'could not catch up')))
    await front.access.reload()
    await events.start(front.attempts)
    await front.known.reload()
    await worktrees.recover()
    await cluster?.start(worktrees)
    for (const part of loaded.lifecycles) await part.start?.()
    await front.startTurns(worktrees, loaded.apis)
    await Promise.all(reconcilers.map((reconciler) => reconciler.start()))
    jobs.start()
  }

  async function reconcile(): Promise<void> {
    dispatcher.wake()
    front.pool.applyLimits()
    await Promise.all([front.known.reload(), ...reconcilers.map((reconciler) => reconciler.wakeOpen())])
  }

  async function drain(): Promise<void> {
    const wasBusy = await Promise.all([events, ...reconcilers].map((part) => part.drain()))
    if (wasBusy.includes(true)) await drain()
  }

  async function stop(): Promise<void> {
    stopWatching()
    front.access.stop()
    dispatcher.stopTakingWork()
    // A reconciler may be waiting for one.
    setTimeout(() => worktrees.endCleanUps(), front.config.turns.drain_timeout).unref()
    await Promise.all([...reconcilers.map((reconciler) => reconciler.stop()), jobs.stop()])
    await dispatcher.drain()
    await Promise.all([cluster?.stop(), events.stop()])
    const warn = (err: unknown): void => logger.warn({ err }, 'a feature did not stop cleanly')
    await Promise.all(loaded.lifecycles.map((part) => part.stop?.().catch(warn)))
    stopped.abort()
    await worktrees.stop()
  }

  return {
    ...front,
    now,
    features: loaded.apis as FeatureApis,
    workerPreambles: new WorkerPreambles(front),
    start,
    drain,
    reconcile,
    stop,
  }
}

type Services = Omit<Kernel, keyof (Core & HostParts) | 'now' | 'holders' | 'distDir' | 'jobs' | 'projectFrames'> & {
  workerFiles: WorkerFiles
}
type Front = Omit<Kernel, 'now' | 'holders'> &
  HostParts &
  Services & { cluster: Cluster | null; holders: HeldWorktrees | null }

/** On a PostgreSQL server, `host` and `pool` also stand for the workers. */
function assembleFront(options: HostOptions, features: Record<string, Feature>, stopped: AbortSignal): Front {
  const { config, logger, database } = options
  const events = new Events(database.sql, logger)
  const known = new KnownProjects(database.sql, guardProjects(options))
  const access = new Access(database.sql, logger, () => known.confineShared())
  const isAlone = (): boolean => cluster?.placer.isAlone() ?? true
  const own = assembleHost(options, {
    features,
    stopped,
    access,
    settings: new ProjectSettingsReader(config),
    writer: { committed: (_, stored) => (stored ? events.committed(stored) : events.wake()) },
    projectOf: (id) => known.find(id),
    placement: {
      worker: null,
      isAlone,
      keep: async (next) => cluster?.placer.keep(next) ?? next,
    },
  })
  const agentOf = ({ agent, project_id }: ChatRow): Promise<string | null> =>
    pool.choose({ agent: agent ?? undefined, access: 'write', projectId: project_id }).then(
      ({ name }) => name,
      () => null,
    )
  const cluster: Cluster | null = database.kind === 'server' ? new Cluster({ ...own, events, agentOf }) : null
  const pool: Core['pool'] = cluster ? withOfferedAgents(own, () => cluster.workers) : own.pool
  const hosts = {
    ...own,
    distDir: options.distDir ?? import.meta.dirname,
    events,
    access,
    known,
    cluster,
    holders: cluster?.held ?? null,
    pool,
    host: cluster ?? own.dispatcher,
  }
  addHistoryTools(own.tools, database.sql)
  return {
    ...hosts,
    ...createServices(hosts, isAlone),
    jobs: new Jobs(database, logger),
    projectFrames: followChats(events),
  }
}

/** What only the front has, since only it has the checkouts. */
function createServices(core: Core, isAlone: () => boolean): Services {
  const layout = new Layout(core.home, core.config.worktrees)
  const workspace = createWorkspace({ ...core, layout }, () => reaper.enforceCap())
  const base = {
    ...core,
    ...workspace,
    tasks: new Tasks(core),
    pruner: new Pruner(workspace),
    spares: new Spares(workspace),
  }
  const reaper: Reaper = new Reaper(base)
  const files = { ...base, reaper, isAlone, sync: new Sync(base), setAside: new SetAside(base) }
  const parts = { ...files, worktrees: new ChatWorktrees(files), changes: createChanges(files) }
  const childRuns = new ChildRuns(parts)
  const withChats = { ...parts, childRuns, chats: new Chats({ ...parts, childRuns }) }
  const input = new Input(parts)
  for (const command of kernelCommands(withChats)) input.add(command)
  const [projects, previews] = [new Projects(withChats), new Previews(parts)]
  const backUp = (label: string): Promise<string> =>
    stageHandEdits(parts, core.logger).then(() => backUpInHome(parts, label))
  return {
    ...withChats,
    input,
    projects,
    previews,
    backUp,
    router: new Router(core.access),
    workerFiles: new WorkerFiles(parts),
  }
}

/** The frames of each project, beginning with those of its chats. Features add their own. */
function followChats(events: Events): Topics<ProjectEvent> {
  const frames = new Topics<ProjectEvent>()
  events.listen(({ type, data, project_id }) => {
    if (type === 'chat.updated') frames.publish(project_id, { type: 'chat_updated', chat: toChat(data) })
    if (type === 'chat.deleted') frames.publish(project_id, { type: 'chat_deleted', deleted_chat_id: data.id })
  })
  return frames
}
