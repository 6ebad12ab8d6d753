import { argumentOf, type Chat, readSlash } from '@tenuto/contracts'
import type { Pane } from '../../layout/panes.tsx'
import { startChat } from '../../layout/start-chat.ts'
import { archiveChat, forkChat, launchFlow, renameChat, reviewChanges } from '../chat-actions.tsx'

interface PageCommand {
  name: string
  description: string
  /** With text after it, the command is the daemon's. */
  onlyAlone?: boolean
  run(chat: Chat, pane: Pane): unknown
}

/** The commands that open a page or a dialog. They come before the daemon's of the same name. */
export const PAGE_COMMANDS: PageCommand[] = [
  { name: 'flow', description: 'Launch a flow by name, or open the launcher', onlyAlone: true, run: launchFlow },
  { name: 'diff', description: 'Review the changes', run: reviewChanges },
  { name: 'apply', description: 'Review the changes, to apply them', run: reviewChanges },
  { name: 'new', description: 'Start a new chat', run: (chat) => startChat(chat.project_id) },
  { name: 'fork', description: 'Fork this chat', run: (chat, pane) => forkChat(pane, chat.id) },
  { name: 'rename', description: 'Rename this chat', onlyAlone: true, run: renameChat },
  { name: 'archive', description: 'Archive this chat', run: archiveChat },
]

/** False if `text` is for the daemon. If it rejects, the text stays in the box. */
export async function runPageCommand(text: string, chat: Chat, pane: Pane): Promise<boolean> {
  const slash = readSlash(text)
  const command = PAGE_COMMANDS.find(({ name }) => name === slash?.name)
  if (!slash || !command || (command.onlyAlone && slash.rest)) return false
  argumentOf(slash)
  await command.run(chat, pane)
  return true
}
