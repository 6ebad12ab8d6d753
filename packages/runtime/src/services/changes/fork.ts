import { type Chat, hasCode } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { redactTitle } from '@tenuto/memory'
import { changedPaths, conflictsUpTo } from '@tenuto/worktrees'
import type { Statement } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import { toChat } from '../../store/chat-row.ts'
import { loadTurn, ownerOf, type Stage, stageWrite } from '../../workspace/stage.ts'
import type { ChatFiles } from '../../workspace/stages.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'
import { authorsAt, noCheckpoint } from './rewind.ts'

const TITLE_LENGTH = 200

export interface ForkOptions {
  /** Without one, the fork starts from the chat as it is now, hand edits included. */
  task_id?: string
  title?: string
}

/** Where a fork leaves its chat. */
interface ForkPoint {
  stage: Stage | null
  /** The fork gets the history that had settled by this seq. */
  seq: number
}

type Dependencies = Pick<Workspace, 'sql' | 'log' | 'stages'>

/** A new chat with the files and the history of another, made in one commit. Its first turn builds its worktree. */
export async function forkChat(deps: Dependencies, chatId: string, options: ForkOptions = {}): Promise<Chat> {
  const files = await deps.stages.readFresh(chatId)
  const { chat, store } = files
  const point = options.task_id ? await pointAt(deps.sql, files, options.task_id) : { ...files, seq: chat.last_seq }
  const id = newId()
  const stage = point.stage && { ...point.stage, chat_id: id, unreadable: [] }
  const title = options.title ?? [...`Fork of ${chat.title || chatId}`].slice(0, TITLE_LENGTH).join('')
  const text = `Forked from the chat "${redactTitle(chat.title || chatId)}". This chat has a worktree of its own.`
  const insert: ChatWrite = {
    statements: (sql) => [
      sql`insert into chats (id, project_id, title, permissions, access, agent, model, base, last_seq, review, fix_rounds,
          fallback_agents, resume_at_reset, folder, is_managed)
        select ${id}, project_id, ${title}, permissions, access, agent, model, base,
          ${point.seq}, review, fix_rounds, fallback_agents, resume_at_reset, folder, is_managed
        from chats where id = ${chatId}`,
      ...copyHistory(sql, chatId, id, point.seq),
    ],
  }
  const notice = systemMessage(id, { level: 'info', code: 'forked', text, refs: { chat_id: chatId } })
  const fork = await deps.stages.locks.share(chat.project_id, id, async () => {
    try {
      return await deps.log.write(id, together(insert, notice, stage ? (await stageWrite(store, stage)).write : {}))
    } catch (error) {
      // Refs with no chat would be taken for work to recover.
      if (hasCode(error, 'not_found')) await store.unpin(ownerOf(id))
      throw error
    }
  })
  return toChat(fork)
}

async function pointAt(sql: Sql, { chat, store, stage }: ChatFiles, taskId: string): Promise<ForkPoint> {
  const { position, settledSeq: seq, stage: turn } = await loadTurn(sql, chat.id, taskId, { orEarlier: true })
  if (seq === null) throw noCheckpoint()
  if (!turn || !stage) return { stage: null, seq }
  const { baseline, checkpoint, origin, applied } = turn
  const authors = await authorsAt(
    sql,
    { ...stage, authors: [] },
    position,
    await changedPaths(store, baseline, checkpoint),
  )
  const conflicts = await conflictsUpTo(store, stage.conflicts, checkpoint)
  return { stage: { ...stage, baseline, checkpoint, origin, applied, authors, conflicts }, seq }
}

/** The copies have no usage, which was spent once, and keep their checkpoints, so that the fork can be rewound. */
function copyHistory(sql: Sql, from: string, to: string, seq: number): Statement[] {
  const copyOf = (id: Statement): Statement => sql`left(md5(${to}::text || ${id}), 20)`
  const settled = (): Statement => sql`chat_id = ${from} and settled_seq <= ${seq}`
  return [
    sql`insert into tasks (id, chat_id, position, actor, kind, access, agent, model, mode, state, error, checkpoint,
        system_prompt, changed_paths, created_at, started_at, ended_at)
      select ${copyOf(sql`id`)}, ${to}, position, actor, kind, access, agent, model, mode, state, error, checkpoint,
        system_prompt, changed_paths, created_at, started_at, ended_at
      from tasks where id in (select task_id from messages where ${settled()})`,
    sql`insert into turn_stages (task_id, before, baseline, checkpoint, origin, applied)
      select ${copyOf(sql`task_id`)}, before, baseline, checkpoint, origin, applied
      from turn_stages where task_id in (select task_id from messages where ${settled()})`,
    sql`insert into messages (id, chat_id, position, role, task_id, text, parts, settled_seq, speaker, ref, created_at)
      select ${copyOf(sql`id`)}, ${to}, position, role, ${copyOf(sql`task_id`)}, text, parts, settled_seq, speaker, ref,
        created_at
      from messages where ${settled()}`,
    sql`insert into tool_calls (id, chat_id, content) select id, ${to}, content from tool_calls
      where chat_id = ${from} and id in (
        select part->>'whole_id' from messages, json_array_elements(parts) as part where chat_id = ${to})`,
    sql`insert into step_replays (message_id, step, replay) select ${copyOf(sql`message_id`)}, step, replay
      from step_replays where message_id in (select id from messages where ${settled()})`,
    // A summary that tells of anything after the fork is left behind, and its earlier children stand in for it.
    sql`with recursive later as (
        select summaries.id, parent_id from summaries join summary_sources on summary_id = summaries.id
        where chat_id = ${from} and message_id not in (select id from messages where ${settled()})
        union select summaries.id, summaries.parent_id from summaries join later on summaries.id = later.parent_id
      )
      insert into summaries (id, chat_id, parent_id, place, last_seq, depth, text, method, message_count, agents, from_at, to_at)
      select ${copyOf(sql`id`)}, ${to}, case when parent_id not in (select id from later) then ${copyOf(sql`parent_id`)} end,
        place, least(last_seq, ${seq}), depth, text, method, message_count, agents, from_at, to_at
      from summaries where chat_id = ${from} and id not in (select id from later)`,
    sql`insert into summary_sources (message_id, step, closes, summary_id, place)
      select ${copyOf(sql`message_id`)}, step, closes, copy.id, summary_sources.place
      from summaries as original join summary_sources on summary_id = original.id
        join summaries as copy on copy.id = ${copyOf(sql`original.id`)}
      where original.chat_id = ${from}`,
    // Read again, the copies would cost tokens and bring back entries that the user has forgotten.
    sql`insert into memory_extractions (chat_id, read_seq)
      select ${to}, least(read_seq, ${seq}) from memory_extractions where chat_id = ${from}`,
  ]
}
