import type { Command } from 'commander'
import { addCommand, type Lazy, wholeNumber } from '../action.ts'

export function addCheckCommands(program: Command, lazy: Lazy): void {
  withFixRounds(addCommand(program, 'check [chat]', "wait for the project's checks on a chat's files"))
    .option('--again', 'run them though there is a result')
    .option('--prove', "also run the change's tests without the rest of it")
    .option('--send', 'send a failure to the agent, and follow its turn')
    .action(lazy(() => import('./check.ts'), 'check'))
}

export function withFixRounds(command: Command): Command {
  const help = 'how often failed checks go back to the agent unasked, for each message'
  return command.option('--fix-rounds <count>', help, wholeNumber(0, 10))
}
