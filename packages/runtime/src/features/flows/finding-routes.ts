import type { Finding, findingRoutes } from '@tenuto/contracts'
import { found } from '../../base/ids.ts'
import { slicePage } from '../../base/pages.ts'
import { storable } from '../../base/storable.ts'
import { CommentPlaces } from '../../services/changes/comment-places.ts'
import type { Handlers } from '../../services/handlers.ts'
import { loadChat } from '../../store/chat-row.ts'
import { begun } from '../../workspace/stages.ts'
import type { Kernel } from '../feature.ts'
import type { PullRequests } from '../pull-requests/pull-requests.ts'
import { readFindings, selectFindings } from './findings/records.ts'
import { postFindings } from './post-findings.ts'
import { loadRunRow } from './run-row.ts'

export function findingHandlers(kernel: Kernel, pullRequests: PullRequests): Handlers<typeof findingRoutes> {
  const { sql } = kernel
  return {
    listFindings: async ({ id, ...page }) => {
      const { status, details } = await loadRunRow(sql, id)
      const previous_run_id = details.previous_run_id ?? null
      const isFixed = sql`run_id = ${status === 'completed' ? previous_run_id : null} and state = 'fixed'`
      return {
        ...slicePage(await readFindings(sql, id), page),
        fixed: await selectFindings(sql, isFixed),
        previous_run_id,
      }
    },
    listChatFindings: async ({ id, ...page }) => slicePage(await findingsOnChat(kernel, id), page),
    postFindings: ({ id, finding_ids }) => postFindings({ ...kernel, pullRequests }, id, finding_ids),
    updateFinding: async ({ id, state, reason }) => {
      await sql`update flow_findings set state = ${state}, reason = ${storable(reason?.trim() || null)} where id = ${id}`
      return found(await selectFindings(sql, sql`id = ${id}`), 'finding', id)
    },
  }
}

/** The open findings of the last review in each series that read this chat, at their lines in its files now. */
async function findingsOnChat(
  { sql, stages }: Pick<Kernel, 'sql' | 'stages'>,
  chatId: string,
): Promise<(Finding & { outdated: boolean })[]> {
  const { project_id, changed_files } = await loadChat(sql, chatId)
  const runs = await sql<{ id: string; snapshot: string }[]>`
    select distinct on (details->>'series') id, snapshot from flow_runs
    where project_id = ${project_id} and status = 'completed' and details->'source'->>'chatId' = ${chatId}
    order by details->>'series', created_at desc`
  const findings = await selectFindings(sql, sql`run_id = any(${runs.map(({ id }) => id)}::text[]) and state = 'open'`)
  const files = findings.length > 0 && changed_files > 0 ? begun(await stages.readFresh(chatId)) : null
  const places = files && new CommentPlaces(files.store, files.stage)
  const placed = []
  for (const finding of findings) {
    const { path, line, run_id } = finding
    const commit = runs.find(({ id }) => id === run_id)?.snapshot
    const now = path && line && commit ? await places?.find({ anchor: { commit, path }, side: 'new', line }) : null
    placed.push({ ...finding, outdated: false, ...now })
  }
  return placed
}
