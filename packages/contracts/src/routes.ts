import { agentRoutes } from './agents.ts'
import { budgetRoutes } from './budgets.ts'
import { changeRoutes } from './changes.ts'
import { chatRoutes } from './chats.ts'
import { contestRoutes } from './contests.ts'
import { daemonRoutes } from './daemon.ts'
import { flowRoutes } from './flows.ts'
import { hookRoutes } from './hooks.ts'
import { memoryRoutes } from './memory.ts'
import { dreamRoutes } from './memory-dreams.ts'
import { workspaceRoutes } from './memory-workspace.ts'
import { notificationRoutes } from './notifications.ts'
import { projectRoutes } from './projects.ts'
import { reviewRoutes } from './reviews.ts'
import { scheduleRoutes } from './schedules.ts'
import { subagentRoutes } from './subagents.ts'
import { summaryRoutes } from './summaries.ts'
import { taskRoutes } from './tasks.ts'
import { wakeRoutes } from './wakes.ts'
import { workerRoutes } from './workers.ts'
import { worktreeRoutes } from './worktrees.ts'

/** The whole HTTP API, by operation name. */
export const routes = {
  ...daemonRoutes,
  ...projectRoutes,
  ...agentRoutes,
  ...chatRoutes,
  ...taskRoutes,
  ...summaryRoutes,
  ...changeRoutes,
  ...worktreeRoutes,
  ...flowRoutes,
  ...scheduleRoutes,
  ...budgetRoutes,
  ...wakeRoutes,
  ...notificationRoutes,
  ...workerRoutes,
  ...memoryRoutes,
  ...dreamRoutes,
  ...workspaceRoutes,
  ...hookRoutes,
  ...reviewRoutes,
  ...subagentRoutes,
  ...contestRoutes,
}
export type Routes = typeof routes
