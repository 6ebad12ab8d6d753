import { type Command, InvalidArgumentError, Option } from 'commander'
import { type Lazy, repeated, wholeNumber } from '../action.ts'
import { addDreamCommands, addGraphCommands, addPageCommands, addWorkspaceCommands } from './dream-commands.ts'

const SCOPES = ['global', 'project', 'agent']
const TYPES = ['user', 'feedback', 'project', 'reference']

export function addMemoryCommands(program: Command, lazy: Lazy): void {
  const memory = program.command('memory').description('see, search and correct what agents remember')
  addEntryCommands(memory, lazy)
  addRecallCommands(memory, lazy)
  addGraphCommands(memory, lazy)
  addPageCommands(memory, lazy)
  addDreamCommands(memory, lazy)
  addWorkspaceCommands(memory, lazy)
  addUpkeepCommands(memory, lazy)
}

function addEntryCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./entries.ts')> => import('./entries.ts')
  memory
    .command('list', { isDefault: true })
    .description("list this project's entries and the global ones")
    .addOption(new Option('--scope <scope>', 'only that scope').choices(SCOPES))
    .addOption(new Option('--type <type>', 'only that type').choices(TYPES))
    .addOption(
      new Option('--status <status>', 'default: active and pending').choices([
        'active',
        'pending',
        'superseded',
        'archived',
      ]),
    )
    .option('--topic <topic>', 'only that topic')
    .option('--all', 'of every project')
    .action(lazy(load, 'list'))
  memory
    .command('show <entry>')
    .description('show an entry, by its name or the start of its id')
    .action(lazy(load, 'show'))
  withPlace(withFields(memory.command('write <name> [text...]')))
    .description('remember something; the same type and name updates it')
    .addOption(new Option('--scope <scope>', 'default: project, or with --agent, agent').choices(SCOPES))
    .option('--supersedes <entry>', 'an entry that this one outdates')
    .action(lazy(load, 'write'))
  withFields(memory.command('edit <entry> [text...]'))
    .description('change an entry; `-` reads its new text from standard input')
    .option('--name <name>', 'rename it')
    .action(lazy(load, 'edit'))
  withPlace(memory.command('promote <entry>'))
    .description('move an entry to another scope')
    .addOption(new Option('--scope <scope>', 'default: global, or with --agent, agent').choices(SCOPES))
    .action(lazy(load, 'promote'))
  memory
    .command('approve <entry>')
    .description('put a pending, archived or superseded entry in use')
    .action(lazy(load, 'approve'))
  memory
    .command('forget <entry>')
    .description('delete an entry and its history for good')
    .option('-y, --yes', 'do not ask')
    .action(lazy(load, 'forget'))
}

function addRecallCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./recall.ts')> => import('./recall.ts')
  memory
    .command('search <words...>')
    .description('search entries, chats, summaries, reports, the journal and the wiki')
    .option('--source <source>', 'memory, message, summary, report, journal or wiki; may be repeated', repeated)
    .option('--agent <agent>', 'only what that agent said or wrote')
    .option('--topic <topic>', 'only entries of that topic')
    .option('--since <date>', 'from that day, as 2026-03-01')
    .option('--until <date>', 'up to and including that day')
    .option('--all', 'in every project')
    .option('--explain', 'show how each score came about')
    .option('-n, --limit <count>', 'how many', wholeNumber(1, 500), 10)
    .action(lazy(load, 'search'))
  memory
    .command('expand <id>')
    .description("show a result's sources, or the messages around it")
    .action(lazy(load, 'expand'))
  memory
    .command('trace [chat]')
    .description('show what the latest turn was given from memory, and why')
    .option('-n, --limit <count>', 'how many turns', wholeNumber(1, 500), 1)
    .action(lazy(load, 'trace'))
}

function addUpkeepCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./upkeep.ts')> => import('./upkeep.ts')
  const files = (): Promise<typeof import('./files.ts')> => import('./files.ts')
  memory
    .command('decisions [entry]')
    .description('list what was added, changed and refused')
    .option('-n, --limit <count>', 'how many', wholeNumber(1, 500), 20)
    .action(lazy(load, 'decisions'))
  memory.command('revert <decision>').description('restore what a decision replaced').action(lazy(load, 'revert'))
  memory
    .command('health')
    .description('count entries and the index, and list failed extractions')
    .action(lazy(load, 'health'))
  memory.command('replay').description('try failed extractions again').action(lazy(load, 'replay'))
  memory
    .command('reindex')
    .description('build the search index again')
    .option('--all', 'for every project')
    .action(lazy(load, 'reindex'))
  memory
    .command('export <folder>')
    .description('write the entries, facts, wiki, journal and dreams as Markdown files')
    .option('--force', 'write into a folder that is not empty')
    .action(lazy(files, 'exportFolder'))
  memory
    .command('import <path>')
    .description('remember a folder of Markdown files or one file; a .json file is a transcript')
    .action(lazy(files, 'importPath'))
}

function withFields(command: Command): Command {
  return command
    .addOption(new Option('--type <type>', 'what it is about').choices(TYPES))
    .option('--description <line>', 'stands for a long entry in the index')
    .option('--topic <topic>', 'to filter by')
    .option('--importance <share>', 'from 0 to 1; from 0.7 every session starts with it', share)
}

function withPlace(command: Command): Command {
  return command
    .option('--agent <agent>', 'for that agent alone')
    .option('--all-projects', 'with --agent: in every project')
}

function share(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0 && Number(text) <= 1) return Number(text)
  throw new InvalidArgumentError('Expected a number from 0 to 1.')
}
