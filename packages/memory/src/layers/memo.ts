import { DAY_MS, excerpt, type LastSeen, type MemoLine } from '@tenuto/contracts'
import { readPages } from '../entries/page-row.ts'
import { withhold } from '../entries/withhold.ts'
import { readLastSeen, readMemo } from '../memo/memo.ts'
import type { Memory } from '../memory.ts'
import { isFirstAdmin } from '../readers.ts'
import { type Layer, type LayerContext, type LayerItem, SESSION_TIMEOUT_MS, SLOTS } from './layer.ts'

const RECENT_MS = 3 * DAY_MS
const MOST_NOTES = 50
const NOTE_LENGTH = 500

/** What an agent carries from one session to the next: its memo, its notes on the user, and the latest days' notes. */
export function memoLayers(memory: Memory): Layer[] {
  const { prompt_tokens, recall_timeout } = memory.config
  const share = (part: number): number => Math.floor(part * prompt_tokens)
  const linesOf = async (kind: MemoLine['kind'], { projectId, agent }: LayerContext): Promise<MemoLine[]> => {
    const lines = await memory.cached(`memo ${projectId} ${agent}`, () => readMemo(memory.sql, projectId, agent))
    return lines.filter((line) => line.kind === kind)
  }
  return [
    {
      name: 'instructions',
      slot: SLOTS.identity + 40,
      scope: 'turn',
      authored: true,
      forGroups: true,
      tokens: Number.POSITIVE_INFINITY,
      timeoutMs: SESSION_TIMEOUT_MS,
      heading: "The user's part of your memo for this project. Follow it, in place of any earlier one",
      gather: async (context) => (await linesOf('instructions', context)).map((line) => itemOf(line, line.text)),
    },
    {
      name: 'user notes',
      slot: SLOTS.profile + 10,
      scope: 'turn',
      tokens: share(0.2),
      timeoutMs: recall_timeout,
      heading: 'Your own notes on this user',
      gather: async (context) =>
        (await linesOf('user', context))
          .filter(({ user_id }) => user_id === context.userId)
          .filter(({ chat_id }) => context.isNewSession || chat_id !== context.chatId)
          .map(listedItem),
    },
    {
      name: 'memo',
      slot: SLOTS.essentials + 10,
      scope: 'session',
      tokens: share(0.3),
      timeoutMs: SESSION_TIMEOUT_MS,
      heading: 'Your memo from earlier sessions; memory_memo closes a loop',
      gather: async (context) => {
        const { projectId, agent, now } = context
        const [loops, seen] = await Promise.all([linesOf('loop', context), readLastSeen(memory.sql, projectId, agent)])
        // Alone, a time of a moment ago tells an agent nothing.
        const isNews = seen && (loops.length > 0 || now.getTime() - Date.parse(seen.at) > DAY_MS)
        return [...(isNews ? [lastSeenItem(seen)] : []), ...loops.map(listedItem)]
      },
    },
    {
      name: 'recent',
      slot: SLOTS.index - 10,
      scope: 'session',
      tokens: share(0.3),
      timeoutMs: SESSION_TIMEOUT_MS,
      heading: 'Notes of the last three days, the latest first',
      gather: (context) => recentNotes(memory, context),
    },
  ]
}

async function recentNotes(memory: Memory, { projectId, userId, now }: LayerContext): Promise<LayerItem[]> {
  const { sql } = memory
  // A daily note is dated by its name, which in a zone ahead of UTC can be tomorrow's.
  const [since, until] = [new Date(now.getTime() - RECENT_MS), new Date(now.getTime() + DAY_MS)]
  const notes = await readPages(
    sql,
    sql`(project_id = ${projectId} or project_id is null and ${isFirstAdmin({ userId })}::boolean) and kind in ('diary', 'note') and dated_at > ${since}::timestamptz
      and dated_at < ${until}::timestamptz order by dated_at desc limit ${MOST_NOTES}`,
  )
  if (notes.length === 0) return []
  const shown = await withhold(sql, await memory.retractions(projectId), notes)
  return shown
    .filter(({ text }) => text !== '')
    .map(({ id, title, text, dated_at }) => ({
      source: 'note',
      id,
      version: '',
      text: `- [${title}, ${dated_at.slice(0, 10)}, id ${id}] ${excerpt(text, NOTE_LENGTH)}`,
      why: 'a note of the last three days',
    }))
}

function lastSeenItem({ at, state }: LastSeen): LayerItem {
  const ending = state === 'completed' ? '' : `; that turn did not finish (${state})`
  const text = `- You last worked here on ${at.slice(0, 10)} at ${at.slice(11, 16)} UTC${ending}.`
  return { source: 'clock', id: 'Last seen', version: at, text, why: "the end of the agent's latest turn here" }
}

function listedItem(line: MemoLine): LayerItem {
  const lead = line.kind === 'loop' ? `Open since ${line.created_at.slice(0, 10)}: ` : ''
  return itemOf(line, `- ${lead}${line.text.replace(/\s+/g, ' ')} (id ${line.id})`)
}

function itemOf({ id, chat_id }: MemoLine, text: string): LayerItem {
  return { source: 'memo', id, version: '', text, why: "in the agent's memo", chatId: chat_id }
}
