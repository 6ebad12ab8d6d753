import type { Chat } from '@tenuto/contracts'
import type { ChangeDraft } from '../../agents/draft.ts'
import type { NextTurn } from '../../agents/next-turn.ts'
import { ALL, api } from '../../daemon/api.ts'
import { openLauncher, startRun } from '../../flows/launch.tsx'
import type { Pane } from '../../layout/panes.tsx'
import { startChat } from '../../layout/start-chat.ts'
import { archiveChat, renameChat } from '../chat-actions.ts'
import { forkChat } from '../turn-actions.tsx'

export interface SlashContext {
  chat: Chat
  pane: Pane
  next: NextTurn
  change: ChangeDraft
}

interface SlashCommand {
  name: string
  description: string
  /** `rest` is what follows the name. If it rejects, the text stays in the box. */
  run(context: SlashContext, rest: string): unknown
}

/** Tenuto's own commands. They come before a flow or an agent's command of the same name. */
export const SLASH_COMMANDS: SlashCommand[] = [
  { name: 'flow', description: 'Launch a flow by name, or open the launcher', run: flow },
  { name: 'diff', description: 'Review the changes', run: review },
  { name: 'apply', description: 'Review the changes, to apply them', run: review },
  { name: 'agent', description: 'Switch to the named agent', run: switchAgent },
  { name: 'model', description: 'Switch to the named model', run: switchModel },
  { name: 'remember', description: 'Save it for every agent in this project', run: remember },
  { name: 'new', description: 'Start a new chat', run: ({ chat }) => startChat(chat.project_id) },
  { name: 'fork', description: 'Fork this chat', run: ({ chat, pane }) => forkChat(pane, chat.id) },
  { name: 'rename', description: 'Rename this chat', run: rename },
  { name: 'archive', description: 'Archive this chat', run: ({ chat, pane }) => archiveChat(chat, pane) },
]

/** Runs `text` if it is one of Tenuto's commands or a flow, and gives whether it was. The rest is for the agent. */
export async function runSlash(context: SlashContext, text: string): Promise<boolean> {
  if (!text.startsWith('/')) return false
  const [name, rest] = firstWord(text.slice(1))
  const command = SLASH_COMMANDS.find((each) => each.name === name)
  if (command) {
    await command.run(context, rest)
    return true
  }
  const { items, problems } = await api.listFlows({ project_id: context.chat.project_id, ...ALL })
  const isBroken = problems.some(({ file }) => file.replace(/\.ya?ml$/i, '').endsWith(`/${name}`))
  const isFlow = isBroken || items.some((each) => each.name === name)
  if (isFlow) await flow(context, text.slice(1))
  return isFlow
}

function firstWord(text: string): [string, string] {
  const [word = ''] = text.split(/\s/, 1)
  return [word, text.slice(word.length).trim()]
}

async function flow({ chat, pane, next }: SlashContext, text: string): Promise<void> {
  const [flow_name, question] = firstWord(text)
  const origin = { pane, projectId: chat.project_id, chat }
  if (!flow_name) openLauncher(origin)
  else await startRun(origin, { flow_name, input: { question }, agent: next.choice.agent, model: next.choice.model })
}

function review({ chat, pane }: SlashContext): void {
  pane.goBeside(`/chats/${chat.id}/changes`)
}

function remember({ chat, next }: SlashContext, text: string): unknown {
  if (!text) throw new Error('Write what to remember after /remember.')
  return api.sendMessage({ id: chat.id, text: `/remember ${text}`, agent: next.choice.agent })
}

function rename({ chat }: SlashContext, title: string): unknown {
  return title ? api.updateChat({ id: chat.id, title }) : renameChat(chat)
}

async function switchAgent({ change, chat }: SlashContext, agent: string): Promise<void> {
  const names = (await api.listAgents({ ...ALL, project_id: chat.project_id })).items
    .filter((each) => each.available)
    .map((each) => each.name)
  if (!names.includes(agent)) throw new Error(`Name an installed agent: ${names.join(', ') || 'there is none yet'}.`)
  change({ agent, model: undefined, mode: undefined })
}

function switchModel({ change, next }: SlashContext, model: string): void {
  const ids = next.offer?.models.map((each) => each.id) ?? []
  const unknown = ids.length > 0 && !ids.includes(model)
  if (!model || unknown) throw new Error('Name one of the models in the list under the message box.')
  change({ model })
}
