import type { Config, Logger } from '@tenuto/contracts'
import type { Jobs } from '@tenuto/db'
import type { AgentTools, ToolEndpoint } from '../../engine/tools/agent-tools.ts'
import type { ChatHost } from '../../store/chat-host.ts'
import type { ChatLog } from '../../store/chat-log.ts'
import { Budgets } from '../budgets/budgets.ts'
import { Happenings } from '../notifications/happenings.ts'
import { Notifications } from '../notifications/notifications.ts'
import { addNotifyTool } from '../notifications/tool.ts'
import { Webhooks } from '../notifications/webhooks.ts'
import { Wakes } from '../wakes/wakes.ts'
import type { FiringDependencies } from './firing.ts'
import { Schedules } from './schedules.ts'
import { addScheduleTools } from './tools.ts'

const HEARTBEATS_EVERY_MS = 30_000

interface Dependencies extends Omit<FiringDependencies, 'notifications'> {
  config: Config
  logger: Logger
  log: ChatLog
  host: ChatHost
  jobs: Jobs
  tools: AgentTools
  endpoint(): ToolEndpoint
}

export interface Unattended {
  schedules: Schedules
  budgets: Budgets
  wakes: Wakes
  notifications: Notifications
  webhooks: Webhooks
  afterReview(taskId: string): Promise<void>
  /** Takes up, in the background, what was due or untold when the last daemon stopped. */
  start(): void
  stop(): void
}

/** Work that nobody watches, and the ways in which it is limited and reported. */
export function createUnattended(deps: Dependencies): Unattended {
  const { sql, logger, log, host, tools } = deps
  const webhooks = new Webhooks(deps)
  const notifications = new Notifications({ sql, log, webhooks })
  const happenings = new Happenings({ ...deps, notifications, webhooks })
  const schedules = new Schedules({ ...deps, notifications })
  const wakes = new Wakes(deps)
  const inBackground = (work: Promise<void>): void => {
    work.catch((err: unknown) => logger.warn({ err }, 'could not attend to unattended work'))
  }

  addScheduleTools(tools, { log, schedules, notifications })
  addNotifyTool(tools, sql, notifications)
  host.onTaskTerminal((taskId) => wakes.afterTask(taskId))
  host.onTaskTerminal((taskId, state) => happenings.afterTask(taskId, state))
  log.projectEvents.subscribeToAll((event) => inBackground(happenings.afterEvent(event)))

  let watching: NodeJS.Timeout | undefined

  function start(): void {
    for (const part of [schedules, wakes, happenings]) inBackground(part.reconcile())
    watching = setInterval(() => inBackground(wakes.reconcile()), HEARTBEATS_EVERY_MS)
  }

  return {
    schedules,
    budgets: new Budgets(sql, deps.now),
    wakes,
    notifications,
    webhooks,
    afterReview: (taskId) => happenings.afterReview(taskId),
    start,
    stop: () => clearInterval(watching),
  }
}
