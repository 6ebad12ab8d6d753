import { excerpt, FactFields, MemoryFields, OWNER_ID, type Provenance } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { findFences } from '@tenuto/formats'
import { z } from 'zod'
import { mayWriteEverywhere } from '../entries/conversations.ts'
import type { Writing } from '../entries/decisions.ts'
import { readRetractions } from '../entries/retractions.ts'
import { withhold } from '../entries/withhold.ts'
import { propose } from '../entries/write-path.ts'
import { proposeFact } from '../graph/facts.ts'
import { writerOf } from '../readers.ts'
import { seesEntry } from '../recall/visibility.ts'
import { newId } from '../rows.ts'
import { isCopy } from '../search/copies.ts'
import { isLeftOut, speakerOfMessage } from '../search/sources.ts'
import { relatedFirst } from '../text/related.ts'
import { redactSecrets } from '../text/screen.ts'
import { termsOf } from '../text/terms.ts'
import INSTRUCTIONS from './instructions.md?raw'
import { askForJson, type MemoryModel } from './model.ts'

const MOST_MESSAGES = 60
const MESSAGE_LENGTH = 3000
const PROMPT_LENGTH = 24_000
const MOST_KNOWN = 80
/** A message with fewer terms is a greeting or a go-ahead. */
const LEAST_TERMS = 3

const Answer = z.object({
  facts: z.array(MemoryFields.extend({ message: z.number().optional(), everywhere: z.boolean().optional() })).max(30),
  relations: z
    .array(FactFields.extend({ message: z.number().optional(), ends: z.boolean().optional() }))
    .max(30)
    .default([]),
})

interface SourceMessage {
  id: string
  project_id: string
  /** The conversation, if a group reads the chat. */
  group_id: string | null
  task_id: string | null
  user_id: string | null
  agent: string | null
  speaker: string
  text: string
  settled_seq: number
  created_at: Date
}

interface Dependencies {
  sql: Queryable
  model: MemoryModel
  write<Result>(work: (writing: Writing) => Promise<Result>): Promise<Result>
}

/** Reads a chat on from its cursor to its end. Each part's facts commit with the cursor, so a retry repeats nothing. */
export async function extract({ sql, model, write }: Dependencies, chatId: string, signal: AbortSignal): Promise<void> {
  for (let part = await readPart(sql, chatId); part.length > 0; part = await readPart(sql, chatId)) {
    const { project_id: projectId, group_id, settled_seq: readSeq } = part.at(-1) as SourceMessage
    const said = part.filter(({ text }) => termsOf(text).length >= LEAST_TERMS)
    const ask = async (): Promise<z.infer<typeof Answer>> =>
      askForJson(
        model,
        { projectId, system: INSTRUCTIONS, prompt: await promptFor(sql, projectId, said), signal },
        Answer,
      )
    const { facts, relations } = said.length > 0 ? await ask() : { facts: [], relations: [] }
    await write(async (writing) => {
      const [stillThere] = await writing.sql`
        insert into memory_extractions (chat_id, read_seq) select id, ${readSeq} from chats where id = ${chatId}
        on conflict (chat_id) do update set read_seq = excluded.read_seq returning chat_id`
      const batchId = newId()
      const provenanceOf = (message: number): Provenance => {
        const { agent = null, task_id = null } = said[message - 1] ?? {}
        return { author: 'extraction', agent, chat_id: chatId, task_id }
      }
      for (const { message = said.length, ...fact } of stillThere ? relations : []) {
        await proposeFact(
          { ...writing, batchId },
          { ...fact, saidAt: said[message - 1]?.created_at, project_id: projectId, source: provenanceOf(message) },
        )
      }
      for (const { message = said.length, everywhere, ...fact } of stillThere ? facts : []) {
        const provenance = provenanceOf(message)
        // What a group says of a person is not about the user of any other chat.
        const conversation_id = fact.type === 'user' ? group_id : null
        const isGlobal =
          everywhere &&
          !conversation_id &&
          (await mayWriteEverywhere(writing.sql, [chatId])) &&
          (fact.type === 'user' || !(await writerOf(writing.sql, provenance)).projects)
        const place = { project_id: isGlobal ? null : projectId, agent: null, conversation_id }
        await propose({ ...writing, batchId }, { ...fact, ...place, provenance })
      }
    })
  }
}

/** Chats that have had a turn since `since`, and that extraction has not read to their end. */
export async function unreadChats(sql: Queryable, since: Date): Promise<string[]> {
  const rows = await sql<{ id: string }[]>`
    select id from chats left join memory_extractions on chat_id = id
    where id in (select chat_id from tasks where ended_at > ${since}::timestamptz and kind = 'turn') and not hidden
      and exists (select from messages where chat_id = chats.id and settled_seq > coalesce(read_seq, 0))`
  return rows.map((row) => row.id)
}

/** It ends between turns, because a turn's two messages share one place for the cursor. Noise is read as no text. */
async function readPart(sql: Queryable, chatId: string): Promise<SourceMessage[]> {
  const rows = await sql<SourceMessage[]>`
    select messages.id, project_id, task_id, tasks.agent, tasks.actor->>'id' as user_id, settled_seq, messages.created_at,
      case when in_group then conversation_id end as group_id,
      ${speakerOfMessage(sql)} as speaker,
      case when role = 'system' or tasks.kind = 'command' or ${isLeftOut(sql)} or ${isCopy(sql)} then ''
        else left(text, ${10 * MESSAGE_LENGTH}) end as text
    from messages join chats on chats.id = messages.chat_id left join tasks on tasks.id = task_id
    where messages.chat_id = ${chatId} and not hidden
      and settled_seq > coalesce((select read_seq from memory_extractions where chat_id = ${chatId}), 0)
    order by settled_seq, messages.position limit ${MOST_MESSAGES + 1}`
  const part: SourceMessage[] = []
  let length = 0
  const retractions = rows[0] ? await readRetractions(sql, rows[0].project_id) : []
  for (const row of await withhold(sql, retractions, rows)) {
    const isFull = length > PROMPT_LENGTH || part.length >= MOST_MESSAGES - 1
    if (isFull && row.settled_seq !== part.at(-1)?.settled_seq) break
    const text = excerpt(redactSecrets(withoutLongCode(row.text)), MESSAGE_LENGTH)
    part.push({ ...row, text })
    length += text.length
  }
  return part
}

async function promptFor(sql: Queryable, projectId: string, said: SourceMessage[]): Promise<string> {
  // What the model answers may be shared, so it is shown nothing that one of the chat's people may not read.
  const users = [...new Set(said.map(({ user_id }) => user_id))]
  const others = await sql`select from users where id <> ${OWNER_ID} limit 1`
  const reader = others.length > 0 ? { userId: users.length === 1 ? users[0] : null, projects: [projectId] } : {}
  const groupId = said[0]?.group_id
  const audience = { conversationId: groupId, inGroup: Boolean(groupId) }
  const known = await sql<{ type: string; name: string; content: string }[]>`
    select type, name, content from memory_entries as entry
    where agent is null and ${seesEntry(sql, { ...reader, ...audience, projectId, agent: null })} order by updated_at desc`
  const lines = known.map(({ type, name, content }) => `- ${type} "${name}": ${excerpt(content, 160)}`)
  const entries = relatedFirst(lines, String, said.map(({ text }) => text).join('\n')).slice(0, MOST_KNOWN)
  const messages = said.map(
    ({ speaker, created_at, text }, index) =>
      `${index + 1}. [${speaker}, ${created_at.toISOString().slice(0, 10)}] ${text}`,
  )
  return `# Known entries\n\n${entries.join('\n') || 'None.'}\n\n# The chat\n\n${messages.join('\n')}`
}

function withoutLongCode(text: string): string {
  const long = findFences(text).filter(({ code, closed }) => closed && code.length >= 300)
  return [0, ...long.map(({ end }) => end)].map((from, at) => text.slice(from, long[at]?.start)).join('[code]')
}
