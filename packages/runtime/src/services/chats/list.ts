import { type ChatQuery, excerpt, type FoundChat, type Page } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { pageByTime, pageFrom } from '../../base/pages.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'
import { type ChatRow, toChat } from '../../store/chat-row.ts'

const BEFORE_MATCH = 30
const EXCERPT_LENGTH = 120

/** Archived chats are left out unless they are asked for, or a chat is looked up by its id. */
export async function listChats(sql: Sql, query: ChatQuery & Within): Promise<Page<FoundChat>> {
  const { isOnPage, cursor } = pageByTime(sql, sql`updated_at`, query.cursor)
  const archived = query.archived ?? (query.id_prefix ? null : false)
  const patterns = wordPatterns(query.search ?? '')
  const conditions = [
    sql`not hidden`,
    isWithin(sql, query),
    query.project_id !== undefined && sql`project_id = ${query.project_id}`,
    query.id_prefix !== undefined && sql`starts_with(id, ${query.id_prefix.toLowerCase()})`,
    query.outcome !== undefined && sql`outcome = ${query.outcome}`,
    archived !== null && (archived ? sql`archived_at is not null` : sql`archived_at is null`),
    patterns.length > 0 &&
      !query.titles_only &&
      sql`not exists (select from unnest(${patterns}::text[]) as pattern where title !~* pattern and not exists (
        select from messages where chat_id = chats.id and role <> 'system' and text ~* pattern offset 0))`,
    query.titles_only === true && sql`title ~* all(${patterns}::text[])`,
    isOnPage,
  ]
  const found = sql`(
    select array[messages.id,
      substr(text, greatest(1, regexp_instr(text, pattern, 1, 1, 0, 'i') - ${BEFORE_MATCH}), ${EXCERPT_LENGTH})]
    from unnest(${patterns}::text[]) as pattern, messages
    where title !~* pattern and chat_id = page.id and role <> 'system' and text ~* pattern limit 1
  )`
  const rows = await sql<(ChatRow & { cursor: string; found: [id: string, text: string] | null })[]>`
    select *, ${cursor} as cursor, ${patterns.length > 0 ? found : sql`null`} as found
    from (
      select * from chats where ${sql`and`.join(conditions)} order by updated_at desc, id desc limit ${query.limit + 1}
    ) as page order by updated_at desc, id desc`
  const toFound = (row: (typeof rows)[number]): FoundChat => ({
    ...toChat(row),
    ...(row.found && { message_id: row.found[0], excerpt: excerpt(row.found[1], EXCERPT_LENGTH) }),
  })
  return pageFrom(rows, query.limit, toFound, (row) => row.cursor)
}

/** A literal pattern for each word. Both cases are spelled out, because the database's locale may know only ASCII's. */
function wordPatterns(search: string): string[] {
  const literal = (character: string): string => {
    const cases = [character.toLowerCase(), character.toUpperCase()]
    if (cases[0] !== cases[1]) return `(?:${character}|${cases.join('|')})`
    return character.replace(/[\\^$.*+?()[\]{}|]/, '\\$&')
  }
  return (search.match(/\S+/g) ?? []).map((word) => [...word].map(literal).join(''))
}
