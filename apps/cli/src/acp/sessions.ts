import path from 'node:path'
import type * as acp from '@agentclientprotocol/sdk'
import { type Chat, hasCode, MANAGER, messageOf, nullOn, type Project, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { createChatAt, deleteIfUnused } from '../chats/start.ts'
import { type Connection, connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { projectAt } from '../lookup/project.ts'
import { warn } from '../terminal/output.ts'
import { Choices, type Preference } from './choices.ts'
import { reconnecting } from './reconnecting.ts'
import { Session } from './session.ts'
import { Thread } from './thread.ts'

/** The chats that one editor has open. A session's id is its chat's. */
export class Sessions {
  /** Whether the editor can show a form, and so an agent's questions in full. */
  takesForms = false
  readonly #open = new Map<string, Session>()
  readonly #created = new Set<string>()
  #connecting: Promise<Connection> | undefined

  constructor(
    private readonly invocation: Invocation,
    private readonly editor: acp.AgentContext,
    private readonly preference: Preference,
  ) {}

  async create(cwd: string): Promise<acp.NewSessionResponse> {
    const { api } = await this.#connect()
    const project = await this.#projectOf(cwd)
    const asked = await Choices.read(api, project.id, this.preference)
    const chat = await createChatAt(api, project, cwd, { project_id: project.id })
    this.#created.add(chat.id)
    const isManaged = chat.managed && !this.preference.agent && !this.preference.model
    const choices = isManaged ? await Choices.read(api, project.id, { agent: MANAGER }) : asked
    const session = await this.#attach(chat, project, choices)
    return { sessionId: chat.id, configOptions: await session.begin(0) }
  }

  async reopen(id: string, { replay }: { replay: boolean }): Promise<acp.LoadSessionResponse> {
    const { api } = await this.#connect()
    const chat = await api.getChat({ id })
    const last = chat.agent ? { agent: chat.agent, model: chat.model ?? undefined } : this.preference
    const choices = await Choices.read(api, chat.project_id, chat.managed ? { agent: MANAGER } : last).catch(
      (error) => {
        if (!hasCode(error, 'unknown_agent', 'agent_unavailable')) throw error
        return Choices.read(api, chat.project_id, {})
      },
    )
    const session = await this.#attach(chat, await api.getProject({ id: chat.project_id }), choices)
    const { last_seq } = await api.listMessages({ id, limit: 1 })
    await session.catchUp({ replay })
    return { configOptions: await session.begin(last_seq) }
  }

  async list({ cwd, cursor }: acp.ListSessionsRequest): Promise<acp.ListSessionsResponse> {
    const { api } = await this.#connect()
    const project = await (cwd ? this.#projectOf(cwd) : undefined)?.catch(nullOn('not_a_git_repo'))
    if (cwd && !project) return { sessions: [] }
    const paths = new Map((await everyItem(api.listProjects)).map((each) => [each.id, each.path]))
    const { items, next_cursor } = await api.listChats({ project_id: project?.id, cursor: cursor ?? undefined })
    const sessions = items.map((chat) => ({
      sessionId: chat.id,
      cwd: cwd ?? paths.get(chat.project_id) ?? '',
      title: chat.title || null,
      updatedAt: chat.updated_at,
    }))
    return { sessions, nextCursor: next_cursor ?? undefined }
  }

  get(id: string): Session {
    const session = this.#open.get(id)
    if (!session) throw new TenutoError('not_found', `The session "${id}" is not open. Load or resume it first.`)
    return session
  }

  cancel(id: string): void {
    this.#open.get(id)?.cancel()
  }

  async close(id: string): Promise<acp.CloseSessionResponse> {
    const session = this.get(id)
    this.#open.delete(id)
    await session.close()
    await this.#tidy(id)
    return {}
  }

  async leave(): Promise<void> {
    for (const session of this.#open.values()) session.leave()
    for (const id of this.#created) await this.#tidy(id)
  }

  /** Editors open a session with every panel, and most stay empty. That is not worth starting a daemon for. */
  async #tidy(id: string): Promise<void> {
    if (!this.#created.delete(id)) return
    await deleteIfUnused((await this.#plain()).api, id).catch((error) => {
      if (!hasCode(error, 'not_found', 'daemon_unreachable')) warn(`Could not tidy up: ${messageOf(error)}`)
    })
  }

  async #attach(chat: Chat, project: Project, choices: Choices): Promise<Session> {
    const place = { chatId: chat.id, folder: chat.folder, project, takesForms: this.takesForms }
    const session = new Session(new Thread(await this.#connect(), this.editor, place), choices)
    this.#open.get(chat.id)?.leave()
    this.#open.set(chat.id, session)
    return session
  }

  async #projectOf(cwd: string): Promise<Project> {
    if (!path.isAbsolute(cwd))
      throw new TenutoError('invalid_request', `cwd must be an absolute path, and is "${cwd}".`)
    return projectAt((await this.#connect()).api, this.invocation.home, { path: cwd })
  }

  async #connect(): Promise<Connection> {
    return reconnecting(await this.#plain())
  }

  /** A failure, such as a mistake in the settings, goes to the editor, and its next request tries again. */
  #plain(): Promise<Connection> {
    this.#connecting ??= connect(this.invocation).catch((error) => {
      this.#connecting = undefined
      throw error
    })
    return this.#connecting
  }
}
