import type { Command } from 'commander'
import { addCommand, type Lazy, oneOf } from '../action.ts'

export function addCompletionCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./completion.ts')> => import('./completion.ts')
  addCommand(program, 'completion', 'print the script by which Tab completes commands, chats, agents and flows')
    .argument('<shell>', 'bash, zsh or fish', oneOf('bash', 'zsh', 'fish'))
    .action(lazy(load, 'printScript'))
  program.command('complete-words [words...]', { hidden: true }).action(lazy(load, 'printChoices'))
}
