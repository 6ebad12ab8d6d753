import { done, HOUR_MS, type HookPayload, hookEventNames, hookRoutes } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { slicePage } from '../../base/pages.ts'
import { periodic } from '../../base/reconciler.ts'
import type { EndedTask, EventData, TaskFacts } from '../../store/events.ts'
import { scopeOf } from '../../store/hooks.ts'
import type { TaskRow } from '../../store/task-row.ts'
import type { Feature } from '../feature.ts'
import { proposalsFeature } from '../proposals/feature.ts'
import { ApprovedHooks } from './approved.ts'
import { FrontHooks, listHookRuns, trimHookRuns } from './front-hooks.ts'
import { listHookEvents, listHooks, testHook } from './inspect.ts'
import { hookOwnTools } from './own-tools.ts'
import { addHookTools } from './tools.ts'

/** Users' own commands on Tenuto's events. Another feature adds hooks with `contribute`. */
export const hooksFeature: Feature<Pick<FrontHooks, 'contribute'>> = {
  create(kernel, register) {
    const { sql, events } = kernel
    const hooks = new FrontHooks(kernel)
    const deps = { ...kernel, hooks }
    kernel.hooks.runner = hooks
    kernel.tools.wrapper = hookOwnTools(kernel)
    const approved = new ApprovedHooks(sql)
    hooks.contribute(approved)
    addHookTools({ ...deps, approved, proposals: register.use(proposalsFeature) })

    /** A hook acts on the world, so once one may have run, a restart must not bring its event again. */
    const hear = <Type extends keyof EventData>(
      type: Type,
      fire: (data: EventData[Type], projectId: string) => Promise<unknown>,
    ): void =>
      register.on(type, async (data, { project_id }) => {
        await hooks.loaded()
        if (hooks.declared(await kernel.known.find(project_id)).length === 0) return
        await fire(data, project_id)
        setImmediate(() => events.saveCursors())
      })
    hear('task.queued', (task, projectId) => fireQueued(deps, task, projectId))
    hear('task.ended', (task, projectId) => fireEnded(deps, task, projectId))
    for (const type of STORED) hear(type, (payload) => hooks.fire(type, payload as HookPayload<typeof type>))

    register.reconciler(
      periodic(
        "the hooks' old runs",
        () => HOUR_MS,
        () => trimHookRuns(sql),
      ),
    )
    register.lifecycle({ start: async () => void (await hooks.loaded()), stop: () => hooks.stop() })
    register.routes(hookRoutes, {
      listHooks: async (query) => slicePage(await listHooks(deps, query.project_id), query),
      listHookEvents: (query) => slicePage(listHookEvents(), query),
      listHookRuns: (query) => listHookRuns(sql, query),
      testHook: (input) => testHook(deps, input),
      removeApprovedHook: ({ id, name }) => approved.remove(id, name).then(() => done),
    })
    return hooks
  },
}

/** Whoever stores an event of one of these types has it passed on, with its data as the payload. */
const STORED = hookEventNames.filter((name) => !name.startsWith('task.'))

interface Dependencies {
  sql: Sql
  hooks: FrontHooks
}

async function fireQueued({ sql, hooks }: Dependencies, task: TaskFacts, projectId: string): Promise<void> {
  const scope = scopeOf(task, projectId)
  const [message] = await sql<
    { text: string }[]
  >`select text from messages where task_id = ${task.id} and role = 'user'`
  if (message && task.kind === 'turn') await hooks.fire('message.sent', { ...scope, text: message.text })
  await hooks.fire('task.queued', scope)
}

async function fireEnded({ sql, hooks }: Dependencies, { id }: EndedTask, projectId: string): Promise<void> {
  const [task] = await sql<(TaskRow & { reply: string | null })[]>`
    select *, (select text from messages where task_id = tasks.id and role = 'assistant') as reply from tasks where id = ${id}`
  if (!task) return
  const { kind, state, reply, changed_paths } = task
  const scope = scopeOf(task, projectId)
  const ending = { ...scope, state, error: task.error?.message ?? null }
  if (kind === 'turn' && state === 'completed') await hooks.fire('message.completed', { ...scope, text: reply ?? '' })
  if (kind !== 'command' && task.started_at) await hooks.fire('turn.end', { ...ending, changed_paths })
  await hooks.fire('task.ended', ending)
}
