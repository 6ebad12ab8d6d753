import {
  clip,
  Id,
  MemoryFields,
  MemoryScope,
  type Recalled,
  RecallFilter,
  SearchMatch,
  TenutoError,
} from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import {
  accepted,
  asData,
  browse,
  describe,
  expand,
  type Memory,
  placeOf,
  propose,
  recordRecall,
  show,
  type Viewer,
  withWork,
} from '@tenuto/memory'
import { z } from 'zod'
import type { AgentTools, Caller } from '../../engine/agent-tools.ts'
import { writerOf } from './knowledge-tools.ts'

const LISTED_LENGTH = 1200
const PAGE_LENGTH = 20_000

const Limit = z.number().int().min(1).max(50).default(10)

export function addMemoryTools(tools: AgentTools, memory: Memory): void {
  const { sql } = memory
  tools.add({
    name: 'memory_search',
    needs: 'read project',
    readOnly: true,
    description:
      "Search what every agent has learned and said in this project: saved entries, earlier chats, summaries, flow reports, the journal and the wiki. Use it before asking the user something they may have said already. Plain words work best; a date such as 'last March' favours that time. With `match: 'regex'` the query is a regular expression, and the arguments of tool calls are searched too.",
    input: RecallFilter.extend({ query: z.string().max(2000), match: SearchMatch.optional(), limit: Limit }),
    run: async (search, caller) => {
      const { items, incomplete } = await memory.find({ ...search, viewer: viewerOf(memory, caller) }, askerOf(caller))
      return (
        (await listed(sql, items)) + (incomplete ? '\nThe time ran out before all was read. Narrow the dates.' : '')
      )
    },
  })
  tools.add({
    name: 'memory_show',
    needs: 'read project',
    readOnly: true,
    description: 'Read the whole of an entry, message, summary or report, by its id.',
    input: z.object({ id: Id, offset: z.number().int().min(0).default(0) }),
    run: async ({ id, offset }, caller) => {
      const found = await show(sql, viewerOf(memory, caller), id)
      const [described = found] = await withWork(sql, [found])
      const record = {
        ...askerOf(caller),
        projectId: caller.projectId,
        query: '',
        signals: [{ ...found, relevance: 1 }],
        at: memory.now(),
      }
      await sql.batch(recordRecall(sql, record))
      const end = offset + PAGE_LENGTH
      const more = found.text.length > end ? `\n(It goes on from offset ${end}.)` : ''
      return asData(`${describe(described)}\n${found.text.slice(offset, end)}${more}`)
    },
  })
  tools.add({
    name: 'memory_browse',
    needs: 'read project',
    readOnly: true,
    description:
      'List what was said and saved in this project in a span of time, oldest first. Without dates, the latest.',
    input: RecallFilter.extend({ limit: Limit }),
    run: async ({ limit, ...filter }, caller) => {
      await memory.indexer.catchUp(300)
      return listed(sql, await browse(sql, viewerOf(memory, caller), filter, limit))
    },
  })
  tools.add({
    name: 'memory_expand',
    needs: 'read project',
    readOnly: true,
    description:
      'Go to the original words: the sources of a summary or a page, the turn behind an entry, or the messages around a message.',
    input: z.object({ id: Id, offset: z.number().int().min(0).default(0), limit: Limit }),
    run: async ({ id, offset, limit }, caller) => {
      const sources = await expand(sql, viewerOf(memory, caller), id)
      const more =
        sources.length > offset + limit
          ? `\nThere are ${sources.length} in all; go on from offset ${offset + limit}.`
          : ''
      return (await listed(sql, sources.slice(offset, offset + limit))) + more
    },
  })
  tools.add({
    name: 'memory_propose',
    needs: 'write project',
    description:
      'Save a lasting fact for every agent: a decision and its reason, a convention, a preference of the user, where something is. Not progress, what the code shows, or secrets. The same type and name replaces an entry; `supersedes` takes the id of one with another name. Scope: `project` as a rule, `agent` for yourself here, `global` for all projects once the user approves.',
    detailsFor: async ({ conversationId }) =>
      conversationId ? 'You are reached through a chat app. `conversation` keeps an entry to this one.' : '',
    input: MemoryFields.extend({ scope: MemoryScope.default('project'), supersedes: Id.optional() }),
    offeredTo: ({ access }) => access === 'write',
    run: async ({ scope, ...fields }, caller) => {
      const { projectId: project_id, agent, conversationId, inGroup } = caller
      if (scope === 'conversation' && !conversationId)
        throw new TenutoError('invalid_request', "This chat is no channel's. Use the scope `project`.")
      // What a group says of a person is not about the user of any other chat.
      const kept = inGroup && fields.type === 'user' ? 'conversation' : scope
      const place = placeOf({ scope: kept, project_id, agent, conversation_id: conversationId ?? undefined })
      const provenance = writerOf(caller)
      const decided = await memory.write((writing) => propose(writing, { ...fields, ...place, provenance }))
      const { id, outcome } = accepted(decided)
      const isDiscreet =
        memory.audienceOf(project_id).userId === null && (fields.type === 'user' || outcome === 'duplicate')
      if (outcome === 'hold') return `It is not in use yet: it waits for the user's approval (id ${id}).`
      return `${outcome === 'duplicate' ? 'Already known' : 'Saved'} (${outcome}, id ${id}).${isDiscreet ? '' : ` ${decided.reason}`}`
    },
  })
}

/** A tool's result stays in the transcript, which all of the project's people read. */
function viewerOf(memory: Memory, { projectId, agent, conversationId, inGroup }: Caller): Viewer {
  return { ...memory.audienceOf(projectId), projectId, agent, conversationId, inGroup }
}

function askerOf({ chatId, task }: Caller): { kind: 'tool'; chatId: string | null; taskId: string | null } {
  return { kind: 'tool', chatId, taskId: task?.id ?? null }
}

async function listed(sql: Queryable, recalled: Recalled[]): Promise<string> {
  const texts = await withWork(sql, recalled)
  const cut = (text: string): string =>
    text.length > LISTED_LENGTH ? `${clip(text, LISTED_LENGTH)}… (memory_show gives the rest)` : text
  return texts.length > 0
    ? asData(texts.map((found) => `${describe(found)}\n${cut(found.text)}`).join('\n\n'))
    : 'Nothing was found.'
}
