import { type Command, Option } from 'commander'
import { addCommand, type Lazy, wholeNumber } from '../action.ts'

/** The commands that keep an installation running. */
export function addOperationCommands(program: Command, lazy: Lazy): void {
  addCommand(program, 'doctor', 'check this machine and home, and say what to fix').action(
    lazy(() => import('./doctor.ts'), 'doctor'),
  )
  addCommand(program, 'backup <file>', 'save every chat, staged change and setting to a .tar.gz')
    .option('--force', 'replace that file')
    .action(lazy(() => import('./backup.ts'), 'backup'))
  addCommand(program, 'restore <file>', 'fill a home that has no data and no daemon from a backup').action(
    lazy(() => import('./backup.ts'), 'restore'),
  )
  addServiceCommands(addCommand(program, 'service', 'run the daemon or a worker under systemd or launchd'), lazy)
}

function addServiceCommands(service: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./service.ts')> => import('./service.ts')
  const add = (name: string, description: string): Command =>
    addCommand(service, name, description)
      .option('--system', "systemd's service for the machine, not the user's")
      .option('--worker', "a worker's service, not the daemon's")
  const defining = (command: Command): Command =>
    command
      .option('--user <name>', 'the account that a --system service runs as (default: who ran sudo)')
      .addOption(new Option('--host <host>', 'the address to listen on').conflicts('worker'))
      .addOption(new Option('--port <port>', 'the port').argParser(wholeNumber(1, 65_535)).conflicts('worker'))
      .option('--name <name>', "the worker's name (default: the host's)")
      .option('--capacity <chats>', 'the most chats that the worker works in at once', wholeNumber(1, 10_000))
  defining(add('install', 'write the service, and start it now and at every boot')).action(lazy(load, 'install'))
  defining(add('print', 'print what install would write'))
    .addOption(new Option('--launchd', "macOS's form, on any system").conflicts('system'))
    .action(lazy(load, 'printService'))
  add('status', 'show whether it is installed and running').action(lazy(load, 'status'))
  add('logs', 'show its log').option('-f, --follow', 'keep showing new lines').action(lazy(load, 'logs'))
  add('uninstall', 'stop and remove it; the home is kept').action(lazy(load, 'uninstall'))
}
