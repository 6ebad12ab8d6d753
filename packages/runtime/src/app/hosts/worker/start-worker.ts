import { type AgentProfile, createAgentPool } from '@tenuto/agents'
import { type Config, type Logger, TenutoError } from '@tenuto/contracts'
import type { Database } from '@tenuto/db'
import { Memory } from '@tenuto/memory'
import type { Sandbox } from '@tenuto/sandbox'
import { waitOutDatabase } from '../../../base/patience.ts'
import { recordCrashes } from '../../../engine/agent-sessions.ts'
import type { Turn } from '../../../engine/agent-turn.ts'
import { Dispatcher, type Placement } from '../../../engine/dispatcher.ts'
import { drainTurns } from '../../../engine/drain.ts'
import { Permissions } from '../../../engine/permissions/permissions.ts'
import { Preamble } from '../../../engine/preamble.ts'
import { AgentTools, type ToolEndpoint } from '../../../engine/tools/agent-tools.ts'
import { TurnRunner } from '../../../engine/turn-runner.ts'
import { fireSessionEnds } from '../../../features/hooks/endings.ts'
import { rememberIfAsked } from '../../../features/memory/remember.ts'
import { ChatLog } from '../../../store/chat-log.ts'
import { KnownProjects } from '../../../store/known-projects.ts'
import { Checkouts } from '../../../workspace/checkouts.ts'
import { DevServers } from '../../../workspace/dev-servers.ts'
import { guardProjects } from '../../../workspace/layout.ts'
import { LiveWorktrees } from '../../../workspace/live-worktrees.ts'
import { StoredSnapshots } from '../../../workspace/snapshots.ts'
import { Stages } from '../../../workspace/stages.ts'
import { HOST_PATHS, NEWS_CHANNEL, type News } from '../protocol.ts'
import { FrontLink } from './front-link.ts'
import { Holds } from './holds.ts'
import { MirrorLayout, MirrorSettings } from './mirror.ts'
import type { WorkerIdentity } from './presence.ts'
import { WorkerHooks } from './worker-hooks.ts'
import { WorkerLoop } from './worker-loop.ts'
import { WorkerWorktrees } from './worker-worktrees.ts'

const SWEEP_MS = 600_000

interface WorkerOptions {
  home: string
  config: Config
  logger: Logger
  database: Database
  sandbox: Sandbox
  front: ToolEndpoint
  identity: WorkerIdentity
}

/** A further host: the runtime's turns and nothing else. It resolves to the function that drains and stops it. */
export async function startWorkerRuntime(options: WorkerOptions): Promise<() => Promise<void>> {
  const stopped = new AbortController()
  const parts = assemble(options, stopped.signal)
  const { dispatcher, pool, turns, worktrees, tell } = parts
  await worktrees.clear()
  const loop = await WorkerLoop.start({ ...options, ...parts })
  dispatcher.onTaskTerminal(async (task) => {
    loop.wake()
    await tell({ type: 'ended', task })
    await loop.shareOffers()
  })
  await dispatcher.start(turns)
  const sweep = (): Promise<void> =>
    worktrees
      .forgetRemovedProjects()
      .catch((err: unknown) => options.logger.warn({ err }, 'could not sweep the stores'))
  const sweeper = setInterval(sweep, SWEEP_MS)
  return async () => {
    clearInterval(sweeper)
    dispatcher.stopTakingWork()
    await loop.drain()
    await drainTurns(dispatcher, pool, options.config.turns.drain_timeout)
    stopped.abort()
    await loop.stop()
    await parts.hooks.stop()
  }
}

/** Its return type is left to inference: it is the list of everything that it makes. */
function assemble(options: WorkerOptions, stopped: AbortSignal) {
  const { home, config, logger, database, identity } = options
  const { sql } = database
  const patiently = <Result>(read: () => Promise<Result>): Promise<Result> => waitOutDatabase(read, { until: stopped })
  const tell = async (news: News): Promise<void> => {
    await sql.notify(NEWS_CHANNEL, JSON.stringify(news)).catch((err: unknown) => logger.debug({ err }, 'news was lost'))
  }
  const holds: Holds = new Holds({ sql, config, identity, vacate })
  const log = new ChatLog(sql, stopped, {
    fenceOf: (chatId) => holds.of(chatId).fence,
    committed: (chat, { statements }) => void tell({ type: statements ? 'chat' : 'frames', chat }),
  })
  const front = new FrontLink(options.front)
  const settings = new MirrorSettings(config)
  const layout = new MirrorLayout(home, config, (chatId, ...ref) => front.push(holds.of(chatId), ...ref))
  const profiles = async (): Promise<AgentProfile[]> => settings.agentProfiles(home, null)
  const hooks = new WorkerHooks(front, logger)
  const pool = createAgentPool({
    ...options,
    profiles,
    onSessionEnded: fireSessionEnds(hooks),
    onSessionClosed: recordCrashes(sql, logger),
  })
  const base = { ...options, sql, log, pool, hooks, settings, layout, patiently }
  const permissions = new Permissions(base)
  const placement: Placement = {
    worker: identity.name,
    isAlone: () => false,
    keep: async (tasks) => tasks.filter((task) => holds.canRun(task.chat_id, task.agent)),
  }
  const dispatcher = new Dispatcher({ ...base, permissions, placement })
  const files = { ...base, stages: new Stages({ ...base, host: dispatcher }), checkouts: new Checkouts(base) }
  const worktrees = new WorkerWorktrees({
    ...files,
    front,
    holds,
    known: new KnownProjects(sql, guardProjects(options)),
    live: new LiveWorktrees({ ...files, devServers: new DevServers(options.sandbox), onBuilt: () => {} }),
    snapshots: new StoredSnapshots(files),
  })
  const preamble = new Preamble(logger)
  preamble.add(async ({ task, nativeId, isNewSession, signal }) => {
    const request = { task: task.id, native_id: nativeId, is_new: isNewSession }
    const texts = await front.call<string[]>(holds.of(task.chat_id, signal), HOST_PATHS.preamble, request)
    return { text: texts.filter(Boolean).join('\n\n') }
  })
  const memory = new Memory({ database, config: config.memory, logger })
  const answerItself = (turn: Turn): Promise<boolean> => rememberIfAsked(memory, turn)
  const tools = new AgentTools(sql, () => options.front)
  const turns = new TurnRunner({ ...base, permissions, preamble, tools, worktrees, answerItself })

  async function vacate(chatId: string): Promise<void> {
    try {
      const lost = new TenutoError('interrupted', 'This worker no longer holds the chat.')
      await Promise.all([dispatcher.interrupt(chatId, lost), pool.close(chatId)])
      await worktrees.drop(chatId)
      await worktrees.forgetRemovedProjects()
    } catch (err) {
      logger.warn({ err, chat: chatId }, 'could not clear away a chat')
    }
  }

  return { dispatcher, pool, turns, worktrees, holds, hooks, tell }
}
