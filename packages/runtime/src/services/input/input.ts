import type { InputResult, inputRoutes, NewInput, NewMessage, SlashCommandInfo, SlashLine } from '@tenuto/contracts'
import { argumentOf, chatRoutes, hasCode, isManager, readShell, readSlash, TenutoError } from '@tenuto/contracts'
import { slicePage } from '../../base/pages.ts'
import { listAgentSessions } from '../../engine/agent-sessions.ts'
import type { Tasks } from '../../engine/tasks.ts'
import type { Actor } from '../../store/actor.ts'
import { type ChatRow, loadChat } from '../../store/chat-row.ts'
import type { Core } from '../../store/core.ts'
import type { Handlers } from '../handlers.ts'

/** One use of a slash command. */
export interface CommandCall {
  chat: ChatRow
  actor: Actor
  input: NewInput
  /** Queues a turn with this text, and with the input's choices and attachments. */
  send(text: string, choices?: Partial<NewMessage>): Promise<InputResult>
  /** For a command that passes them on by another way. */
  takeAttachments(): string[] | undefined
}

export interface SlashCommand extends Omit<SlashCommandInfo, 'source'> {
  /** By default, `tenuto`. */
  source?: SlashCommandInfo['source']
  /** A turn hook carries it out, for any message that starts with it. A space before the slash stops that. */
  readInTurn?: boolean
  /** `rest` is what follows the name, and agrees with `takes`. */
  run(rest: string, call: CommandCall): Promise<InputResult>
}

/** One command, or those that a chat has at the moment. */
export type SlashCommands = SlashCommand | ((chat: ChatRow) => Promise<SlashCommand[]>)

interface Dependencies extends Pick<Core, 'sql' | 'pool'> {
  tasks: Tasks
}

/** An unknown name of this form is a mistyped command. Any other, such as a path, starts a message. */
const PLAIN_NAME = /^[\p{L}\p{N}_:-]{1,200}$/u
/** `//name` stands for `/name`. `// a comment` is left as it is. */
const DOUBLED_SLASH = /^\s*\/(?=\/[^\s/])/

/** Reads what a person typed in a chat, for every client. */
export class Input {
  readonly #registered: SlashCommands[] = []
  /** Commands under way, by chat and idempotency key. */
  readonly #running = new Map<string, Promise<InputResult>>()

  readonly handlers: Handlers<typeof inputRoutes> = {
    sendInput: ({ id, ...input }, { actor }) => this.send(id, input, actor),
    listSlashCommands: async ({ id, agent, ...page }) => slicePage(await this.list(id, agent), page),
  }

  constructor(private readonly deps: Dependencies) {}

  /** Of two with one name, a single command wins over a chat's, and then the earlier. An agent's come last. */
  add(commands: SlashCommands): void {
    this.#registered.push(commands)
  }

  async list(chatId: string, agent?: string): Promise<SlashCommandInfo[]> {
    const chat = await loadChat(this.deps.sql, chatId)
    const all = [...(await this.#ownCommands(chat)), ...(await this.#agentCommands(chat, agent))]
    return all
      .filter((command) => named(all, command.name) === command)
      .map(({ name, description, takes, source = 'tenuto' }) => ({ name, description, takes, source }))
  }

  async send(chatId: string, input: NewInput, actor: Actor): Promise<InputResult> {
    let attachmentsLeft = Boolean(input.attachment_ids?.length)
    const send: CommandCall['send'] = async (text, choices): Promise<InputResult> => {
      attachmentsLeft = false
      return { kind: 'task', task_id: await this.deps.tasks.send(chatId, { ...input, ...choices, text }, actor) }
    }
    const noteUnsent = (result: InputResult): InputResult => {
      if (!attachmentsLeft) return result
      const message = [result.message, 'Attachments go only with a message or a flow, so they were not sent.']
        .join(' ')
        .trim()
      return { ...result, message, attachments_unsent: true }
    }
    const shell = readShell(input.text)?.replaceAll('\r\n', '\n')
    if (shell) return noteUnsent(await this.#runShell(chatId, shell, actor, input.idempotency_key))
    const text = input.text.replace(DOUBLED_SLASH, '')
    const line = readSlash(text)
    if (!line) return send(text)

    const chat = await loadChat(this.deps.sql, chatId)
    if (chat.hidden) return send(text)
    const command = named(await this.#ownCommands(chat), line.name)
    if (text !== input.text) return send(command?.readInTurn ? ` ${text}` : text)
    const takeAttachments = (): string[] | undefined => {
      attachmentsLeft = false
      return input.attachment_ids
    }
    const call = { chat, actor, input, send, takeAttachments }
    if (!command) return this.#sendToAgent(line, call)
    const rest = argumentOf(line, command.takes)
    return this.#once(chatId, input.idempotency_key, () => command.run(rest, call).then(noteUnsent))
  }

  async #runShell(chatId: string, command: string, actor: Actor, key?: string): Promise<InputResult> {
    if (!chatRoutes.runCommand.input.safeParse({ command }).success)
      throw new TenutoError('invalid_request', 'That command is too long. Put it in a file, and run the file.')
    return { kind: 'task', task_id: await this.deps.tasks.runCommand(chatId, command, actor, key) }
  }

  async #sendToAgent({ name, typed, rest }: SlashLine, call: CommandCall): Promise<InputResult> {
    if (!PLAIN_NAME.test(name)) return call.send(call.input.text)
    const commands = await this.#agentCommands(call.chat, call.input.agent, { probe: true })
    const command = commands.find((each) => each.name === typed) ?? named(commands, name)
    if (command) return command.run(rest, call)
    const advice = `Check its spelling, or start with //${typed} to send it to the agent as it is.`
    throw new TenutoError('invalid_request', `There is no command /${typed}. ${advice}`)
  }

  async #ownCommands(chat: ChatRow): Promise<SlashCommand[]> {
    const single = this.#registered.filter((each) => typeof each !== 'function')
    const ofChat = await Promise.all(this.#registered.map((each) => (typeof each === 'function' ? each(chat) : [])))
    return [...single, ...ofChat.flat()]
  }

  /** Those of its session in this chat. Without one, `probe` may start the agent briefly to learn them. */
  async #agentCommands(chat: ChatRow, chosen?: string, { probe = false } = {}): Promise<SlashCommand[]> {
    const { sql, pool } = this.deps
    const agent = await pool
      .choose({
        agent: (isManager(chosen) ? chat.agent : null) ?? chosen ?? chat.agent ?? undefined,
        access: 'write',
        projectId: chat.project_id,
      })
      .catch((error: unknown) => {
        if (probe || !hasCode(error, 'agent_unavailable', 'unknown_agent')) throw error
      })
    if (!agent) return []
    const session = (await listAgentSessions(sql, pool, chat.id)).find((each) => each.agent === agent.name)
    const known = session?.commands.length ? session : undefined
    const { commands } = known ?? (probe ? await pool.describe(agent.name, chat.project_id) : agent)
    return commands.map((command) => ({
      ...command,
      source: 'agent',
      takes: '[text]',
      run: (rest, { send }) => send(`/${command.name} ${rest}`.trimEnd()),
    }))
  }

  /** A repeated key gives the first answer. The key is stored first, so that not even a crash lets a command run twice. */
  #once(chatId: string, key: string | undefined, run: () => Promise<InputResult>): Promise<InputResult> {
    if (key === undefined) return run()
    const id = `${chatId} ${key}`
    const running = this.#running.get(id) ?? this.#runKeyed(chatId, key, run).finally(() => this.#running.delete(id))
    this.#running.set(id, running)
    return running
  }

  async #runKeyed(chatId: string, key: string, run: () => Promise<InputResult>): Promise<InputResult> {
    const { sql } = this.deps
    const [first] = await sql<{ result: InputResult | null }[]>`
      select result from command_keys where chat_id = ${chatId} and key = ${key}`
    if (first?.result) return first.result
    if (first)
      throw new TenutoError('invalid_state', 'That command was cut short. See in the chat whether it was done.')
    await sql`insert into command_keys (chat_id, key) values (${chatId}, ${key})`
    const result = await run().catch(async (error: unknown) => {
      await sql`delete from command_keys where chat_id = ${chatId} and key = ${key}`
      throw error
    })
    await sql`update command_keys set result = ${JSON.stringify(result)}::text::json
      where chat_id = ${chatId} and key = ${key}`
    return result
  }
}

function named(commands: SlashCommand[], name: string): SlashCommand | undefined {
  return commands.find((command) => command.name.toLowerCase() === name.toLowerCase())
}
