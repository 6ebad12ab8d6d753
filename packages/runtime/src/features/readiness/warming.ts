import { hasCode, isManager, TenutoError } from '@tenuto/contracts'
import { type StoredSession, sessionFor } from '../../engine/agent-sessions.ts'
import { warmSession } from '../../engine/agent-turn.ts'
import type { Actor } from '../../store/actor.ts'
import { chatArchived, loadChat } from '../../store/chat-row.ts'
import type { Kernel } from '../feature.ts'

/** Warms chats for a message that is being typed. It promises nothing: the turn does, and reports, whatever is left. */
export class Warming {
  /** By chat and agent. */
  readonly #underWay = new Map<string, Promise<void>>()

  constructor(private readonly deps: Kernel) {}

  /** Throws what a message for this agent would be refused with, and does not wait for the rest. */
  async begin(chatId: string, actor: Actor, wanted?: string): Promise<void> {
    const { sql, pool, logger } = this.deps
    const chat = await loadChat(sql, chatId)
    if (chat.archived_at) throw chatArchived()
    if (chat.hidden) throw new TenutoError('invalid_state', 'This chat works for another, and takes no messages.')
    const { name } = await pool.choose({
      agent: (isManager(wanted) ? chat.agent : null) ?? wanted ?? chat.agent ?? undefined,
      access: chat.access,
      projectId: chat.project_id,
    })
    const key = `${chatId} ${name}`
    if (chat.holder !== null || this.#underWay.has(key) || pool.isWarm(chatId, name)) return
    const report = (err: unknown): void => {
      const isExpected = hasCode(err, 'turn_running', 'interrupted', 'shutting_down', 'not_found')
      logger[isExpected ? 'debug' : 'warn']({ err, chat: chatId }, 'a chat was not warmed')
    }
    this.#underWay.set(
      key,
      this.#warm(chatId, name, actor)
        .catch(report)
        .finally(() => this.#underWay.delete(key)),
    )
  }

  async settled(): Promise<void> {
    await Promise.all(this.#underWay.values())
  }

  async #warm(chatId: string, agent: string, actor: Actor): Promise<void> {
    const { sql, host, stages, worktrees } = this.deps
    const warm = async (signal: AbortSignal): Promise<void> => {
      const workplace = await worktrees.warm(chatId, signal)
      if (!workplace) return
      const { chat, project } = await stages.read(chatId)
      const sessions = await sql<StoredSession[]>`
        select native_id, cwd, access, user_id from agent_sessions where chat_id = ${chatId} and agent = ${agent}`
      const session = sessionFor(actor.id, { chat, project }, sessions)
      const task = { chat_id: chatId, agent, access: chat.access, task_group: null, actor }
      const scope = { project_id: project.id, chat_id: chatId, agent_name: agent, task_kind: 'turn' }
      await warmSession(this.deps, { task, chat, project, session }, workplace, scope)
    }
    await host.exclusive(chatId, warm, { runsCommand: true })
    await worktrees.watchForChat(await stages.read(chatId))
  }
}
