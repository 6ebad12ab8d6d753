import {
  dayEnd,
  dayStart,
  excerpt,
  explainScore,
  type MemoryAnswer,
  type MemoryTrace,
  type Recalled,
  type RecallFilter,
  RecallSource,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { findChat } from '../lookup/chat.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, report, warn } from '../terminal/output.ts'
import { ago, count, dotted, indent, shortId } from '../terminal/words.ts'
import { currentTarget, findEntry } from './find.ts'

const SHOWN_LENGTH = 300

interface SearchOptions extends Omit<RecallFilter, 'sources'> {
  source?: string[]
  all?: boolean
  explain?: boolean
  regex?: boolean
  answer?: boolean
  limit: number
}

export async function search(
  invocation: Invocation,
  words: string[],
  { source, all, explain, regex, answer, ...filter }: SearchOptions,
): Promise<void> {
  const { data: sources, error } = RecallSource.array().optional().safeParse(source)
  if (error) throw new UsageError(`--source takes one of: ${RecallSource.options.join(', ')}.`)
  const { api, project_id } = await currentTarget(invocation)
  const asked = {
    ...filter,
    match: regex ? ('regex' as const) : undefined,
    since: dayStart(filter.since),
    until: dayEnd(filter.until),
    sources,
    query: words.join(' '),
    project_id,
    all_projects: all || !project_id,
  }
  if (answer) return report(invocation, await api.answerFromMemory(asked), answerLines)
  const found = await api.searchMemory(asked)
  if (found.incomplete) warn('The time ran out before everything was read. Narrow it with --since and --until.')
  report(invocation, found, ({ items }) => {
    const why = (hit: (typeof items)[number]): string[] =>
      explain ? [color.dim(`${hit.score.toFixed(2)} ${explainScore(hit.explanation)}`)] : []
    const blocks = items.map(
      (hit) => `${heading(hit)}\n${indent([excerpt(hit.text, SHOWN_LENGTH), ...why(hit)].join('\n'))}`,
    )
    return blocks.join('\n\n') || 'Nothing matches.'
  })
}

function answerLines({ text, sources }: MemoryAnswer): string {
  const cited = sources.map((hit, at) => `[${at + 1}] ${heading(hit)}\n${indent(excerpt(hit.text, SHOWN_LENGTH))}`)
  return [text, ...cited].join('\n\n')
}

export async function expand(invocation: Invocation, typed: string): Promise<void> {
  const at = await currentTarget(invocation)
  // A search prints whole ids, but a list of entries prints only their start.
  const id = /^[0-9a-f]{20,}$/.test(typed) ? typed : (await findEntry(at, typed)).id
  report(
    invocation,
    await at.api.expandMemory({ id }),
    ({ items }) =>
      items.map((found) => `${heading(found)}\n${indent(found.text)}`).join('\n\n') || 'It did not come from a chat.',
  )
}

export async function trace(
  invocation: Invocation,
  chat: string | undefined,
  { limit }: { limit: number },
): Promise<void> {
  const { api, project_id } = await currentTarget(invocation)
  const chat_id = chat ? (await findChat(api, chat)).id : invocation.chatId
  const traces = await api.listMemoryTraces(chat_id ? { chat_id, limit } : { project_id, limit })
  report(invocation, traces, ({ items }) => items.map(traceLines).join('\n\n') || 'No turn has ended here yet.')
}

function traceLines({ query, chat_id, tokens, layers, created_at }: MemoryTrace): string {
  const lines = layers.flatMap(({ name, status, items, left_out, duration_ms }) => [
    `${name} ${color.dim(dotted(status.replace('_', ' '), left_out > 0 && `${left_out} left out`, `${duration_ms} ms`))}`,
    ...items.map(({ label, why }) => indent(`${label}\n${indent(color.dim(why))}`)),
  ])
  return `${color.bold(query)}\n${color.dim(dotted(`chat ${shortId(chat_id)}`, ago(created_at), count(tokens, 'token')))}\n${indent(lines.join('\n'))}`
}

function heading({ id, source, title, speaker, chat_id, created_at }: Recalled): string {
  return `${color.bold(title || 'Untitled')}  ${color.dim(dotted(source, speaker, chat_id && `chat ${shortId(chat_id)}`, ago(created_at), id))}`
}
