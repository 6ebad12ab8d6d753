import type { Command } from 'commander'
import { type Lazy, oneOf, repeated } from '../action.ts'

export function addFlowCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./flow.ts')> => import('./flow.ts')
  const flow = program.command('flow').description('run a read-only team of agents, and get a checked report')
  const saving = (command: Command): Command =>
    command.option('-o, --output <file>', 'save the report to a file').option('--force', 'replace that file')
  flow.command('list', { isDefault: true }).description('list the flows').action(lazy(load, 'list'))
  saving(flow.command('run <name> [question...]').description('run a flow and print its report'))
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
  flow.command('runs').description("list this project's runs").action(lazy(load, 'runs'))
  saving(
    flow.command('show [run]').description("print a run's report, waiting for it if need be (default: the latest)"),
  )
    .option('--step <id>', "print one step's output instead")
    .action(lazy(load, 'show'))
  flow.command('cancel [run]').description('cancel a run').action(lazy(load, 'cancel'))
  saving(flow.command('retry [run]').description('run again the steps that did not complete')).action(
    lazy(load, 'retry'),
  )
  flow
    .command('send <run> [text...]')
    .description('send a report to a chat, as the start of real work')
    .option('--chat <chat>', 'the chat (default: a new one)')
    .option('-a, --agent <name>', 'the agent')
    .action(lazy(load, 'send'))
  flow
    .command('validate <file>')
    .description('check a flow file')
    .action(lazy(() => import('./validate.ts'), 'validate'))
}
