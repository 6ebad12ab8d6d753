import type { AgentEvent } from '@tenuto/agents'
import { type DevServer, type Notice, TenutoError } from '@tenuto/contracts'
import { systemMessage } from '../store/chat-log.ts'
import type { Workspace } from './task-worktrees.ts'
import type { Workplace } from './worktrees.ts'

const SHOWN_SETUP_CHARACTERS = 2000

type Dependencies = Pick<Workspace, 'log' | 'host' | 'settings' | 'stages' | 'live' | 'devServers'>

/** A chat's worktree outside a turn, for trying the work before it is applied. */
export class Previews {
  constructor(private readonly deps: Dependencies) {}

  /** Builds and sets up the worktree if need be. One that is ready is given even during a turn. */
  async open(chatId: string): Promise<Workplace> {
    const { host, stages, live } = this.deps
    const { chat, project, worktree } = await stages.read(chatId)
    if (!live.isReady(chat, project))
      return host.exclusive(chatId, (ended) => this.#makeReady(chatId, ended), { runsCommand: true })
    worktree.stamp('opened')
    return live.workplace(chat, project)
  }

  async dev(chatId: string): Promise<DevServer> {
    return this.deps.devServers.describe(chatId, await this.#devCommand(chatId))
  }

  async startDev(chatId: string): Promise<DevServer> {
    const command = await this.#devCommand(chatId)
    if (!command) {
      const message =
        'This project has no dev command. Set `dev` in its settings, and trust them if they are in the repo.'
      throw new TenutoError('invalid_state', message)
    }
    await this.deps.devServers.start(chatId, await this.open(chatId), command)
    return this.dev(chatId)
  }

  async stopDev(chatId: string): Promise<DevServer> {
    await this.deps.devServers.stop(chatId)
    return this.dev(chatId)
  }

  async #devCommand(chatId: string): Promise<string | undefined> {
    return this.deps.settings.read((await this.deps.stages.read(chatId)).project).dev
  }

  async #makeReady(chatId: string, signal: AbortSignal): Promise<Workplace> {
    const { stages, live } = this.deps
    const { chat: known, project } = await stages.read(chatId)
    if (known.archived_at) throw new TenutoError('chat_archived', 'This chat is archived. Unarchive it to go on.')
    const { chat } = await live.build(known, project)
    await setUpOutsideTurn(this.deps, chatId, signal)
    return live.workplace(chat, project)
  }
}

/** With no reply to stream into, only what went wrong is written to the chat. */
export async function setUpOutsideTurn(
  { log, live }: Pick<Workspace, 'log' | 'live'>,
  chatId: string,
  signal: AbortSignal,
): Promise<void> {
  const notices: Notice[] = []
  let output = ''
  const emit = (event: AgentEvent): void => {
    if (event.type === 'tool_update') output = `\n${event.output?.slice(-SHOWN_SETUP_CHARACTERS)}`
    if (event.type === 'notice') notices.push({ level: event.level, code: event.code, text: event.text + output })
  }
  await live.setUp(chatId, { signal, emit })
  for (const notice of notices) await log.write(chatId, systemMessage(chatId, notice))
}
