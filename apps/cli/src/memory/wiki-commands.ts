import { type Command, Option } from 'commander'
import { addCommand, type Lazy } from '../action.ts'

const KINDS = ['entity', 'concept', 'project', 'reference', 'theme']

/** The wiki, and the folder that holds it and the entries as files. */
export function addWikiCommands(memory: Command, lazy: Lazy): void {
  addCommand(memory, 'wiki [title...]', "list the wiki's pages, or read or change one")
    .option('--edit', 'write it in your editor')
    .option('--create <text>', 'make it; as any text, `-` reads standard input')
    .option('--append <text>', 'add to its end')
    .option('--replace <text>', 'give it a new text; needs --seen')
    .option('--seen <version>', 'refuse if it is no longer at this version')
    .addOption(new Option('--kind <kind>', 'what it is about').choices(KINDS))
    .option('--rename <title>', 'rename it, and mend the links to it')
    .option('--merge-into <title>', 'move its text and links to that page')
    .option('--rebuild', 'write it again from what memory holds; your lines stay')
    .option('--lint', 'list dead links, stubs and orphans; exits 1 on a dead link')
    .option('--forget', 'delete that page for good')
    .option('-y, --yes', 'do not ask')
    .action(lazy(() => import('./wiki.ts'), 'wiki'))
  addCommand(memory, 'folder [path]', 'keep entries and the wiki in a folder that you edit, or show its state')
    .option('--off', 'stop using it; its files stay')
    .option('--refill', 'write a missing or emptied folder again')
    .option('--resolve <file>', 'settle that conflict; needs --keep')
    .addOption(new Option('--keep <side>', 'whose text stays').choices(['file', 'memory']))
    .action(lazy(() => import('./folder.ts'), 'folder'))
}
