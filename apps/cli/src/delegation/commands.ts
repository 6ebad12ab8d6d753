import type { Command } from 'commander'
import { type Lazy, oneOf, repeated, wholeNumber } from '../action.ts'

export function addDelegationCommands(program: Command, lazy: Lazy): void {
  program
    .command('subagents [chat]')
    .description("list the sub-agents of a chat's turns")
    .action(lazy(() => import('./subagents.ts'), 'subagents'))

  const load = (): Promise<typeof import('./best-of.ts')> => import('./best-of.ts')
  const bestOf = program.command('best-of').description('send one prompt to several agents, compare, and keep one')
  bestOf
    .command('run [text...]')
    .description('start a contest and wait for it')
    .requiredOption('--with <agent[:model]>', 'an entrant; give two or more', repeated)
    .option('--chat <chat>', 'fork this chat, not the checkout')
    .option('--permissions <level>', 'edits, ask or all', oneOf('edits', 'ask', 'all'))
    .action(lazy(load, 'run'))
  bestOf
    .command('show [contest]', { isDefault: true })
    .description("compare the entries of a contest, by default this project's latest")
    .option('--diff', 'print their diffs too')
    .action(lazy(load, 'show'))
  bestOf
    .command('keep')
    .description('keep an entry and archive the others')
    .argument('<number>', "the entry's number", wholeNumber(1, 8))
    .argument('[contest]')
    .option('-y, --yes', 'do not ask, even if you have worked in one of the others')
    .action(lazy(load, 'keep'))
}
