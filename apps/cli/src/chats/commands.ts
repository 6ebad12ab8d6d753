import type { Command } from 'commander'
import { type Lazy, oneOf } from '../action.ts'

export function addChatCommands(program: Command, lazy: Lazy): void {
  const chats = program.command('chats').description('list, search, rename, export, archive or delete chats')
  const manage = (): Promise<typeof import('./manage.ts')> => import('./manage.ts')
  const history = (): Promise<typeof import('./history.ts')> => import('./history.ts')
  const filtered = (command: Command): Command =>
    command.option('--all', 'of every project').option('--archived', 'the archived ones')
  filtered(chats.command('list', { isDefault: true }).description("list this project's chats")).action(
    lazy(manage, 'list'),
  )
  filtered(chats.command('search <words...>').description('find chats by title')).action(lazy(manage, 'search'))
  chats.command('show [chat]').description('print the transcript').action(lazy(history, 'show'))
  chats.command('turns [chat]').description('list the turns by number').action(lazy(history, 'turns'))
  chats
    .command('handoff [chat]')
    .description('show what the agent was told before a message')
    .option('-t, --turn <turn>', 'the turn', 'last')
    .action(lazy(manage, 'handoff'))
  chats
    .command('tool-call <id>')
    .description('print all of a tool call that a long reply holds only in part')
    .action(lazy(history, 'toolCall'))
  chats.command('stop <chat>').description('stop its turn and withdraw queued messages').action(lazy(manage, 'stop'))
  chats.command('rename <chat> <title...>').description('change the title').action(lazy(manage, 'rename'))
  chats
    .command('export [chat]')
    .description('write the whole chat as Markdown or JSON')
    .option('--format <format>', 'markdown or json', oneOf('markdown', 'json'))
    .option('-o, --output <file>', 'save to a file')
    .option('--force', 'replace that file')
    .action(lazy(manage, 'exportChat'))
  chats
    .command('archive <chat>')
    .description('put a chat away and free its worktree')
    .option('--force', 'even with unapplied changes, which are kept')
    .action(lazy(manage, 'archive'))
  chats.command('unarchive <chat>').description('bring a chat back').action(lazy(manage, 'unarchive'))
  chats
    .command('delete <chat>')
    .description('delete a chat for good')
    .option('--force', 'even with unapplied changes')
    .option('-y, --yes', 'do not ask')
    .action(lazy(manage, 'remove'))
}
