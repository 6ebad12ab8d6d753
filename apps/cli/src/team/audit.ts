import { type AuditEntry, describeDetails } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { findProject } from '../lookup/project.ts'
import { report } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { table } from '../terminal/table.ts'
import { userIdOf } from './find.ts'

export async function audit(
  invocation: Invocation,
  { user, project, action, limit = 50 }: { user?: string; project?: string; action?: string; limit?: number },
): Promise<void> {
  const { api } = await connect(invocation)
  const project_id = project === undefined ? undefined : (await findProject(api, project)).id
  // The log still names a user who has been removed, by their whole id.
  const user_id = /^[0-9a-f]{20}$/.test(user ?? '') ? user : await userIdOf(api, user)
  const items: AuditEntry[] = []
  for (let cursor: string | undefined; items.length < limit; ) {
    const page = await api.listAudit({
      user_id,
      project_id,
      action,
      cursor,
      limit: Math.min(500, limit - items.length),
    })
    items.push(...page.items)
    if (!page.next_cursor) break
    cursor = page.next_cursor
  }
  const projects = new Map((await everyItem(api.listProjects)).map(({ id, name }) => [id, printableLine(name)]))
  const rowOf = (entry: AuditEntry): string[] => [
    entry.created_at,
    entry.user?.name ?? '',
    entry.action,
    projects.get(entry.project_id ?? '') ?? entry.project_id ?? '',
    describeDetails(entry),
  ]
  report(invocation, { items }, (shown) =>
    items.length === 0
      ? 'Nothing is recorded.'
      : table(shown.items.map(rowOf), { head: ['WHEN', 'WHO', 'ACTION', 'PROJECT', 'DETAILS'], elastic: 4 }),
  )
}
