import { INBOX_REASONS, type InboxItem } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { color, report } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { ago, dotted, shortId } from '../terminal/words.ts'

export async function inbox(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const items = await everyItem((page) => api.listInbox({ ...page, quick: page.cursor !== undefined }))
  report(invocation, { items }, ({ items }) => items.map(describe).join('\n\n') || 'Nothing needs you.')
}

function describe(item: InboxItem): string {
  const { reason, title, project_name, detail, since } = item
  const head = `${color.bold(INBOX_REASONS[reason])}: ${printableLine(title || 'New chat')} ${color.dim(dotted(project_name, since && ago(since)))}`
  return [head, printableLine(detail), color.cyan(`tenuto ${actionFor(item)}`)].filter(Boolean).join('\n  ')
}

function actionFor({ reason, chat_id, run_id, schedule_id, proposal_id }: InboxItem): string {
  if (proposal_id) return `proposal show ${shortId(proposal_id)}`
  const id = shortId(schedule_id ?? run_id ?? chat_id ?? '')
  if (schedule_id) return `schedule show ${id}`
  if (run_id) return `flow ${reason === 'failed' ? 'retry' : 'show'} ${id}`
  const commands = {
    request: 'attach',
    approval: 'attach',
    plan: 'plan show',
    failed: 'continue',
    conflict: 'sync --resolve',
    checks_failed: 'check --send',
    changes: 'diff',
  }
  return `${commands[reason]} ${id}`
}
