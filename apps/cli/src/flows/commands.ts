import type { Command } from 'commander'
import { addCommand, type Lazy, oneOf, repeated } from '../action.ts'

export function addFlowCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./flow.ts')> => import('./flow.ts')
  const flow = addCommand(program, 'flow', 'run a read-only team of agents, and get a checked report')
  const saving = (command: Command): Command =>
    command.option('-o, --output <file>', 'save the report to a file').option('--force', 'replace that file')
  addCommand(flow, 'list', 'list the flows', { isDefault: true }).action(lazy(load, 'list'))
  saving(addCommand(flow, 'run <name> [question...]', 'run a flow and print its report'))
    .option(
      '-b, --band <band>',
      'the size of the team: small (the default), medium or large',
      oneOf('small', 'medium', 'large'),
    )
    .option('--fast', 'leave out the steps that only polish')
    .option('-a, --agent <name>', 'the agent')
    .option('-m, --model <id>', 'the model')
    .option('--step-agent <step=agent>', 'another agent for one step; may be repeated', repeated)
    .option('--target <target>', 'what to read or review: chat, uncommitted, a branch, or a range of commits')
    .option('--chat <chat>', "read this chat's files, with its staged changes")
    .option('-d, --detach', "print the run's id and return")
    .action(lazy(load, 'run'))
  addCommand(flow, 'runs', "list this project's runs").action(lazy(load, 'runs'))
  saving(addCommand(flow, 'show [run]', "print a run's report, waiting for it if need be (default: the latest)"))
    .option('--step <id>', "print one step's output instead")
    .action(lazy(load, 'show'))
  addCommand(flow, 'cancel [run]', 'cancel a run').action(lazy(load, 'cancel'))
  saving(addCommand(flow, 'retry [run]', 'run again the steps that did not complete')).action(lazy(load, 'retry'))
  addCommand(flow, 'send <run> [text...]', 'send a report to a chat, as the start of real work')
    .option('--chat <chat>', 'the chat (default: a new one)')
    .option('-a, --agent <name>', 'the agent')
    .action(lazy(load, 'send'))
  addCommand(flow, 'validate <file>', 'check a flow file').action(lazy(load, 'validate'))
}
