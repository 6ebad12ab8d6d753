import type { Command } from 'commander'
import { addCommand, type Lazy, oneOf, wholeNumber } from '../action.ts'

export function addHookCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./hooks.ts')> => import('./hooks.ts')
  const hooks = addCommand(program, 'hooks', 'list and try the commands that run on events')
  addCommand(hooks, 'list', 'list the hooks in force here', { isDefault: true }).action(lazy(load, 'list'))
  addCommand(hooks, 'events', 'list the events that a hook can be declared for').action(lazy(load, 'events'))
  addCommand(hooks, 'runs [name]', 'list the latest runs')
    .option('--chat <chat>', 'of this chat')
    .option(
      '--outcome <outcome>',
      'with this outcome',
      oneOf('applied', 'denied', 'failed', 'skipped', 'dropped', 'rejected'),
    )
    .option('-n, --limit <count>', 'how many', wholeNumber(1, 500), 30)
    .action(lazy(load, 'runs'))
  addCommand(hooks, 'test <name>', 'run one hook on a sample payload; its answer changes nothing')
    .option('--payload <json>', 'a JSON object of fields to set in the sample')
    .action(lazy(load, 'test'))
}
