import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import type { Actor } from '../../../store/actor.ts'
import { loadProject } from '../../../store/project-row.ts'
import type { Kernel } from '../../feature.ts'
import type { Bot } from '../bots/bot.ts'
import type { Outbox } from '../outgoing/outbox.ts'
import {
  type AccountRow,
  attachChat,
  bind,
  type ConversationRow,
  loadConversation,
  readerOf,
} from '../store/conversations.ts'
import type { Item } from '../store/outbox.ts'
import type { InboxMessage } from './intake.ts'

export interface ExchangeDependencies extends Pick<Kernel, 'sql' | 'log' | 'access' | 'router' | 'config'> {
  outbox: Outbox
}

export interface Received {
  /** Its row in the inbox. */
  id: number
  message: InboxMessage
  bot: Bot
  account: AccountRow
  /** The account's user, with the role that they have now. */
  actor: Actor
}

/** One message being handled. All that it does goes through routes, as its sender, and may be done again after a crash. */
export class Exchange {
  #count = 0

  constructor(
    readonly deps: ExchangeDependencies,
    readonly received: Received,
    public conversation: ConversationRow,
  ) {}

  get actor(): Actor {
    return this.received.actor
  }

  /** The same each time that this message is handled. */
  get key(): string {
    return `channel ${this.conversation.id} ${this.received.id}`
  }

  nextKey(): string {
    return `answer ${this.received.id} ${this.#count++}`
  }

  say(text: string): Promise<void> {
    return this.deps.outbox.add({ conversationId: this.conversation.id }, [{ key: this.nextKey(), text }])
  }

  /** For what holds the words of the conversation's chat. */
  show(...items: Item[]): Promise<void> {
    const { id, project_id, chat_id } = this.conversation
    return this.deps.outbox.add({ conversationId: id, projectId: project_id, chatId: chat_id }, items)
  }

  async projectName(id: string): Promise<string> {
    return path.basename((await loadProject(this.deps.sql, id)).path)
  }

  /** To bind a group is to show it a project, which takes the right to change that project, and the one that it had. */
  async bindTo(projectId: string): Promise<void> {
    const { sql, access } = this.deps
    const { id, is_group, project_id } = this.conversation
    if (is_group && project_id && project_id !== projectId) this.#requireMember(project_id)
    await access.check(this.actor, is_group ? 'write project' : 'read project', { id: projectId })
    await sql.batch(bind(sql, id, this.received.account.id, projectId))
    await this.reload()
  }

  /** A conversation with no project takes that of the group that it is a thread of, or else its sender's. */
  async project(): Promise<string> {
    const { conversation } = this
    if (conversation.project_id) {
      this.#requireMember(conversation.project_id)
      if (!readerOf(this.deps.access, conversation, conversation.project_id)) await this.bindTo(conversation.project_id)
      return conversation.project_id
    }
    const [parent] = await this.deps.sql<{ project_id: string | null }[]>`
      select project_id from channel_conversations
      where channel_id = ${conversation.channel_id} and place = ${conversation.place} and project_id is not null
      order by thread = '' desc, created_at desc limit 1`
    const projectId = parent?.project_id ?? this.received.account.project_id
    if (!projectId)
      throw new TenutoError('invalid_state', 'This conversation has no project. Choose one with /project.')
    this.#requireMember(projectId)
    await this.bindTo(projectId)
    if (conversation.is_group && !parent)
      await this.say(
        `This group now works on ${await this.projectName(projectId)}. Everybody here can read my replies.`,
      )
    return projectId
  }

  /** Null if it has none, or one that is archived. */
  async currentChat(): Promise<string | null> {
    await this.project()
    const { chat_id } = this.conversation
    return chat_id && !(await this.deps.log.read(chat_id)).archived_at ? chat_id : null
  }

  async requireChat(): Promise<string> {
    const id = await this.currentChat()
    if (!id) throw new TenutoError('invalid_state', 'There is no chat here yet. Write a message to begin one.')
    return id
  }

  /** Begins one if it must. */
  async chat(): Promise<string> {
    const current = await this.currentChat()
    if (current) return current
    const { id } = await this.deps.router.call('createChat', { project_id: await this.project() }, this.actor)
    await this.attach(id)
    return id
  }

  async attach(chatId: string): Promise<void> {
    await this.deps.log.write(chatId, { statements: (sql) => attachChat(sql, this.conversation, chatId) })
    await this.reload()
  }

  async reload(): Promise<void> {
    this.conversation = await loadConversation(this.deps.sql, this.conversation.id)
  }

  #requireMember(projectId: string): void {
    if (this.deps.access.sees(this.actor, projectId)) return
    throw new TenutoError('forbidden', "You are not a member of this conversation's project. Ask an admin.")
  }
}
