import type { Command } from 'commander'
import { addCommand, type Lazy } from '../action.ts'

export function addProjectCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./project.ts')> => import('./project.ts')
  const project = addCommand(program, 'project', "show or change this repo's project")
  addCommand(project, 'show', 'show its settings and the disk that it uses', { isDefault: true }).action(
    lazy(load, 'show'),
  )
  addCommand(project, 'list', 'list every project').action(lazy(load, 'list'))
  addCommand(project, 'add [folder]', 'add a repo, or a folder that is none')
    .option('--plain', 'a folder with no git, or one that holds several repos')
    .option('--include <subfolders...>', 'the same, with only these subfolders')
    .action(lazy(load, 'add'))
  addCommand(project, 'trust', "show the repo's .tenuto/config.toml and agent definitions, and put them in force")
    .option('--revoke', 'ignore it again')
    .action(lazy(load, 'trust'))
  addCommand(project, 'setup [command]', 'set the command that prepares a worktree (default: the proposed one)')
    .option('--none', 'run none')
    .action(lazy(load, 'setup'))
  addCommand(project, 'checks [commands...]', 'set the commands that check each turn (default: the proposed ones)')
    .option('--none', 'run none')
    .action(lazy(load, 'checks'))
  addCommand(project, 'confine', 'keep all that runs for it from other projects, as its first member does')
    .option('--off', 'stop that, once it has no members')
    .action(lazy(load, 'confine'))
  addCommand(project, 'move [folder]', 'point a project that has moved at its new place (default: here)')
    .option('--from <project>', 'its old path, name or id (default: the one that is missing)')
    .action(lazy(load, 'move'))
  addCommand(project, 'grants', 'list what is always allowed')
    .option('--revoke <id>', 'ask for that one again')
    .action(lazy(load, 'grants'))
  addCommand(project, 'remove [project]', 'delete its chats, runs and worktrees; the repo is untouched')
    .option('--force', 'even with unapplied changes')
    .option('-y, --yes', 'do not ask')
    .action(lazy(load, 'remove'))
}
