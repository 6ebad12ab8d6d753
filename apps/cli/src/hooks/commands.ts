import type { Command } from 'commander'
import { type Lazy, oneOf, wholeNumber } from '../action.ts'

export function addHookCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./hooks.ts')> => import('./hooks.ts')
  const hooks = program.command('hooks').description('list and try the commands that run on events')
  hooks.command('list', { isDefault: true }).description('list the hooks in force here').action(lazy(load, 'list'))
  hooks.command('events').description('list the events that a hook can be declared for').action(lazy(load, 'events'))
  hooks
    .command('runs [name]')
    .description('list the latest runs')
    .option('--chat <chat>', 'of this chat')
    .option(
      '--outcome <outcome>',
      'with this outcome',
      oneOf('applied', 'denied', 'failed', 'skipped', 'dropped', 'rejected'),
    )
    .option('-n, --limit <count>', 'how many', wholeNumber(1, 500), 30)
    .action(lazy(load, 'runs'))
  hooks
    .command('test <name>')
    .description('run one hook on a sample payload; its answer changes nothing')
    .option('--payload <json>', 'a JSON object of fields to set in the sample')
    .action(lazy(load, 'test'))
}
