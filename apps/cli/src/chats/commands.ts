import type { ChatOutcome } from '@tenuto/contracts'
import type { Command } from 'commander'
import { addCommand, type Lazy, oneOf } from '../action.ts'

const OUTCOMES: ChatOutcome[] = ['asked', 'staged', 'conflicting', 'applied', 'committed', 'pull_request', 'merged']

export function addChatCommands(program: Command, lazy: Lazy): void {
  addCommand(program, 'inbox', 'list what needs you, in every project').action(
    lazy(() => import('./inbox.ts'), 'inbox'),
  )
  const kept = (): Promise<typeof import('./artifacts.ts')> => import('./artifacts.ts')
  const artifacts = addCommand(program, 'artifacts', "list, save or delete agents' charts, tables and reports")
  addCommand(artifacts, 'list [chat]', "list a chat's", { isDefault: true }).action(lazy(kept, 'list'))
  addCommand(artifacts, 'save <id>', 'write one as HTML, or a table as CSV')
    .option('--format <format>', 'html or csv', oneOf('html', 'csv'))
    .option('-o, --output <file>', 'save to a file')
    .option('--force', 'replace that file')
    .action(lazy(kept, 'save'))
  addCommand(artifacts, 'delete <id>', 'delete one').option('-y, --yes', 'do not ask').action(lazy(kept, 'remove'))
  const chats = addCommand(program, 'chats', 'list, search, rename, export, archive or delete chats')
  const manage = (): Promise<typeof import('./manage.ts')> => import('./manage.ts')
  const history = (): Promise<typeof import('./history.ts')> => import('./history.ts')
  const filtered = (command: Command): Command =>
    command
      .option('--all', 'of every project')
      .option('--archived', 'the archived ones')
      .option('--outcome <outcome>', `only these: ${OUTCOMES.join(', ')}`, oneOf(...OUTCOMES))
  filtered(addCommand(chats, 'list', "list this project's chats", { isDefault: true })).action(lazy(manage, 'list'))
  filtered(addCommand(chats, 'search <words...>', 'find chats by their titles and messages')).action(
    lazy(manage, 'search'),
  )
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
  addCommand(chats, 'attachments [chat]', "list a chat's attachments").action(lazy(kept, 'listUploads'))
  addCommand(chats, 'delete-attachment <id>', "delete an attachment's content")
    .option('-y, --yes', 'do not ask')
    .action(lazy(kept, 'removeUpload'))
  addCommand(chats, 'stop <chat>', 'stop its turn or checks, and withdraw queued messages').action(lazy(manage, 'stop'))
  addCommand(chats, 'rename <chat> <title...>', 'change the title').action(lazy(manage, 'rename'))
  addCommand(chats, 'export [chat]', 'write the whole chat as Markdown or JSON')
    .option('--format <format>', 'markdown or json', oneOf('markdown', 'json'))
    .option('-o, --output <file>', 'save to a file')
    .option('--force', 'replace that file')
    .action(lazy(manage, 'exportChat'))
  addCommand(chats, 'archive [chats...]', 'put chats away and free their worktrees')
    .option('--outcome <outcome>', "all of this project's with that outcome", oneOf(...OUTCOMES))
    .option('--force', 'even with unapplied changes, which are kept')
    .action(lazy(manage, 'archive'))
  addCommand(chats, 'unarchive <chat>', 'bring a chat back').action(lazy(manage, 'unarchive'))
  addCommand(chats, 'delete <chat>', 'delete a chat for good')
    .option('--force', 'even with unapplied changes')
    .option('-y, --yes', 'do not ask')
    .action(lazy(manage, 'remove'))
}
