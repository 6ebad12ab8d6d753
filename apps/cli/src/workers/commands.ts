import { type Command, Option } from 'commander'
import { type Lazy, wholeNumber } from '../action.ts'

export function addWorkerCommands(program: Command, lazy: Lazy): void {
  const list = (): Promise<typeof import('./list.ts')> => import('./list.ts')
  program
    .command('worker')
    .description('run agents for a daemon on another host; needs TENUTO_DATABASE_URL, TENUTO_URL and TENUTO_TOKEN')
    .option('--name <name>', "its name among the workers (default: the host's)")
    .option(
      '--capacity <chats>',
      'the most chats to work in at once (default: turns.max_parallel)',
      wholeNumber(1, 10_000),
    )
    .addOption(new Option('--service', "read the home's service.env").hideHelp())
    .action(lazy(() => import('./worker.ts'), 'worker'))
  const workers = program.command('workers').description('list the workers with their load')
  workers.command('list', { isDefault: true }).description('list them').action(lazy(list, 'list'))
  workers.command('forget <name>').description('take one that is down off the list').action(lazy(list, 'forget'))
}
