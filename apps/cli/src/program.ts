import { Command } from 'commander'
import { addEditorCommands } from './acp/commands.ts'
import { createLazy, type Installation, type Invocation } from './action.ts'
import { addAgentCommands } from './agents/commands.ts'
import { addChangeCommands } from './changes/commands.ts'
import { addChannelCommands } from './channels/commands.ts'
import { addChatCommands } from './chats/commands.ts'
import { addCheckCommands } from './checks/commands.ts'
import { addCompletionCommands } from './completion/commands.ts'
import { addControlCommands } from './control/commands.ts'
import { addDaemonCommands } from './daemon/commands.ts'
import { addDelegationCommands } from './delegation/commands.ts'
import { addFlowCommands } from './flows/commands.ts'
import { addHookCommands } from './hooks/commands.ts'
import { addInstallCommands } from './installs/commands.ts'
import { addMemoryCommands } from './memory/commands.ts'
import { addOperationCommands } from './operations/commands.ts'
import { addPersonalCommands } from './personal/commands.ts'
import { addProjectCommands } from './projects/commands.ts'
import { addPullRequestCommands } from './pull-requests/commands.ts'
import { addReviewCommands } from './reviews/commands.ts'
import { addRunCommands } from './run/commands.ts'
import { addSettingsCommands } from './settings/commands.ts'
import { addTeamCommands } from './team/commands.ts'
import { addUnattendedCommands } from './unattended/commands.ts'
import { version } from './version.ts'
import { addWorkerCommands } from './workers/commands.ts'
import { addWorktreeCommands } from './worktrees/commands.ts'

const DAILY = ['open', 'chat', 'run', 'inbox', 'check', 'diff', 'apply', 'undo', 'pr', 'flow']

/** Every command. A concept's `commands.ts` only describes its commands, and imports nothing but commander. */
export function createProgram(given: Installation & Partial<Invocation>): Command {
  const lazy = createLazy(given)
  const program = new Command('tenuto')
    .description('Chat with any coding agent, review one staged diff, and run read-only flows.')
    .version(version, '-V, --version', 'print the version')
    .option('--home <dir>', "Tenuto's own folder (default: $TENUTO_HOME or ~/.tenuto)")
    .option('--json', 'print the result as JSON')
    .helpOption('-h, --help', 'show this help')
    .configureHelp({ showGlobalOptions: true })
    .exitOverride()
  addRunCommands(program.commandsGroup('Work with agents:'), lazy)
  addChatCommands(program, lazy)
  addControlCommands(program, lazy)
  addFlowCommands(program, lazy)
  addEditorCommands(program, lazy)
  addChangeCommands(program.commandsGroup('Review their changes:'), lazy)
  addCheckCommands(program, lazy)
  addPullRequestCommands(program, lazy)
  addWorktreeCommands(program.commandsGroup('Try them first:'), lazy)
  addProjectCommands(program.commandsGroup('Projects and agents:'), lazy)
  addAgentCommands(program, lazy)
  addSettingsCommands(program, lazy)
  addMemoryCommands(program, lazy)
  addCompletionCommands(program, lazy)
  addHookCommands(program.commandsGroup('Automation:'), lazy)
  addInstallCommands(program, lazy)
  addUnattendedCommands(program, lazy)
  addChannelCommands(program, lazy)
  addReviewCommands(program, lazy)
  addDelegationCommands(program, lazy)
  addDaemonCommands(program.commandsGroup('The daemon:'), lazy)
  addTeamCommands(program.commandsGroup('A team:'), lazy)
  addPersonalCommands(program, lazy)
  addOperationCommands(program.commandsGroup('Operations:'), lazy)
  addWorkerCommands(program.commandsGroup('Further hosts:'), lazy)
  refuseStrayWords(program)
  leadWithDaily(program)
  return program.commandsGroup('Help:').helpCommand('help [command]', "show a command's help")
}

/** The help's groups come in the order of their first commands. */
function leadWithDaily(program: Command): void {
  const commands = program.commands as Command[]
  const daily = DAILY.flatMap((name) => commands.find((command) => command.name() === name) ?? [])
  for (const command of daily) command.helpGroup('Every day:')
  commands.splice(0, commands.length, ...new Set([...daily, ...commands]))
}

/** Commander hands a mistyped subcommand to the group's default one, which then complains of its arguments. */
function refuseStrayWords(parent: Command): void {
  for (const group of parent.commands.filter(({ commands }) => commands.length > 0)) {
    const names = group.commands.map((command) => command.name())
    group.hook('preSubcommand', ({ args: [word] }, chosen) => {
      if (!word || word.startsWith('-') || [chosen.name(), ...chosen.aliases()].includes(word)) return
      if (chosen.registeredArguments.length > 0) return
      group.error(`error: ${group.name()} has no command '${word}'. It has ${names.join(', ')}.`)
    })
    refuseStrayWords(group)
  }
}
