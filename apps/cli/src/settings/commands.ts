import type { Command } from 'commander'
import { addCommand, type Lazy } from '../action.ts'

export function addSettingsCommands(program: Command, lazy: Lazy): void {
  addCommand(program, 'setup', 'get an agent ready, step by step, as far as its first reply').action(
    lazy(() => import('./setup.ts'), 'setup'),
  )
  const load = (): Promise<typeof import('./config.ts')> => import('./config.ts')
  const config = addCommand(program, 'config', 'read and change the settings')
  addCommand(config, 'get [key]', 'print a setting, such as pool.idle_ttl, or all that are set', {
    isDefault: true,
  }).action(lazy(load, 'get'))
  addCommand(
    config,
    'set <key> <value>',
    'set one: to text, a number, true, false or JSON; - reads it from standard input',
  ).action(lazy(load, 'set'))
  addCommand(config, 'unset <key>', 'remove one, or a whole table').action(lazy(load, 'unset'))
}
