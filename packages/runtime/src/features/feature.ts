import type { ProjectEvent, Route } from '@tenuto/contracts'
import type { Jobs } from '@tenuto/db'
import type { Reconciled, Reconciler } from '../base/reconciler.ts'
import type { Clock } from '../base/wall-clock.ts'
import type { AgentTools, ToolEndpoint } from '../engine/agent-tools.ts'
import type { ChildRuns } from '../engine/child-runs.ts'
import type { TaskKinds, TurnHooks } from '../engine/feature-hooks.ts'
import type { Permissions } from '../engine/permissions/permissions.ts'
import type { Preamble } from '../engine/preamble.ts'
import type { Tasks } from '../engine/tasks.ts'
import type { Changes } from '../services/changes/changes.ts'
import type { Chats } from '../services/chats/chats.ts'
import type { Handlers } from '../services/handlers.ts'
import type { Input, SlashCommands } from '../services/input/input.ts'
import type { Projects } from '../services/projects/projects.ts'
import type { Router } from '../services/router.ts'
import type { Core } from '../store/core.ts'
import type { EventData, EventScope } from '../store/events.ts'
import type { Topics } from '../store/topics.ts'
import type { ChatWorktrees } from '../workspace/chat-worktrees.ts'
import type { Checkouts } from '../workspace/checkouts.ts'
import type { Holders } from '../workspace/holders.ts'
import type { Layout } from '../workspace/layout.ts'
import type { Occupants } from '../workspace/occupants.ts'
import type { Previews } from '../workspace/previews.ts'
import type { ScratchCopies } from '../workspace/scratch/scratch-copies.ts'
import type { Snapshots } from '../workspace/snapshots.ts'
import type { Stages } from '../workspace/stages.ts'

/** What every host has: the front, and each worker. */
export interface Host extends Omit<Core, 'host' | 'known' | 'events' | 'access'> {
  permissions: Permissions
  endpoint(): ToolEndpoint
}

/** What the front has. Tools are added through `tools`, parts of the prompt through `preamble`, and jobs through `jobs`. */
export interface Kernel extends Host, Core {
  /** What schedules, wakes and budgets go by. */
  now: Clock
  /** To the clients that follow a project, by its id. */
  projectFrames: Topics<ProjectEvent>
  jobs: Jobs
  tools: AgentTools
  preamble: Preamble
  tasks: Tasks
  childRuns: ChildRuns
  /** Holds the programs that the daemon starts. */
  distDir: string
  layout: Layout
  occupants: Occupants
  /** Null where there can be no workers. */
  holders: Holders | null
  stages: Stages
  checkouts: Checkouts
  snapshots: Snapshots
  scratch: ScratchCopies
  worktrees: ChatWorktrees
  previews: Previews
  changes: Changes
  chats: Chats
  projects: Projects
  input: Input
  /** `router.call` reaches any route as an actor, with the same checks as over HTTP. */
  router: Router
  /** Writes a backup into the home, and gives its path. */
  backUp(label: string): Promise<string>
}

export type EventHandler<Type extends keyof EventData> = (
  data: EventData[Type],
  scope: EventScope & { id: number },
) => unknown

/** How a feature joins the daemon. All that it registers is started and stopped for it. */
export interface Registry {
  /** What another feature's `create` returned. */
  use<Api>(feature: Feature<Api>): Api
  routes<Table extends Record<string, Route>>(table: Table, handlers: Handlers<Table>): void
  /** Every client lists it, and it runs when a person types `/name` in a chat. */
  slashCommand(command: SlashCommands): void
  reconciler(rows: Reconciled): Reconciler
  /** A feature gets its events in order, on whichever host they happened, and may get one again after a crash. */
  on<Type extends keyof EventData>(type: Type, handle: EventHandler<Type>): void
  /** The same as `on('task.ended')`. */
  onTaskTerminal(handle: EventHandler<'task.ended'>): void
  /** For what holds a chat's words and does not go with its row. The chat is closed by then, and its row goes next. */
  deleteWithChat(remove: (chatId: string) => Promise<unknown>): void
  /** `start` comes before the reconcilers'. `stop` comes last, once turns have ended and their events have been handled. */
  lifecycle(part: { start?(): Promise<void>; stop?(): Promise<void> }): void
}

/** One folder's addition to Tenuto. `features/index.ts` lists them. */
export interface Feature<Api = unknown> {
  taskKinds?: TaskKinds
  /** Called on every host. On a worker there is no `api`. */
  turnHooks?(host: Host, api: Api | null): TurnHooks
  /** Called once, at the front. What it returns is for other features and for tests. */
  create(kernel: Kernel, register: Registry): Api
}
