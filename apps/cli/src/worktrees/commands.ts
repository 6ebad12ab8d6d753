import type { Command } from 'commander'
import { addCommand, type Lazy } from '../action.ts'

export function addWorktreeCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./worktree.ts')> => import('./worktree.ts')
  addCommand(program, 'path [chat]', "print the path of a chat's worktree").action(lazy(load, 'printPath'))
  program
    .command('exec <chat> <command...>')
    .usage('<chat> -- <command...>')
    .description("run a command in a chat's worktree")
    .action(lazy(load, 'exec'))
  addCommand(program, 'terminal [chat]', "attach to a terminal in a chat's worktree; Ctrl-] leaves it running")
    .option('--new', 'open another one')
    .option('-n, --number <number>', 'which one (default: the latest)')
    .option('--list', 'list them')
    .option('--close', 'end it')
    .action(lazy(() => import('./terminal.ts'), 'terminal'))
  addCommand(program, 'dev [chat]', "run the project's dev command there, with a free $PORT")
    .option('-d, --detach', 'leave it running and return')
    .option('--log', 'print its state and log')
    .option('--stop', 'stop it')
    .action(lazy(load, 'dev'))
  addCommand(program, 'recover [id]', "make a chat of work that is in a project's store and in no chat")
    .option('--list', 'list that work, with its paths')
    .option('--drop', 'delete it instead')
    .option('-y, --yes', 'do not ask')
    .action(lazy(() => import('./recover.ts'), 'recover'))
}
