import { MANUAL, TenutoError } from '@tenuto/contracts'
import type { Kernel } from '../feature.ts'

type Dependencies = Pick<Kernel, 'sql' | 'stages'>

interface Other {
  id: string
  title: string
  /** Where the contest's own turn left its files. */
  checkpoint: string | null
  used: boolean
}

/** Throws `chat_in_use` if keeping `keptId` would put away a chat in which more than the contest's turn has happened. */
export async function refuseIfInUse(deps: Dependencies, contestId: string, keptId: string): Promise<void> {
  const others = await deps.sql<Other[]>`
    select chats.id, title, own.checkpoint,
      exists (select from tasks where chat_id = chats.id and position > own.position
        and not exists (select from reviews where reviews.chat_id = chats.id and continuation_task_id = tasks.id))
      or exists (select from comments where chat_id = chats.id) or exists (select from applies where chat_id = chats.id)
      or exists (select from discards where chat_id = chats.id) as used
    from contest_entries as entry join chats on chats.id = entry.chat_id join tasks as own on own.id = entry.task_id
    where contest_id = ${contestId} and chats.id <> ${keptId} and archived_at is null order by place`
  const inUse: Other[] = []
  for (const other of others) if (other.used || (await hasHandEdits(deps, other))) inUse.push(other)
  if (inUse.length === 0) return
  const names = inUse.map(({ title }) => `"${title}"`).join(', ')
  throw new TenutoError('chat_in_use', `Keeping this entry stops and archives ${names}, where you have been working.`, {
    details: { chat_ids: inUse.map(({ id }) => id) },
  })
}

async function hasHandEdits({ stages }: Dependencies, { id, checkpoint }: Other): Promise<boolean> {
  if (checkpoint === null) return false
  const { stage } = await stages.readFresh(id)
  if (!stage || stage.checkpoint === checkpoint) return false
  return stage.authors.some(([, authors]) => authors.includes(MANUAL))
}
