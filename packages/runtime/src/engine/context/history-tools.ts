import { type Summary, sliceWhole, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { z } from 'zod'
import { found } from '../../base/ids.ts'
import type { AgentTools, Caller } from '../agent-tools.ts'
import { recordOf, speakerOf } from './entries.ts'
import { expandMessage, expandSummary, findEntries } from './originals.ts'
import { readSummary, summaryRecord } from './summaries.ts'

const PAGE = 6000
const MOST_HITS = 12
const AROUND_HIT = 120

/** The tools that lead from a summary back to the chat's own words. Every agent has them, for its own chat alone. */
export function addHistoryTools(tools: AgentTools, sql: Sql): void {
  tools.add({
    name: 'history_search',
    needs: 'read project',
    readOnly: true,
    description: 'Find where words occur in this chat, its summarised parts and tool output included.',
    input: z.object({
      query: z.string().trim().min(1).max(500).describe('Words that must all occur'),
      summary_id: z.string().optional().describe('Look only under this summary'),
    }),
    run: ({ query, summary_id }, caller) => search(sql, caller, query, summary_id),
  })
  tools.add({
    name: 'history_describe',
    needs: 'read project',
    readOnly: true,
    description: 'Show a summary of this chat with what it was made from: finer summaries, or messages.',
    input: z.object({ id: z.string() }),
    run: ({ id }, caller) => describe(sql, caller, id),
  })
  tools.add({
    name: 'history_expand',
    needs: 'read project',
    readOnly: true,
    description: 'Read the original words behind a summary or message id of this chat, a page at a time.',
    input: z.object({ id: z.string(), offset: z.number().min(0).default(0) }),
    run: ({ id, offset }, caller) => expand(sql, caller, id, Math.floor(offset)),
  })
}

async function search(sql: Sql, caller: Caller, query: string, summaryId: string | undefined): Promise<string> {
  const words = query.toLowerCase().split(/\s+/)
  if (summaryId) await identify(sql, caller, summaryId)
  else if (!caller.chatId) {
    throw new TenutoError(
      'invalid_request',
      'Tenuto cannot tell which chat this is. Give a summary_id to search under.',
    )
  }
  const entries = await (summaryId ? expandSummary(sql, summaryId) : findEntries(sql, caller.chatId ?? '', words))
  const hits = entries.toReversed().flatMap((entry) => {
    // An earlier search holds the query and its hits, and would be found again and again.
    const text = recordOf({ ...entry, tools: entry.tools.filter(({ title }) => !title.includes('history_')) })
    const folded = text.toLowerCase()
    if (!words.every((word) => folded.includes(word))) return []
    const at = Math.max(0, folded.indexOf(words[0] ?? '') - AROUND_HIT)
    const excerpt = sliceWhole(text, at, 2 * AROUND_HIT).replace(/\s+/g, ' ')
    return `${entry.messageId} (${speakerOf(entry)}, ${entry.at.toISOString()}): ${excerpt}`
  })
  if (hits.length === 0) return 'Nothing holds all of those words.'
  const more = hits.length > MOST_HITS ? ['(There are older hits. Add a word to narrow them.)'] : []
  return [...hits.slice(0, MOST_HITS), ...more].join('\n')
}

async function describe(sql: Sql, caller: Caller, id: string): Promise<string> {
  await identify(sql, caller, id)
  const summary = await readSummary(sql, id)
  const line = (child: Summary): string =>
    `- ${child.id}: ${child.message_count} messages from ${child.from}. ${sliceWhole(child.text, 0, AROUND_HIT)}…`
  const sources =
    summary.children.length > 0
      ? `It condenses these summaries:\n${summary.children.map(line).join('\n')}`
      : `It summarises these messages: ${summary.message_ids.join(', ')}`
  const parent = summary.parent_id ? `\nIt is part of ${summary.parent_id}.` : ''
  return `${sources}${parent}\n\n${summaryRecord(summary)}`
}

async function expand(sql: Sql, caller: Caller, id: string, offset: number): Promise<string> {
  const isSummary = (await identify(sql, caller, id)) === 'summary'
  const entries = await (isSummary ? expandSummary(sql, id) : expandMessage(sql, id))
  const text = entries.map((entry) => recordOf(entry)).join('\n\n')
  const page = sliceWhole(text, offset, PAGE)
  const next = offset + page.length
  return next < text.length ? `${page}\n(${text.length} characters in all: read on with offset ${next}.)` : page
}

/** Throws `not_found` unless the id is in the caller's chat. Sessions that share a credential may read one another's. */
async function identify(sql: Sql, caller: Caller, id: string): Promise<'summary' | 'message'> {
  const { chatId, group, projectId, agent } = caller
  const rows = await sql<{ what: 'summary' | 'message' }[]>`
    select what from (
      select 'summary' as what, chat_id from summaries where id = ${id}
      union all select 'message', chat_id from messages where id = ${id}
    ) as named
    where chat_id = ${chatId} or ${chatId === null}::boolean and chat_id in (
      select chat_id from tasks join chats on chats.id = chat_id
      where state = 'running' and project_id = ${projectId} and tasks.access = 'read_only' and tasks.agent = ${agent}
        and task_group is not distinct from ${group})`
  return found(rows, 'summary or message', id).what
}
