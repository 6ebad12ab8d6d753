import { type Command, Option } from 'commander'
import { type Lazy, wholeNumber } from '../action.ts'

export function addGraphCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./facts.ts')> => import('./facts.ts')
  const facts = memory.command('facts').description('read and change the knowledge graph')
  facts
    .command('list [entity]', { isDefault: true })
    .description('list the facts that hold')
    .option('--as-of <date>', 'those that held then, as 2026-03-01')
    .option('--timeline', 'those of all times, oldest first')
    .option('--depth <steps>', "from 2, the entity's neighbours too", wholeNumber(1, 4), 1)
    .action(lazy(load, 'list'))
  facts
    .command('add <subject> <predicate> <object>')
    .description('state a fact')
    .option('--from <date>', 'since when; default: now')
    .option('--to <date>', 'until when, for a temporary fact')
    .action(lazy(load, 'add'))
  facts
    .command('end <fact>')
    .description('say that a fact stopped being true')
    .option('--at <date>', 'default: now')
    .action(lazy(load, 'end'))
  facts
    .command('forget <fact>')
    .description('delete a fact for good')
    .option('-y, --yes', 'do not ask')
    .action(lazy(load, 'forget'))
  memory.command('graph [entity]').description('draw the facts as a tree').action(lazy(load, 'graph'))
}

export function addPageCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./pages.ts')> => import('./pages.ts')
  memory
    .command('journal')
    .description("read this project's journal, the latest first")
    .addOption(new Option('--level <level>', 'only that level').choices(['day', 'diary', 'week', 'month', 'lessons']))
    .option('-n, --limit <count>', 'how many pages', wholeNumber(1, 500), 5)
    .action(lazy(load, 'journal'))
  memory.command('diary [text...]').description('add a note to the journal').action(lazy(load, 'diary'))
  memory
    .command('wiki [title...]')
    .description("list the wiki's pages, or read one")
    .option('--forget', 'delete that page for good')
    .option('-y, --yes', 'do not ask')
    .action(lazy(load, 'wiki'))
}

export function addDreamCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./dreams.ts')> => import('./dreams.ts')
  memory
    .command('dream')
    .description('consolidate memory now, if the gates allow, and wait for the end')
    .option('--force', 'skip the gates of time, sessions and signal')
    .option('--dry-run', 'show what it would change')
    .action(lazy(load, 'run'))
  const dreams = memory.command('dreams').description('see and revert what dreams did')
  dreams
    .command('list', { isDefault: true })
    .description('show the gates, what is flagged, and the latest dreams')
    .action(lazy(load, 'list'))
  dreams.command('show <dream>').description("read a dream's diary and its changes").action(lazy(load, 'show'))
  dreams.command('revert <dream>').description('take back all that a dream changed').action(lazy(load, 'revert'))
  dreams
    .command('clear <flag>')
    .description('dismiss a contradiction, or lift a quarantine')
    .action(lazy(load, 'clear'))
}

export function addWorkspaceCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./workspace.ts')> => import('./workspace.ts')
  memory
    .command('init')
    .description('write a template for each workspace file that is missing')
    .option('--bootstrap', 'also BOOTSTRAP.md, so that the next chat fills in USER.md')
    .action(lazy(load, 'init'))
  memory.command('files').description('list the workspace files that agents get here').action(lazy(load, 'files'))
  memory
    .command('pin <chat> [text...]')
    .description('pin a note for every agent in a chat; with no text, list its notes')
    .action(lazy(load, 'pin'))
  memory.command('unpin <chat> <note>').description('remove a pinned note').action(lazy(load, 'unpin'))
}
