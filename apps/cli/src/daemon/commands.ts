import { type Command, Option } from 'commander'
import { addCommand, type Lazy, wholeNumber } from '../action.ts'

export function addDaemonCommands(program: Command, lazy: Lazy): void {
  const control = (): Promise<typeof import('./control.ts')> => import('./control.ts')
  addCommand(program, 'open [chat]', 'open the web app on this repo; so does `tenuto` alone')
    .option('--qr', 'show a code that signs a phone in')
    .option('--no-browser', 'only print the link')
    .action(lazy(() => import('./open.ts'), 'open'))
  addCommand(program, 'demo', 'take a first look, with a scratch repo and scripted agents')
    .option('--port <port>', 'the port (default: a free one)', wholeNumber(0, 65_535))
    .option('--no-open', 'do not open the browser')
    .action(lazy(() => import('./demo.ts'), 'demo'))
  addCommand(program, 'serve', 'run the daemon in the foreground')
    .option('--host <host>', 'the address to listen on (default: 127.0.0.1)')
    .option('--port <port>', 'the port, or 0 for a free one (default: 4747)', wholeNumber(0, 65_535))
    .option('--no-open', 'do not open the browser')
    .addOption(new Option('--service <manager>').choices(['user', 'system', 'launchd']).hideHelp())
    .action(lazy(() => import('./serve.ts'), 'serve'))
  addCommand(program, 'status', 'show whether the daemon runs, and its work').action(lazy(control, 'status'))
  addCommand(program, 'stop', 'stop the daemon').action(lazy(control, 'stop'))
  addCommand(program, 'restart', 'replace the daemon, as after an upgrade')
    .option('--when-idle', 'wait until no turn is running or queued')
    .action(lazy(control, 'restart'))
  const token = addCommand(program, 'token', "print or replace the API's token")
  addCommand(token, 'print', 'print it', { isDefault: true }).action(lazy(control, 'printToken'))
  addCommand(token, 'rotate', 'replace it, which signs every client out').action(lazy(control, 'rotateToken'))
}
