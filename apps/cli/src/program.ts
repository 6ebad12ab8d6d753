import { Command } from 'commander'
import { createLazy, type Installation } from './action.ts'
import { addDaemonCommands } from './daemon/commands.ts'
import { addOperationCommands } from './operations/commands.ts'
import { version } from './version.ts'

/** Every command. A concept's `commands.ts` only describes its commands, and imports nothing but commander. */
export function createProgram(installation: Installation): Command {
  const lazy = createLazy(installation)
  const program = new Command('tenuto')
    .description('Chat with any coding agent, review one staged diff, and run read-only flows.')
    .version(version, '-V, --version', 'print the version')
    .option('--home <dir>', "Tenuto's own folder (default: $TENUTO_HOME or ~/.tenuto)")
    .option('--json', 'print the result as JSON')
    .helpOption('-h, --help', 'show this help')
    .configureHelp({ showGlobalOptions: true })
    .exitOverride()
  addDaemonCommands(program.commandsGroup('The daemon:'), lazy)
  addOperationCommands(program.commandsGroup('Operations:'), lazy)
  return program
}
