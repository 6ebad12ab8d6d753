import type { Command } from 'commander'
import { addCommand, type Lazy, oneOf, repeated, wholeNumber } from '../action.ts'

export function addDelegationCommands(program: Command, lazy: Lazy): void {
  addCommand(program, 'subagents [chat]', "list the sub-agents of a chat's turns").action(
    lazy(() => import('../chats/history.ts'), 'subagents'),
  )

  const load = (): Promise<typeof import('./best-of.ts')> => import('./best-of.ts')
  const bestOf = addCommand(program, 'best-of', 'send one prompt to several agents, compare, and keep one')
  addCommand(bestOf, 'run [text...]', 'start a contest and wait for it')
    .requiredOption('--with <agent[:model]>', 'an entrant; give two or more', repeated)
    .option('--chat <chat>', 'fork this chat, not the checkout')
    .option('--permissions <level>', 'edits, ask or all', oneOf('edits', 'ask', 'all'))
    .action(lazy(load, 'run'))
  addCommand(bestOf, 'show [contest]', "compare the entries of a contest, by default this project's latest", {
    isDefault: true,
  })
    .option('--diff', 'print their diffs too')
    .action(lazy(load, 'show'))
  addCommand(bestOf, 'keep', 'keep an entry and archive the others')
    .argument('<number>', "the entry's number", wholeNumber(1, 8))
    .argument('[contest]')
    .option('-y, --yes', 'do not ask, even if you have worked in one of the others')
    .action(lazy(load, 'keep'))
}
