import { clip, entityKey, type Fact, factWords, spanWords } from '@tenuto/contracts'
import { findPage } from '../entries/page-row.ts'
import { withhold } from '../entries/withhold.ts'
import { readFacts } from '../graph/facts.ts'
import { holdsAt } from '../graph/timeline.ts'
import { journalId } from '../journal/days.ts'
import type { Memory } from '../memory.ts'
import { groupBy } from '../rows.ts'
import { type Layer, type LayerItem, SESSION_TIMEOUT_MS, SLOTS } from './layer.ts'

const MESSAGE_LENGTH = 4000
/** A letter of a script that puts spaces between words. */
const WORD_LETTER = /[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{sc=Arabic}\p{sc=Hebrew}\p{N}]/u

/** The lasting lessons, and the facts about what a message names. */
export function learnedLayers(memory: Memory): Layer[] {
  const { prompt_tokens, recall_timeout } = memory.config
  return [
    {
      name: 'lessons',
      slot: SLOTS.essentials + 50,
      scope: 'session',
      tokens: Math.floor(0.3 * prompt_tokens),
      timeoutMs: SESSION_TIMEOUT_MS,
      heading: 'Lasting lessons',
      gather: async ({ projectId }) => {
        const id = journalId(projectId, 'lessons', '')
        const page = await findPage(memory.sql, id)
        const [shown] = page ? await withhold(memory.sql, await memory.retractions(projectId), [page]) : []
        const lessons = shown?.text.split('\n').filter(Boolean) ?? []
        return lessons.map((text, at) => ({ source: 'lesson', id, version: String(at), text, why: 'a lasting lesson' }))
      },
    },
    {
      name: 'facts',
      slot: SLOTS.relevant - 50,
      scope: 'turn',
      tokens: Math.floor(0.2 * prompt_tokens),
      timeoutMs: recall_timeout,
      heading: 'Facts about what this message names',
      gather: async ({ projectId, text, now }) => {
        const message = entityKey(clip(text, MESSAGE_LENGTH))
        const entities = await memory.cached(`entities ${projectId}`, async () =>
          byEntity(await readFacts(memory, projectId)),
        )
        const named = new Set(entities.flatMap(([key, facts]) => (names(message, key) ? facts : [])))
        return [...named]
          .filter((fact) => holdsAt(fact, now.toISOString()))
          .sort((a, b) => b.confidence - a.confidence || b.valid_from.localeCompare(a.valid_from))
          .map(factItem)
      },
    },
  ]
}

/**
 * The messages of turns whose entry has since been corrected, or whose facts have all ended. Search still finds them,
 * but a prompt must not offer them as what holds.
 */
export async function readOutdated(memory: Memory, projectId: string): Promise<Set<string>> {
  const { sql } = memory
  const now = memory.now().toISOString()
  const hasEnded = ({ valid_to, temporary }: Fact): boolean => !temporary && valid_to !== null && valid_to <= now
  const tasks = [...groupBy(await readFacts(memory, projectId), (fact) => fact.source.task_id)].flatMap(
    ([taskId, facts]) => (taskId && facts.every(hasEnded) ? taskId : []),
  )
  const rows = await sql<{ id: string }[]>`
    select id from messages where task_id in (
      select unnest(${tasks}::text[]) union all
      select change->'before'->'provenance'->>'task_id' from memory_decisions, json_array_elements(changes) as change
      where project_id = ${projectId} and outcome in ('update', 'supersede') and reverted_at is null
        and (change->'after'->>'status' = 'superseded' or change->'after'->>'content' <> change->'before'->>'content'))`
  return new Set(rows.map(({ id }) => id))
}

function byEntity(facts: Fact[]): [string, Fact[]][] {
  const ends = facts.flatMap((fact) => [fact.subject, fact.object].map((name) => ({ key: entityKey(name), fact })))
  return [...groupBy(ends, ({ key }) => key)].map(([key, group]) => [key, group.map(({ fact }) => fact)])
}

function names(message: string, key: string): boolean {
  const joins = (first = '', second = ''): boolean => WORD_LETTER.test(first) && WORD_LETTER.test(second)
  for (let at = message.indexOf(key); at >= 0; at = message.indexOf(key, at + 1)) {
    if (!joins(message[at - 1], key[0]) && !joins(key.at(-1), message[at + key.length])) return true
  }
  return false
}

function factItem(fact: Fact): LayerItem {
  const text = `- ${factWords(fact)} (${spanWords(fact)})`
  return { source: 'fact', id: fact.id, version: fact.valid_to ?? '', text, why: 'the message names it' }
}
