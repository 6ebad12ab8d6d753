import type { Command } from 'commander'
import { addCommand, type Lazy, repeated } from '../action.ts'

const YES = ['-y, --yes', 'do not ask'] as const
const FROM = ['--from <source>', 'from here, in place of where it came from'] as const
const FILES = ['--files', 'also show the text of every file'] as const
const ALLOW = ['--allow-hook <name>', "let this hook of the skill's own run; can be repeated", repeated] as const

export function addInstallCommands(program: Command, lazy: Lazy): void {
  addExtensionCommands(addCommand(program, 'extension', 'install hooks, flows, agents and more that others made'), lazy)
  addSkillCommands(addCommand(program, 'skill', 'find and install skills for agents'), lazy)
}

function addExtensionCommands(extension: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./extensions.ts')> => import('./extensions.ts')
  extension.alias('extensions')
  addCommand(extension, 'list', 'list them, with the reason for each that is not in force', { isDefault: true }).action(
    lazy(load, 'list'),
  )
  addCommand(extension, 'install <source>', 'show what a git URL or a folder would run, and install it')
    .option(...FILES)
    .option(...YES)
    .action(lazy(load, 'install'))
  addCommand(extension, 'update <name>', 'show what has changed at its source, and take that')
    .option(...FROM)
    .option(...YES)
    .action(lazy(load, 'update'))
  addCommand(extension, 'enable <name>', 'put one back in force').action(lazy(load, 'enable'))
  addCommand(extension, 'disable <name>', 'take one out of force, and keep it').action(lazy(load, 'disable'))
  addCommand(extension, 'remove <name>', 'remove one, with its data')
    .option(...YES)
    .action(lazy(load, 'remove'))
  addCommand(extension, 'log <name>', 'show what its process has printed').action(lazy(load, 'log'))
}

function addSkillCommands(skill: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./skills.ts')> => import('./skills.ts')
  skill.alias('skills')
  addCommand(skill, 'list', "list those that are installed, and the home's and extensions'", {
    isDefault: true,
  }).action(lazy(load, 'list'))
  addCommand(skill, 'search <words...>', 'search the public directory').action(lazy(load, 'search'))
  addCommand(skill, 'install <source>', 'show a skill from the directory, a git URL or a folder, and install it')
    .option('--skill <name>', 'of a source with several, this one; can be repeated', repeated)
    .option('--all', 'every skill of the source')
    .option('--agent <name>', 'only for this agent; can be repeated', repeated)
    .option(...ALLOW)
    .option(...FILES)
    .option(...YES)
    .action(lazy(load, 'install'))
  addCommand(skill, 'update <name>', 'show what has changed at its source, and take that')
    .option(...FROM)
    .option(...ALLOW)
    .option(...YES)
    .action(lazy(load, 'update'))
  addCommand(skill, 'enable <name>', 'put one back in force').action(lazy(load, 'enable'))
  addCommand(skill, 'disable <name>', 'take one out of force, and keep it').action(lazy(load, 'disable'))
  addCommand(skill, 'agents <name> [agents...]', 'give one to these agents only; with none, to all').action(
    lazy(load, 'agents'),
  )
  addCommand(skill, 'share <name>', 'give a drafted one to every project').action(lazy(load, 'share'))
  addCommand(skill, 'allow <name> [hooks...]', 'let only these of its hooks run; with none, none runs').action(
    lazy(load, 'allow'),
  )
  addCommand(skill, 'remove <name>', 'remove one')
    .option(...YES)
    .action(lazy(load, 'remove'))
}
