import { cutToTokens, tokensOf } from '@tenuto/agents'
import type { Part } from '@tenuto/contracts'
import { quoted } from '../../engine/context/entries.ts'
import type { Addition, PromptingTurn } from '../../engine/preamble.ts'
import type { Kernel } from '../feature.ts'
import { ADOPTED } from './adopt.ts'
import TOOL_CALLS from './tool-calls.md?raw'

const MOST_REPLIES = 50
/** Of the whole budget, for one call's output. */
const SHARE = 1 / 8

/**
 * A hand-off holds only what was said. So a new session in an adopted chat is also given the latest tool calls of the
 * original, in a budget of the same size. The built-in agent reads them in the chat's history.
 */
export async function recallToolCalls({ sql, config }: Kernel, turn: PromptingTurn): Promise<Addition | null> {
  if (!turn.isNewSession || turn.storesPreamble || turn.chat.hidden) return null
  const replies = await sql<{ parts: Part[] }[]>`
    select parts from messages where chat_id = ${turn.chat.id} and ref = ${ADOPTED} and role = 'assistant'
    order by position desc limit ${MOST_REPLIES}`
  const budget = config.turns.handoff_tokens
  const records: string[] = []
  let room = budget
  for (const part of replies.flatMap(({ parts }) => parts.toReversed())) {
    if (part.type !== 'tool') continue
    const record =
      `[${part.title}: ${part.status}]\n${cutToTokens(part.output ?? '', Math.floor(budget * SHARE))}`.trim()
    room -= tokensOf(record)
    if (room < 0) break
    records.unshift(record)
  }
  if (records.length === 0) return null
  return { text: `${TOOL_CALLS.trim()}\n\n<record>\n${quoted(records.join('\n\n'))}\n</record>` }
}
