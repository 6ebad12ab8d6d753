import type { Duplex } from 'node:stream'
import { TenutoError, within } from '@tenuto/contracts'
import { periodic, Reconciler } from '../../../base/reconciler.ts'
import type { ToolEndpoint } from '../../../engine/agent-tools.ts'
import { FEATURES } from '../../../features/index.ts'
import type { StoredEvent } from '../../../store/events.ts'
import { CONFINED_CHANNEL, KnownProjects } from '../../../store/known-projects.ts'
import { guardProjects } from '../../../workspace/layout.ts'
import { createWorkspace } from '../../../workspace/task-worktrees.ts'
import { assembleHost, type HostOptions } from '../../host.ts'
import { BundleCopies } from '../bundle-transfer.ts'
import { LINKS_CHANNEL } from '../link.ts'
import { FRONT_CHANNEL, HOST_PATHS } from '../protocol.ts'
import { FrontLink } from './front-link.ts'
import { Holds, STOPPING } from './holds.ts'
import { ManualWork } from './manual-work.ts'
import { MirrorLayout, MirrorSettings } from './mirror.ts'
import type { WorkerIdentity } from './presence.ts'
import { WorkerHooks } from './worker-hooks.ts'
import { WorkerLoop } from './worker-loop.ts'
import { WorkerWorktrees } from './worker-worktrees.ts'

const SWEEP_MS = 600_000
/** How long a stop waits for the front to take what was done by hand. */
const COLLECT_MS = 20_000

interface WorkerOptions extends Omit<HostOptions, 'endpoint'> {
  front: ToolEndpoint
  identity: WorkerIdentity
  /** Opens a socket to a path of the front's. */
  connect(path: string): Duplex
}

interface WorkerRuntime {
  /** After an edit of the settings. */
  reconcile(): Promise<void>
  /** Drains first. */
  stop(): Promise<void>
}

/** A further host: the runtime's turns and nothing else. */
export async function startWorkerRuntime(options: WorkerOptions): Promise<WorkerRuntime> {
  const { home, config, logger, database, identity } = options
  const { sql } = database
  const stopped = new AbortController()
  const front = new FrontLink(options.front)
  const settings = new MirrorSettings(config)
  const holds: Holds = new Holds({
    ...{ sql, config, identity, vacate },
    isInUse: (chatId) => manualWork.isInUse(chatId),
    letGo: (chatId, reason) => manualWork.letGo(chatId, reason),
  })
  const host = assembleHost(
    { ...options, endpoint: () => options.front },
    {
      features: FEATURES,
      settings,
      stopped: stopped.signal,
      writer: { fenceOf: (chatId) => holds.of(chatId).fence, committed },
      projectOf: (id) => known.find(id),
      placement: {
        worker: identity.name,
        isAlone: () => false,
        keep: async (tasks) => tasks.filter((task) => holds.canRun(task.chat_id, task.agent)),
      },
    },
  )
  const { dispatcher, pool } = host
  const hooks = new WorkerHooks(front, holds, logger)
  host.hooks.runner = hooks
  host.preamble.add(async ({ task, nativeId, isNewSession, storesPreamble, signal }) => {
    const request = { task: task.id, native_id: nativeId, is_new: isNewSession, is_stored: storesPreamble }
    const texts = await front.call<string[]>(holds.of(task.chat_id, signal), HOST_PATHS.preamble, request)
    return { text: texts.filter(Boolean).join('\n\n') }
  })
  const layout = new MirrorLayout(home, config, (chatId, ...ref) => front.push(holds.of(chatId), ...ref))
  const workspace = createWorkspace({ ...host, layout, host: dispatcher })
  const known = new KnownProjects(sql, guardProjects(options))
  const bundles = new BundleCopies(home)
  const worktrees = new WorkerWorktrees({ ...workspace, layout, settings, known, front, holds, hooks, bundles })
  const distDir = options.distDir ?? import.meta.dirname
  const manualWork = new ManualWork({ ...options, distDir, front, holds, worktrees, onSettled: () => loop.wake() })

  async function tellFront(chatId = ''): Promise<void> {
    await sql.notify(FRONT_CHANNEL, chatId).catch((err: unknown) => logger.debug({ err }, 'could not notify the front'))
  }

  function committed(chatId: string, events: StoredEvent[] | null): void {
    void tellFront(chatId)
    if (events?.some(({ type }) => type === 'task.ended')) loop.wake()
  }

  async function vacate(chatId: string): Promise<void> {
    try {
      const lost = new TenutoError('interrupted', 'This worker no longer holds the chat.')
      await Promise.all([dispatcher.interrupt(chatId, lost), pool.close(chatId), manualWork.drop(chatId)])
      await worktrees.drop(chatId)
      await worktrees.forgetRemovedProjects()
    } catch (err) {
      logger.warn({ err, chat: chatId }, 'could not clear away a chat')
    }
  }

  const sweeper = new Reconciler(
    periodic(
      "removed projects' stores",
      () => SWEEP_MS,
      () => worktrees.forgetRemovedProjects(),
    ),
    logger,
  )
  await Promise.all([worktrees.clear(), bundles.clear()])
  const stopListening = await database.listen(LINKS_CHANNEL, (payload) => manualWork.hear(payload))
  const reread = (): void => void known.reload().catch((err) => logger.warn({ err }, 'could not read the projects'))
  const stopRereading = await database.listen(CONFINED_CHANNEL, reread, reread)
  const loop: WorkerLoop = await WorkerLoop.start({ ...host, identity, holds, tellFront })
  await Promise.all([host.startTurns(worktrees), sweeper.start()])
  return { reconcile, stop }

  async function reconcile(): Promise<void> {
    pool.applyLimits()
    loop.wake()
  }

  async function stop(): Promise<void> {
    dispatcher.stopTakingWork()
    await Promise.all([loop.drain(), sweeper.stop()])
    await dispatcher.drain()
    await within(COLLECT_MS, manualWork.stop(STOPPING))
    stopped.abort()
    await Promise.all([loop.stop(), stopListening(), stopRereading()])
    await hooks.stop()
  }
}
