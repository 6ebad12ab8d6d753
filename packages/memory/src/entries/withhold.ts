import type { Recalled } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { groupBy } from '../rows.ts'
import { fingerprintOf, sentencesOf } from '../text/sentences.ts'
import type { Retraction } from './retractions.ts'

/** The share of a retracted sentence's terms from which a sentence repeats it, by where that sentence stands. */
const SHARES = { anywhere: 0.9, derived: 0.5, reply: 1 / 3 }
const REQUEST_LENGTH = 4000

/** Where a text is from. */
interface Setting {
  id: string
  kind: 'user' | 'reply' | 'derived' | 'day' | 'stale'
  task_id: string | null
  written_at: Date
  /** When its writer began to be told things. Null for a page that is revised as time goes on. */
  began_at: Date | null
  /** What a reply answers. */
  request: string | null
  /** What a person wrote in a wiki page. */
  own: string | null
}

/**
 * Takes the sentences that repeat a forgotten or corrected note out of texts that an agent or a model is about to read.
 * The texts themselves are the user's transcripts, and stay as they are. An entry is left alone, and so are a person's lines in the wiki.
 */
export async function withhold<Text extends { id: string; text: string }>(
  sql: Queryable,
  retractions: Retraction[],
  texts: Text[],
): Promise<Text[]> {
  if (retractions.length === 0 || texts.length === 0) return texts
  const ids = texts.map(({ id }) => id)
  const settings = new Map((await readSettings(sql, ids)).map((setting) => [setting.id, setting]))
  const byTerm = groupBy(
    retractions.flatMap((retraction) => retraction.outdated.map((term) => ({ term, retraction }))),
    ({ term }) => term,
  )
  return texts.map((original) => {
    const setting = settings.get(original.id)
    if (!setting) return original
    if (setting.kind === 'stale') return { ...original, text: '' }
    const asked = fingerprintOf(setting.request ?? '')
    const isRepeat = (sentence: string): boolean => {
      if (setting.own?.includes(sentence.trim())) return false
      const said = fingerprintOf(sentence)
      const suspects = [...said].flatMap((term) => byTerm.get(term) ?? [])
      return suspects.some(({ retraction }) => repeats(retraction, said, asked, setting))
    }
    const kept = sentencesOf(original.text).filter((sentence) => !isRepeat(sentence))
    return { ...original, text: kept.join('').trim() }
  })
}

/** The same for a summary's title, which is its chat's first words. A text of which nothing is left is left out. */
export async function withholdRecalled<Text extends Recalled>(
  sql: Queryable,
  retractions: Retraction[],
  texts: Text[],
): Promise<Text[]> {
  const kept = await withhold(sql, retractions, texts)
  return kept
    .filter(({ text }, at) => text !== '' || texts[at]?.text === '')
    .map((each) => (each.source === 'summary' && restatesAny(retractions, each.title) ? { ...each, title: '' } : each))
}

export function restatesAny(retractions: Retraction[], text: string): boolean {
  if (retractions.length === 0) return false
  const sentences = sentencesOf(text).map(fingerprintOf)
  return sentences.some((said) => retractions.some((retraction) => restates(retraction, said)))
}

/** Whether a sentence with these terms says all that was retracted, or nearly all, whoever wrote it. */
function restates(retraction: Retraction, said: Set<string>): boolean {
  const enough = Math.max(2, SHARES.anywhere * retraction.terms.length)
  return retraction.outdated.some((term) => said.has(term)) && countIn(retraction, said) >= enough
}

function repeats(retraction: Retraction, said: Set<string>, asked: Set<string>, setting: Setting): boolean {
  const { terms, outdated, task_id, noted_at, retracted_at } = retraction
  const { kind, written_at, began_at } = setting
  // What was begun later cannot have it from the note, and the user may say it anew.
  if ((kind === 'user' ? written_at : (began_at ?? retracted_at)) > retracted_at) return false
  if (restates(retraction, said)) return true
  if (kind === 'derived') {
    return countIn(retraction, said) >= Math.min(terms.length, Math.max(2, SHARES.derived * terms.length))
  }
  const isOrigin = task_id !== null && task_id === setting.task_id
  // A reply needs few of the note's words, as in "On Thursdays", if they are words that its request did not give it.
  const isTold =
    kind === 'reply' && written_at >= noted_at && outdated.some((term) => said.has(term) && !asked.has(term))
  return (isOrigin || isTold) && countIn(retraction, said, asked) >= SHARES.reply * terms.length
}

function countIn({ terms }: Retraction, ...texts: Set<string>[]): number {
  return terms.filter((term) => texts.some((text) => text.has(term))).length
}

/** A chat began with its first message, which for a fork is older than the chat. */
function readSettings(sql: Queryable, ids: string[]): Promise<Setting[]> {
  return sql<Setting[]>`
    with wanted as (select unnest(${ids}::text[]) collate "C" as id)
    select id, case when role = 'user' then 'user' else 'reply' end as kind, task_id, created_at as written_at,
      (select created_at from messages where chat_id = said.chat_id order by position limit 1) as began_at,
      (select left(text, ${REQUEST_LENGTH}) from messages where chat_id = said.chat_id and position < said.position
        and role = 'user' and said.role <> 'user' order by position desc limit 1) as request, null as own
    from wanted join messages as said using (id)
    union all
    select id, 'derived', null, created_at,
      (select created_at from messages where chat_id = summary.chat_id order by position limit 1), null, null
    from wanted join memory_summaries as summary using (id)
    union all
    select id, 'derived', task_id, line.created_at, (select created_at from chats where id = chat_id), null, null
    from wanted join memory_memo_lines as line using (id)
    union all
    select id, 'derived', null, created_at, created_at, null, null from wanted join flow_runs using (id)
    union all
    select id, case when kind <> 'day' then 'derived' when digest = '' then 'stale' else 'day' end, null, dated_at,
      case when kind in ('day', 'week', 'month') then dated_at
        when kind = 'diary' then coalesce((select created_at from chats where id = drawn_from[1]), dated_at) end, null,
      array_to_string(own_lines, e'\n')
    from wanted join memory_pages using (id)`
}
