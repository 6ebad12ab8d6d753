import { type Command, Option } from 'commander'
import { addCommand, type Lazy, wholeNumber } from '../action.ts'

export function addWorkerCommands(program: Command, lazy: Lazy): void {
  const list = (): Promise<typeof import('./list.ts')> => import('./list.ts')
  addCommand(
    program,
    'worker',
    'run agents for a daemon on another host; needs TENUTO_DATABASE_URL, TENUTO_URL and TENUTO_TOKEN',
  )
    .option('--name <name>', "its name among the workers (default: the host's)")
    .option(
      '--capacity <chats>',
      'the most chats to work in at once (default: turns.max_parallel)',
      wholeNumber(1, 10_000),
    )
    .addOption(new Option('--service', "read the home's service.env").hideHelp())
    .action(lazy(() => import('./worker.ts'), 'worker'))
  const workers = addCommand(program, 'workers', 'list the workers with their load')
  addCommand(workers, 'list', 'list them', { isDefault: true }).action(lazy(list, 'list'))
  addCommand(workers, 'forget <name>', 'take one that is down off the list').action(lazy(list, 'forget'))
}
