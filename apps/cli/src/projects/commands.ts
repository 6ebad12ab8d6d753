import type { Command } from 'commander'
import type { Lazy } from '../action.ts'

export function addProjectCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./project.ts')> => import('./project.ts')
  const project = program.command('project').description("show or change this repo's project")
  project
    .command('show', { isDefault: true })
    .description('show its settings and the disk that it uses')
    .action(lazy(load, 'show'))
  project.command('list').description('list every project').action(lazy(load, 'list'))
  project.command('add [folder]').description('add a repo').action(lazy(load, 'add'))
  project
    .command('trust')
    .description("show the repo's .tenuto/config.toml and agent definitions, and put them in force")
    .option('--revoke', 'ignore it again')
    .action(lazy(load, 'trust'))
  project
    .command('setup [command]')
    .description('set the command that prepares a worktree (default: the proposed one)')
    .option('--none', 'run none')
    .action(lazy(load, 'setup'))
  project
    .command('move [folder]')
    .description('point a project that has moved at its new place (default: here)')
    .option('--from <project>', 'its old path, name or id (default: the one that is missing)')
    .action(lazy(load, 'move'))
  project
    .command('grants')
    .description('list what is always allowed')
    .option('--revoke <id>', 'ask for that one again')
    .action(lazy(load, 'grants'))
  project
    .command('remove [project]')
    .description('delete its chats, runs and worktrees; the repo is untouched')
    .option('--force', 'even with unapplied changes')
    .option('-y, --yes', 'do not ask')
    .action(lazy(load, 'remove'))
}
