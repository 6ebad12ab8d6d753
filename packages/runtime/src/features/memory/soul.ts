import type { Memory } from '@tenuto/memory'
import { type ChatLog, systemMessage } from '../../store/chat-log.ts'
import type { ChatRow } from '../../store/chat-row.ts'

/** Tells the user, in the first chat whose agent is given it, that `SOUL.md` is not what it was. */
export async function mentionChangedSoul({ sql, workspace }: Memory, log: ChatLog, chat: ChatRow): Promise<void> {
  const soul = (await workspace?.inEffect(chat.project_id))?.find(({ name }) => name === 'SOUL.md')
  if (!soul) return
  const [seen] = await sql<{ is_new: boolean }[]>`
    insert into memory_souls as old (path, digest) values (${soul.path}, ${soul.digest})
    on conflict (path) do update set digest = excluded.digest where old.digest <> excluded.digest
    returning xmax = 0 as is_new`
  if (!seen || seen.is_new) return
  const text = `${soul.path} has changed. New agent sessions follow it from now on.`
  await log.write(chat.id, systemMessage(chat.id, { level: 'info', code: 'soul_changed', text }))
}
