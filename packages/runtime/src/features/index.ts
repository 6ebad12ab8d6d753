import { adoptionFeature } from './adoption/feature.ts'
import { artifactsFeature } from './artifacts/feature.ts'
import { autoApplyFeature } from './auto-apply/feature.ts'
import { budgetsFeature } from './budgets/feature.ts'
import { channelsFeature } from './channels/feature.ts'
import { checksFeature } from './checks/feature.ts'
import { contestsFeature } from './contests/feature.ts'
import { extensionsFeature } from './extensions/feature.ts'
import { filesFeature } from './files/feature.ts'
import { flowsFeature } from './flows/feature.ts'
import { historyFeature } from './history/feature.ts'
import { hooksFeature } from './hooks/feature.ts'
import { inboxFeature } from './inbox/feature.ts'
import { installsFeature } from './installs/feature.ts'
import { landingsFeature } from './landings/feature.ts'
import { limitsFeature } from './limits/feature.ts'
import { managerFeature } from './manager/feature.ts'
import { memoryFeature } from './memory/feature.ts'
import { notificationsFeature } from './notifications/feature.ts'
import { personalFeature } from './personal/feature.ts'
import { plansFeature } from './plans/feature.ts'
import { proposalsFeature } from './proposals/feature.ts'
import { pullRequestsFeature } from './pull-requests/feature.ts'
import { readinessFeature } from './readiness/feature.ts'
import { requestsFeature } from './requests/feature.ts'
import { reviewsFeature } from './reviews/feature.ts'
import { schedulesFeature } from './schedules/feature.ts'
import { skillsFeature } from './skills/feature.ts'
import { subagentsFeature } from './subagents/feature.ts'
import { terminalsFeature } from './terminals/feature.ts'
import { usersFeature } from './users/feature.ts'
import { wakesFeature } from './wakes/feature.ts'
import { workFeature } from './work/feature.ts'

/** Turn hooks run in this order. A feature's name is that of its cursor in the events, so it must not change. */
export const FEATURES = {
  hooks: hooksFeature,
  budgets: budgetsFeature,
  notifications: notificationsFeature,
  memory: memoryFeature,
  pullRequests: pullRequestsFeature,
  checks: checksFeature,
  flows: flowsFeature,
  history: historyFeature,
  reviews: reviewsFeature,
  subagents: subagentsFeature,
  manager: managerFeature,
  contests: contestsFeature,
  landings: landingsFeature,
  schedules: schedulesFeature,
  wakes: wakesFeature,
  work: workFeature,
  proposals: proposalsFeature,
  channels: channelsFeature,
  installs: installsFeature,
  skills: skillsFeature,
  extensions: extensionsFeature,
  files: filesFeature,
  terminals: terminalsFeature,
  artifacts: artifactsFeature,
  inbox: inboxFeature,
  users: usersFeature,
  personal: personalFeature,
  requests: requestsFeature,
  plans: plansFeature,
  limits: limitsFeature,
  adoption: adoptionFeature,
  autoApply: autoApplyFeature,
  readiness: readinessFeature,
}

export type FeatureApis = { [Name in keyof typeof FEATURES]: ReturnType<(typeof FEATURES)[Name]['create']> }
