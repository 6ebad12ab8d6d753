import type { Command } from 'commander'
import { type Lazy, wholeNumber } from '../action.ts'

export function addDaemonCommands(program: Command, lazy: Lazy): void {
  program
    .command('serve')
    .description('run the daemon in the foreground')
    .option('--host <host>', 'the address to listen on (default: 127.0.0.1)')
    .option('--port <port>', 'the port, or 0 for a free one (default: 4747)', wholeNumber(0, 65_535))
    .option('--no-open', 'do not open the browser')
    .action(lazy(() => import('./serve.ts'), 'serve'))
}
