import {
  type AuditEntry,
  numberCursor,
  type Page,
  type Route,
  type RouteInput,
  type Routes,
  routes,
  userRoutes,
} from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { pageFrom } from '../../base/pages.ts'
import type { Answer } from '../../services/handlers.ts'
import type { Kernel, Registry } from '../feature.ts'

type Details = Record<string, unknown>
type Describe<Name extends keyof Routes> = (
  input: RouteInput<Routes[Name]>,
  answer: Answer<Routes[Name]>,
) => Details | null | Promise<Details | null>

interface Row extends Pick<AuditEntry, 'origin' | 'action' | 'project_id' | 'details'> {
  id: number
  user_id: string | null
  user_name: string
  created_at: Date
}

/** Records grants, applies, pushes and changes of settings, once they have succeeded. Users' routes record their own. */
export function auditRoutes({ sql, access, router, known }: Kernel, _register: Registry): void {
  const covered = new Set<string>(Object.keys(userRoutes))
  function audit<Name extends keyof Routes>(name: Name, action: string, describe: Describe<Name>): void {
    covered.add(name)
    router.wrap(name, async (input, { actor }, next) => {
      const answer = await next()
      const details = await describe(input, answer)
      if (details) await access.audit(actor, action, details)
      return answer
    })
  }
  const inChat = async (chat_id: string, details: Details): Promise<Details> => {
    const [chat] = await sql<{ project_id: string }[]>`select project_id from chats where id = ${chat_id}`
    return { ...chat, chat_id, ...details }
  }
  const lastingGrant = async ({
    id,
    option_id,
    scope,
  }: RouteInput<Routes['answerPermission']>): Promise<Details | null> => {
    const [request] = await sql<{ chat_id: string }[]>`
      select chat_id from permission_requests as request where id = ${id} and exists (
        select from frames, json_array_elements(event->'options') as option
        where chat_id = request.chat_id and event->>'request_id' = request.id
          and option->>'id' = ${option_id} and option->>'kind' = 'allow_always')`
    return request ? inChat(request.chat_id, { request_id: id, scope }) : null
  }

  audit('answerPermission', 'permission.granted', lastingGrant)
  audit('answerAndContinue', 'permission.granted', lastingGrant)
  audit('revokeGrant', 'permission.revoked', ({ id }) => ({ grant_id: id }))
  audit('createChat', 'permission.changed', ({ permissions }, { id, project_id }) =>
    permissions === 'all' ? { project_id, chat_id: id, permissions } : null,
  )
  audit('updateChat', 'permission.changed', ({ id, permissions }, { project_id }) =>
    permissions ? { project_id, chat_id: id, permissions } : null,
  )
  audit('applyChanges', 'changes.applied', ({ id }, { apply_id, paths, commits }) =>
    inChat(id, { apply_id, files: paths.length, commits }),
  )
  audit('undoApply', 'changes.undone', ({ id }) => ({ apply_id: id }))
  audit('startLanding', 'landing.started', ({ project_id, entries }, { id }) => ({
    project_id,
    landing_id: id,
    chats: entries.map(({ chat_id }) => chat_id),
  }))
  audit('saveBranch', 'branch.saved', ({ id, pull_request }) => inChat(id, { pushed: Boolean(pull_request) }))
  audit('publishPullRequest', 'pull_request.pushed', ({ id }, { number, url }) => inChat(id, { number, url }))
  audit('mergePullRequest', 'pull_request.merged', ({ id }, { number, url }) => inChat(id, { number, url }))
  // Values may be secrets.
  audit('updateSettings', 'settings.changed', ({ set, unset }) => ({
    set: set?.map(({ key }) => key.join('.')),
    unset: unset?.map((key) => key.join('.')),
  }))
  audit('updateProject', 'project.changed', ({ id, ...patch }) => ({ project_id: id, fields: Object.keys(patch) }))
  audit('trustProject', 'project.trusted', ({ id, trusted }) => ({ project_id: id, trusted }))
  audit('removeProject', 'project.removed', ({ id }) => ({ project_id: id }))
  audit('setBudget', 'budget.set', (budget, { user }) => ({ ...(user && { user: user.name }), ...budget }))
  audit('rotateToken', 'token.rotated', () => ({}))
  audit('createBackup', 'backup.made', () => ({}))

  // Every command that is run in a repo asks for its project in this way.
  covered.add('createProject')
  router.wrap('createProject', async (_, { actor }, next) => {
    const before = await known.all()
    const project = await next()
    const details = { project_id: project.id, path: project.path }
    if (!before.some(({ id }) => id === project.id)) await access.audit(actor, 'project.added', details)
    return project
  })

  // So that no change that takes an admin goes unrecorded, whoever adds its route.
  for (const [name, { method, needs, path }] of Object.entries<Route>(routes)) {
    if (needs !== 'admin' || method === 'GET' || covered.has(name)) continue
    audit(name as keyof Routes, 'admin.request', (input) => ({
      route: `${method} ${path.replace(/:(\w+)/g, (_, key: string) => String((input as Details)[key]))}`,
    }))
  }
}

export async function listAudit(sql: Sql, query: RouteInput<Routes['listAudit']>): Promise<Page<AuditEntry>> {
  const before = numberCursor(query.cursor)
  const conditions = [
    sql`true`,
    query.user_id !== undefined && sql`user_id = ${query.user_id}`,
    query.project_id !== undefined && sql`project_id = ${query.project_id}`,
    query.action !== undefined && sql`starts_with(action || '.', ${`${query.action}.`})`,
    before !== null && sql`id < ${before}`,
  ]
  const rows = await sql<Row[]>`
    select * from audit_log where ${sql`and`.join(conditions)} order by id desc limit ${query.limit + 1}`
  const toEntry = ({ id, user_id, user_name, created_at, ...row }: Row): AuditEntry => ({
    ...row,
    id: String(id),
    user: user_id === null ? null : { id: user_id, name: user_name },
    created_at: created_at.toISOString(),
  })
  return pageFrom(rows, query.limit, toEntry, ({ id }) => id)
}

/** All else in the log is kept for good. */
export async function trimSignIns(sql: Sql): Promise<void> {
  await sql`delete from audit_log where starts_with(action, 'sign_in.') and created_at < now() - interval '1 year'`
}
