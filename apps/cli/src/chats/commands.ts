import type { Command } from 'commander'
import { addCommand, type Lazy, oneOf } from '../action.ts'

export function addChatCommands(program: Command, lazy: Lazy): void {
  const chats = addCommand(program, 'chats', 'list, search, rename, export, archive or delete chats')
  const manage = (): Promise<typeof import('./manage.ts')> => import('./manage.ts')
  const history = (): Promise<typeof import('./history.ts')> => import('./history.ts')
  const filtered = (command: Command): Command =>
    command.option('--all', 'of every project').option('--archived', 'the archived ones')
  filtered(addCommand(chats, 'list', "list this project's chats", { isDefault: true })).action(lazy(manage, 'list'))
  filtered(addCommand(chats, 'search <words...>', 'find chats by title')).action(lazy(manage, 'search'))
  addCommand(chats, 'show [chat]', 'print the transcript').action(lazy(history, 'show'))
  addCommand(chats, 'turns [chat]', 'list the turns by number').action(lazy(history, 'turns'))
  addCommand(chats, 'handoff [chat]', 'show what the agent was told before a message')
    .option('-t, --turn <turn>', 'the turn', 'last')
    .action(lazy(manage, 'handoff'))
  addCommand(chats, 'tool-call <id>', 'print all of a tool call that a long reply holds only in part').action(
    lazy(history, 'toolCall'),
  )
  addCommand(chats, 'attachment <id>', 'write a file that was attached to a message, or that an agent sent')
    .option('-o, --output <file>', 'save to a file')
    .option('--force', 'replace that file')
    .action(lazy(history, 'attachment'))
  addCommand(chats, 'stop <chat>', 'stop its turn or checks, and withdraw queued messages').action(lazy(manage, 'stop'))
  addCommand(chats, 'rename <chat> <title...>', 'change the title').action(lazy(manage, 'rename'))
  addCommand(chats, 'export [chat]', 'write the whole chat as Markdown or JSON')
    .option('--format <format>', 'markdown or json', oneOf('markdown', 'json'))
    .option('-o, --output <file>', 'save to a file')
    .option('--force', 'replace that file')
    .action(lazy(manage, 'exportChat'))
  addCommand(chats, 'archive <chat>', 'put a chat away and free its worktree')
    .option('--force', 'even with unapplied changes, which are kept')
    .action(lazy(manage, 'archive'))
  addCommand(chats, 'unarchive <chat>', 'bring a chat back').action(lazy(manage, 'unarchive'))
  addCommand(chats, 'delete <chat>', 'delete a chat for good')
    .option('--force', 'even with unapplied changes')
    .option('-y, --yes', 'do not ask')
    .action(lazy(manage, 'remove'))
}
