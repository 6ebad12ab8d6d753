import { type Choice, isManager, type Permissions, TenutoError, withManager } from '@tenuto/contracts'
import { traitsOf, warnOf } from '../agents/agents.ts'
import { show, turns } from '../chats/history.ts'
import { readAttachment } from '../chats/start.ts'
import { everyItem } from '../connection/pages.ts'
import { findChat, titleOf } from '../lookup/chat.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, note } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { canAsk, choose, type Option } from '../terminal/prompts.ts'
import { ago, shortId } from '../terminal/words.ts'
import type { Session } from './session.ts'
import { startingAgent } from './starting-agent.ts'

interface SlashCommand {
  takes?: string
  help: string
  run(session: Session, rest: string): Promise<unknown>
}

const PERMISSIONS: Option<Permissions>[] = [
  { value: 'edits', label: 'edits', hint: 'reads and edits in the worktree need no asking' },
  { value: 'ask', label: 'ask', hint: 'ask for everything' },
  { value: 'all', label: 'all', hint: 'never ask' },
]

/** The commands that need the terminal, or change what this session sends. The rest are the daemon's or the command line's. */
export const slashCommands: Record<string, SlashCommand> = {
  agent: { takes: '[name]', help: 'switch agent; it is told what it missed', run: switchAgent },
  model: { takes: '[id]', help: 'switch model', run: (session, rest) => switchSetting(session, 'model', rest) },
  mode: {
    takes: '[id]',
    help: "switch to one of the agent's modes",
    run: (session, rest) => switchSetting(session, 'mode', rest),
  },
  permissions: { takes: '[level]', help: 'choose what needs no asking: edits, ask or all', run: setPermissions },
  attach: { takes: '<file>', help: 'send a file with the next message', run: attach },
  history: { help: 'print the whole chat', run: ({ invocation }) => show(invocation, undefined) },
  turns: { help: 'list the turns by number', run: ({ invocation }) => turns(invocation, undefined) },
  new: { help: 'start another chat', run: startAnother },
  chat: { takes: '[chat]', help: 'go to another chat', run: goToChat },
}

async function switchAgent(session: Session, typed: string): Promise<void> {
  const { project_id } = session.chat
  const agents = withManager(await everyItem((page) => session.api.listAgents({ ...page, project_id }))).filter(
    ({ available }) => available,
  )
  const options = agents.map((agent) => ({ value: agent.name, label: agent.name, hint: traitsOf(agent) }))
  const name = await pick(session, 'agent', typed, options)
  const agent = agents.find((candidate) => candidate.name === name)
  if (!agent) return
  if (agent.name !== session.agent.name) Object.assign(session, { agent, model: undefined, mode: undefined })
  confirmChoice(`The next message goes to ${agent.name}.`)
  warnOf(agent)
}

async function switchSetting(session: Session, setting: 'model' | 'mode', typed: string): Promise<void> {
  if (isManager(session.agent.name) && session.agent.models.length === 0)
    throw new TenutoError('invalid_state', `A ${setting} belongs to one agent. Choose that with /agent first.`)
  const agent = await session.api.getAgent({ name: session.agent.name, project_id: session.chat.project_id })
  const choices: Choice[] = setting === 'model' ? agent.models : agent.modes
  if (choices.length === 0)
    throw new TenutoError('invalid_state', agent.warning ?? `${agent.name} offers no choice of ${setting}.`)
  const options = choices.map(({ id, name, description }) => ({ value: id, label: name, hint: description ?? id }))
  const id = await pick(session, setting, typed, options)
  if (id === null) return
  session[setting] = id
  confirmChoice(`The ${setting} is now ${id}.`)
}

async function setPermissions(session: Session, typed: string): Promise<void> {
  const permissions = await pick(session, 'level', typed, PERMISSIONS)
  if (permissions === null) return
  session.chat = await session.api.updateChat({ id: session.chat.id, permissions })
  confirmChoice(`Permissions: ${PERMISSIONS.find(({ value }) => value === permissions)?.hint}.`)
}

async function attach(session: Session, typed: string): Promise<void> {
  // A terminal quotes or escapes the path of a file that is dropped on it.
  const file = await readAttachment(/^(['"])(.*)\1$/.exec(typed)?.[2] ?? typed.replaceAll('\\ ', ' '))
  session.attachments.push(file)
  confirmChoice(`${file.name} goes with the next message.`)
}

async function startAnother(session: Session): Promise<void> {
  const { project_id, permissions, access, folder } = session.chat
  const chat = await session.api.createChat({ project_id, permissions, access, folder: folder ?? undefined })
  await session.leave()
  await session.enter(chat, true)
}

async function goToChat(session: Session, typed: string): Promise<void> {
  const { items } = await session.api.listChats({ project_id: session.chat.project_id })
  const options = items.map((chat) => ({
    value: chat.id,
    label: `${shortId(chat.id)}  ${titleOf(chat)}`,
    hint: ago(chat.updated_at),
  }))
  const id = typed || (await pick(session, 'chat', '', options))
  const chat = id && (await findChat(session.api, id))
  if (!chat || chat.id === session.chat.id) return
  // With no model named, the daemon keeps the chat's own.
  const agent = await startingAgent(session.api, undefined, chat)
  await session.leave()
  Object.assign(session, { agent, model: undefined, mode: undefined })
  await session.enter(chat, false)
}

/** The option that was typed, in any letter case, or else one from a list. */
async function pick<Value extends string>(
  session: Session,
  noun: string,
  typed: string,
  options: Option<Value>[],
): Promise<Value | null> {
  if (!typed && canAsk(session.invocation)) return choose(`Which ${noun}?`, options)
  const wanted = typed.toLowerCase()
  const match =
    options.find(({ value }) => value === typed) ??
    options.find(({ value, label }) => [value, label].some((text) => text.toLowerCase() === wanted))
  if (match) return match.value
  const known = options.slice(0, 30).map(({ value }) => value)
  throw new UsageError(`${typed ? `There is no ${noun} "${typed}" here. ` : ''}Choose one of: ${known.join(', ')}.`)
}

function confirmChoice(text: string): void {
  note(color.dim(printableLine(text)))
}
