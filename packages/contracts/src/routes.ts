import { adoptionRoutes } from './adoption.ts'
import { agentRoutes } from './agents.ts'
import { artifactRoutes } from './artifacts.ts'
import { budgetRoutes } from './automation/budgets.ts'
import { checkRoutes } from './automation/checks.ts'
import { contestRoutes } from './automation/contests.ts'
import { hookRoutes } from './automation/hooks.ts'
import { notificationRoutes } from './automation/notifications.ts'
import { proposalRoutes } from './automation/proposals.ts'
import { reviewRoutes } from './automation/reviews.ts'
import { scheduleRoutes } from './automation/schedules.ts'
import { subagentRoutes } from './automation/subagents.ts'
import { wakeRoutes } from './automation/wakes.ts'
import { workRoutes } from './automation/work.ts'
import { landingRoutes } from './changes/landings.ts'
import { pullRequestRoutes } from './changes/pull-requests.ts'
import { changeRoutes } from './changes/routes.ts'
import { warmRoutes, worktreeRoutes } from './changes/worktrees.ts'
import { channelRoutes } from './channels/routes.ts'
import { chatRoutes } from './chats.ts'
import { planRoutes } from './control/plans.ts'
import { quotaRoutes } from './control/quotas.ts'
import { daemonRoutes } from './daemon.ts'
import { fileRoutes } from './files.ts'
import { findingRoutes } from './findings.ts'
import { flowRoutes } from './flows.ts'
import { inboxRoutes } from './inbox.ts'
import { inputRoutes } from './input.ts'
import { extensionRoutes } from './installs/extensions.ts'
import { skillRoutes } from './installs/skills.ts'
import { dreamRoutes } from './memory/dreams.ts'
import { embeddingRoutes } from './memory/embeddings.ts'
import { memoryFolderRoutes } from './memory/folder.ts'
import { memoRoutes } from './memory/memos.ts'
import { memoryRoutes } from './memory/routes.ts'
import { wikiRoutes } from './memory/wiki.ts'
import { workspaceRoutes } from './memory/workspace.ts'
import { projectRoutes } from './projects.ts'
import { settingsRoutes } from './settings.ts'
import { taskRoutes } from './tasks.ts'
import { preferenceRoutes } from './team/preferences.ts'
import { userRoutes } from './team/users.ts'
import { terminalRoutes } from './terminals.ts'
import { requestRoutes } from './transcript/requests.ts'
import { summaryRoutes } from './transcript/summaries.ts'
import { workerRoutes } from './workers.ts'

/** The whole HTTP API, by operation name. */
export const routes = {
  ...daemonRoutes,
  ...settingsRoutes,
  ...userRoutes,
  ...preferenceRoutes,
  ...projectRoutes,
  ...agentRoutes,
  ...adoptionRoutes,
  ...chatRoutes,
  ...inputRoutes,
  ...taskRoutes,
  ...requestRoutes,
  ...planRoutes,
  ...quotaRoutes,
  ...summaryRoutes,
  ...changeRoutes,
  ...pullRequestRoutes,
  ...checkRoutes,
  ...landingRoutes,
  ...worktreeRoutes,
  ...warmRoutes,
  ...fileRoutes,
  ...terminalRoutes,
  ...artifactRoutes,
  ...inboxRoutes,
  ...flowRoutes,
  ...findingRoutes,
  ...scheduleRoutes,
  ...budgetRoutes,
  ...wakeRoutes,
  ...workRoutes,
  ...notificationRoutes,
  ...channelRoutes,
  ...workerRoutes,
  ...embeddingRoutes,
  ...memoryRoutes,
  ...memoRoutes,
  ...dreamRoutes,
  ...workspaceRoutes,
  ...wikiRoutes,
  ...memoryFolderRoutes,
  ...hookRoutes,
  ...proposalRoutes,
  ...extensionRoutes,
  ...skillRoutes,
  ...reviewRoutes,
  ...subagentRoutes,
  ...contestRoutes,
}
export type Routes = typeof routes
