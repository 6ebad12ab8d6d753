import { type Command, InvalidArgumentError, Option } from 'commander'
import { addCommand, type Lazy, repeated, wholeNumber } from '../action.ts'
import { addMemoCommands } from './memo-commands.ts'
import { addWikiCommands } from './wiki-commands.ts'

const SCOPES = ['global', 'project', 'agent']
const STATUSES = ['active', 'pending', 'superseded', 'archived']
const TYPES = ['user', 'feedback', 'project', 'reference']

export function addMemoryCommands(program: Command, lazy: Lazy): void {
  const memory = addCommand(program, 'memory', 'see, search and correct what agents remember')
  addEntryCommands(memory, lazy)
  addRecallCommands(memory, lazy)
  addGraphCommands(memory, lazy)
  addPageCommands(memory, lazy)
  addDreamCommands(memory, lazy)
  addWorkspaceCommands(memory, lazy)
  addMemoCommands(memory, lazy)
  addUpkeepCommands(memory, lazy)
}

function addEntryCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./entries.ts')> => import('./entries.ts')
  addCommand(memory, 'list', "list this project's entries and the global ones", { isDefault: true })
    .addOption(new Option('--scope <scope>', 'only that scope').choices(SCOPES))
    .addOption(new Option('--type <type>', 'only that type').choices(TYPES))
    .addOption(new Option('--status <status>', 'default: active and pending').choices(STATUSES))
    .option('--topic <topic>', 'only that topic')
    .option('--all', 'of every project')
    .action(lazy(load, 'list'))
  addCommand(memory, 'show <entry>', 'show an entry, by its name or the start of its id').action(lazy(load, 'show'))
  withPlace(withFields(memory.command('write <name> [text...]')))
    .description('remember something; the same type and name updates it')
    .addOption(new Option('--scope <scope>', 'default: project, or with --agent, agent').choices(SCOPES))
    .option('--supersedes <entry>', 'an entry that this one outdates')
    .action(lazy(load, 'write'))
  withFields(memory.command('edit <entry> [text...]'))
    .description('change an entry; `-` reads its new text from standard input')
    .option('--name <name>', 'rename it')
    .action(lazy(load, 'edit'))
  withPlace(addCommand(memory, 'promote <entry>', 'move an entry to another scope'))
    .addOption(new Option('--scope <scope>', 'default: global, or with --agent, agent').choices(SCOPES))
    .action(lazy(load, 'promote'))
  addCommand(memory, 'approve <entry>', 'put a pending, archived or superseded entry in use').action(
    lazy(load, 'approve'),
  )
  addCommand(memory, 'forget <entry>', 'delete an entry and its history for good')
    .option('-y, --yes', 'do not ask')
    .action(lazy(load, 'forget'))
}

function addRecallCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./recall.ts')> => import('./recall.ts')
  addCommand(memory, 'search <words...>', 'search entries, chats, summaries, reports, the journal and the wiki')
    .option('--source <source>', 'memory, message, summary, report, journal or wiki; may be repeated', repeated)
    .option('--agent <agent>', 'only what that agent said or wrote')
    .option('--topic <topic>', 'only entries of that topic')
    .option('--entity <name>', 'only what names that person or thing')
    .option('--regex', "match a regular expression, in tools' arguments too")
    .option('--answer', "have memory's model answer from the results")
    .option('--since <date>', 'from that day, as 2026-03-01')
    .option('--until <date>', 'up to and including that day')
    .option('--all', 'in every project')
    .option('--explain', 'show how each score came about')
    .option('-n, --limit <count>', 'how many', wholeNumber(1, 500), 10)
    .action(lazy(load, 'search'))
  addCommand(memory, 'expand <id>', "show a result's sources, or the messages around it").action(lazy(load, 'expand'))
  addCommand(memory, 'trace [chat]', 'show what the latest turn was given from memory, and why')
    .option('-n, --limit <count>', 'how many turns', wholeNumber(1, 500), 1)
    .action(lazy(load, 'trace'))
}

function addUpkeepCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./upkeep.ts')> => import('./upkeep.ts')
  const files = (): Promise<typeof import('./files.ts')> => import('./files.ts')
  addCommand(memory, 'decisions [entry]', 'list what was added, changed and refused')
    .option('-n, --limit <count>', 'how many', wholeNumber(1, 500), 20)
    .action(lazy(load, 'decisions'))
  addCommand(memory, 'revert <decision>', 'restore what a decision replaced').action(lazy(load, 'revert'))
  addCommand(memory, 'health', 'count entries and the index, and list failed extractions').action(lazy(load, 'health'))
  addCommand(memory, 'replay', 'try failed extractions again').action(lazy(load, 'replay'))
  addCommand(memory, 'reindex', 'build the search index again')
    .option('--all', 'for every project')
    .action(lazy(load, 'reindex'))
  addCommand(memory, 'reset', "back up the home, then empty this project's memory")
    .option('--all', 'of every project, and the global entries')
    .option('-y, --yes', 'do not ask')
    .action(lazy(load, 'reset'))
  const embeddings = addCommand(memory, 'embeddings', 'set up search by meaning')
  addCommand(embeddings, 'install', 'fetch a local model and its runtime, and turn them on').action(
    lazy(() => import('./embeddings.ts'), 'install'),
  )
  addCommand(memory, 'export <folder>', 'write the entries, facts, wiki, journal and dreams as Markdown files')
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

function addGraphCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./facts.ts')> => import('./facts.ts')
  const facts = addCommand(memory, 'facts', 'read and change the knowledge graph')
  addCommand(facts, 'list [entity]', 'list the facts that hold', { isDefault: true })
    .option('--as-of <date>', 'those that held then, as 2026-03-01')
    .option('--timeline', 'those of all times, oldest first')
    .option('--depth <steps>', "from 2, the entity's neighbours too", wholeNumber(1, 4), 1)
    .action(lazy(load, 'list'))
  addCommand(facts, 'add <subject> <predicate> <object>', 'state a fact')
    .option('--from <date>', 'since when; default: now')
    .option('--to <date>', 'until when, for a temporary fact')
    .action(lazy(load, 'add'))
  addCommand(facts, 'end <fact>', 'say that a fact stopped being true')
    .option('--at <date>', 'default: now')
    .action(lazy(load, 'end'))
  addCommand(facts, 'replace <fact> <object>', 'end a fact and state its next value').action(lazy(load, 'replace'))
  addCommand(facts, 'forget <fact>', 'delete a fact for good')
    .option('-y, --yes', 'do not ask')
    .action(lazy(load, 'forget'))
  addCommand(memory, 'graph [entity]', 'draw the facts as a tree').action(lazy(load, 'graph'))
}

function addPageCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./pages.ts')> => import('./pages.ts')
  addCommand(memory, 'journal', "read this project's journal, the latest first")
    .addOption(
      new Option('--level <level>', 'only that level').choices(['day', 'diary', 'week', 'month', 'lessons', 'note']),
    )
    .option('-n, --limit <count>', 'how many pages', wholeNumber(1, 500), 5)
    .action(lazy(load, 'journal'))
  addCommand(memory, 'diary [text...]', 'add a note to the journal').action(lazy(load, 'diary'))
  addWikiCommands(memory, lazy)
}

function addDreamCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./dreams.ts')> => import('./dreams.ts')
  addCommand(memory, 'dream', 'consolidate memory now, if the gates allow, and wait for the end')
    .option('--force', 'skip the gates of time, sessions and signal')
    .option('--dry-run', 'show what it would change')
    .action(lazy(load, 'run'))
  const dreams = addCommand(memory, 'dreams', 'see and revert what dreams did')
  addCommand(dreams, 'list', 'show the gates, what is flagged, and the latest dreams', { isDefault: true }).action(
    lazy(load, 'list'),
  )
  addCommand(dreams, 'show <dream>', "read a dream's diary and its changes").action(lazy(load, 'show'))
  addCommand(dreams, 'revert <dream>', 'take back all that a dream changed').action(lazy(load, 'revert'))
  addCommand(dreams, 'clear <flag>', 'dismiss a contradiction, or lift a quarantine').action(lazy(load, 'clear'))
}

function addWorkspaceCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./workspace.ts')> => import('./workspace.ts')
  addCommand(memory, 'init', 'write a template for each workspace file that is missing')
    .option('--bootstrap', 'also BOOTSTRAP.md, so that the next chat fills in USER.md')
    .action(lazy(load, 'init'))
  addCommand(memory, 'files', 'list the workspace files that agents get here').action(lazy(load, 'files'))
  memory
    .command('pin <chat> [text...]')
    .description('pin a note for every agent in a chat; with no text, list its notes')
    .action(lazy(load, 'pin'))
  addCommand(memory, 'unpin <chat> <note>', 'remove a pinned note').action(lazy(load, 'unpin'))
}
