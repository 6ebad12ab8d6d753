import { type Comment, type NewComment, TenutoError, type TurnChoice } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { MAX_TEXT_BYTES } from '@tenuto/worktrees'
import { ensure, failedCheck, type Statement } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import type { Tasks } from '../../engine/tasks.ts'
import type { Actor } from '../../store/actor.ts'
import type { ChatWrite } from '../../store/chat-log.ts'
import { loadChat } from '../../store/chat-row.ts'
import { begun } from '../../workspace/stages.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'
import { type Anchor, CommentPlaces } from './comment-places.ts'
import type { Diffs } from './diffs.ts'
import INTRODUCTION from './review-comments.md?raw'

const QUOTE_LENGTH = 300

type CommentRow = Omit<Comment, 'created_at' | 'outdated'> & { anchor: Anchor; created_at: Date }

interface Dependencies extends Pick<Workspace, 'sql' | 'log' | 'stages'> {
  tasks: Tasks
  diffs: Diffs
}

/** Comments on lines of the diff. Each is stored as it was written, and is listed where its line is now. */
export class Comments {
  constructor(private readonly deps: Dependencies) {}

  async list(chatId: string): Promise<Comment[]> {
    const { sql, stages } = this.deps
    await loadChat(sql, chatId)
    const rows = await sql<CommentRow[]>`select * from comments where chat_id = ${chatId} order by created_at`
    if (rows.length === 0) return []
    const { store, stage } = begun(await stages.readFresh(chatId))
    const places = new CommentPlaces(store, stage)
    const comments: Comment[] = []
    for (const { anchor, created_at, ...row } of rows) {
      comments.push({ ...row, ...(await places.find({ ...row, anchor })), created_at: created_at.toISOString() })
    }
    return comments.sort((a, b) => a.path.localeCompare(b.path) || a.line - b.line)
  }

  async add(chatId: string, { path, side, line, text }: NewComment): Promise<Comment> {
    const { log, diffs } = this.deps
    const { store, commit, file } = await diffs.version({ id: chatId }, path, side)
    if (file.size > MAX_TEXT_BYTES) {
      throw new TenutoError('too_large', `${path} is over 8 MiB, too large for a comment. Name the line in a message.`)
    }
    const anchor = { commit, path: file.path }
    const lines = (await store.readBlob(file.id)).toString().replace(/\n$/, '').split('\n')
    const whole = lines[line - 1]
    if (whole === undefined) {
      throw new TenutoError('invalid_request', `The ${side} side of ${path} ends at line ${lines.length}.`)
    }
    const quote = storable(whole.trimEnd().slice(0, QUOTE_LENGTH))
    const comment = {
      id: newId(),
      chat_id: chatId,
      path,
      side,
      line,
      quote,
      text,
      outdated: false,
      created_at: new Date().toISOString(),
    }
    const json = JSON.stringify({ ...comment, anchor })
    await log.write(
      chatId,
      update((sql) => [
        sql`insert into comments select * from json_populate_record(null::comments, ${json}::text::json)`,
      ]),
    )
    return comment
  }

  async delete(id: string): Promise<void> {
    const { sql, log } = this.deps
    const { chat_id } = found(await sql<CommentRow[]>`select * from comments where id = ${id}`, 'comment', id)
    await log.write(
      chat_id,
      update((sql) => [sql`delete from comments where id = ${id}`]),
    )
  }

  /** The message is queued and the comments are cleared in one commit, so none is lost or sent twice. */
  async send(chatId: string, { text, ...choice }: { text?: string } & TurnChoice, actor: Actor): Promise<string> {
    const comments = await this.list(chatId)
    if (comments.length === 0) throw new TenutoError('invalid_state', 'There are no comments to send. Add one first.')
    const ids = comments.map((comment) => comment.id)
    const clear = update((sql) => [
      ensure(sql, sql`(select count(*) from comments where id = any(${ids}::text[])) = ${ids.length}`, 'unsent'),
      sql`delete from comments where id = any(${ids}::text[])`,
    ])
    const message = [INTRODUCTION.trim(), ...comments.map(entryOf), text?.trim()].filter(Boolean).join('\n\n')
    return this.deps.tasks
      .send(chatId, { ...choice, text: message }, actor, { alongside: clear })
      .catch((error: unknown) => {
        if (failedCheck(error) !== 'unsent') throw error
        throw new TenutoError('invalid_state', 'The comments were sent or changed just now. Look at them again.')
      })
  }
}

function update(statements: (sql: Sql) => Statement[]): ChatWrite {
  return { events: [{ type: 'comments_updated' }], statements }
}

function entryOf({ path, side, line, outdated, quote, text }: Comment): string {
  const place = outdated ? `${path} (this line has since been changed or removed)` : `${path}:${line}`
  return `${place}${side === 'old' ? ' (before your change)' : ''}\n> ${quote}\n\n${text.trim()}`
}
