import type { Api } from '@tenuto/client'
import type { Proposal } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { color, note, report, success } from '../terminal/output.ts'
import { printableData } from '../terminal/printable.ts'
import { requireConsent } from '../terminal/prompts.ts'
import { table } from '../terminal/table.ts'
import { ago, dotted, indent, shortId } from '../terminal/words.ts'

export async function list(invocation: Invocation, { all }: { all?: boolean }): Promise<void> {
  const { api } = await connect(invocation)
  const items = await everyItem((page) => api.listProposals({ ...page, status: all ? undefined : 'pending' }))
  report(invocation, { items, next_cursor: null }, (shown) => {
    const rows = shown.items.map((each) => [
      shortId(each.id),
      ago(each.created_at),
      each.agent,
      each.status,
      each.title,
    ])
    return rows.length > 0
      ? table(rows, { head: ['ID', 'WHEN', 'AGENT', 'STATUS', 'WHAT'], elastic: 4 })
      : 'None waits.'
  })
}

export async function show(invocation: Invocation, typed: string): Promise<void> {
  report(invocation, (await find(invocation, typed)).proposal, describe)
}

export async function approve(invocation: Invocation, typed: string, options: { yes?: boolean }): Promise<void> {
  const { api, proposal } = await find(invocation, typed)
  if (!invocation.json) note(`${describe(printableData(proposal))}\n`)
  await requireConsent(invocation, options, 'An approval puts this in force at once.')
  report(invocation, await api.answerProposal({ id: proposal.id, approve: true }), () => success('Approved.'))
}

export async function decline(invocation: Invocation, typed: string): Promise<void> {
  const { api, proposal } = await find(invocation, typed)
  report(invocation, await api.answerProposal({ id: proposal.id, approve: false }), () => success('Declined.'))
}

async function find(invocation: Invocation, typed: string): Promise<{ api: Api; proposal: Proposal }> {
  const { api } = await connect(invocation)
  const all = await everyItem((page) => api.listProposals(page))
  return { api, proposal: byPrefix(all, typed, 'proposal', 'tenuto proposal list') }
}

function describe({ title, status, created_at, agent, reason, preview }: Proposal): string {
  const heading = `${color.bold(title)} ${color.dim(dotted(status, ago(created_at)))}`
  return [heading, `${agent} says:\n${indent(reason)}`, `What it would do:\n${indent(preview)}`].join('\n\n')
}
