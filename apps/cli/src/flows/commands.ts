import type { Command } from 'commander'
import { addCommand, type Lazy, oneOf, repeated } from '../action.ts'

export function addFlowCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./flow.ts')> => import('./flow.ts')
  const flow = addCommand(program, 'flow', 'run a read-only team of agents, and get a checked report')
  const saving = (command: Command): Command =>
    command.option('-o, --output <file>', 'save the report to a file').option('--force', 'replace that file')
  const judging = (command: Command): Command =>
    saving(command).option(
      '--fail-on <severity>',
      'exit 1 if a finding this severe or worse is open: critical, high, medium or low',
      oneOf('critical', 'high', 'medium', 'low'),
    )
  const findings = (): Promise<typeof import('./findings.ts')> => import('./findings.ts')
  const approvals = (): Promise<typeof import('./approvals.ts')> => import('./approvals.ts')
  addCommand(flow, 'list', 'list the flows', { isDefault: true }).action(lazy(load, 'list'))
  judging(addCommand(flow, 'run <name> [question...]', 'run a flow and print its report'))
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
    .option('--input <name=value>', "one of the flow's inputs; may be repeated", repeated)
    .option('--attach <file>', 'give the agents a file; may be repeated', repeated)
    .option('--chat <chat>', "read this chat's files, with its staged changes")
    .option('-d, --detach', "print the run's id and return")
    .action(lazy(load, 'run'))
  addCommand(flow, 'runs', "list this project's runs").action(lazy(load, 'runs'))
  judging(addCommand(flow, 'show [run]', "print a run's report, waiting for it if need be (default: the latest)"))
    .option('--step <id>', "print one step's output instead")
    .action(lazy(load, 'show'))
  addCommand(flow, 'cancel [run]', 'cancel a run').action(lazy(load, 'cancel'))
  judging(addCommand(flow, 'retry [run]', 'run again the steps that did not complete'))
    .option('-a, --agent <name>', 'another agent for all of them')
    .option('--step-agent <step=agent>', 'another agent for one step; may be repeated', repeated)
    .action(lazy(load, 'retry'))
  for (const verb of ['approve', 'refuse'] as const) {
    addCommand(flow, `${verb} <run> [text...]`, `${verb} the step that waits for a person`)
      .option('--step <id>', 'which, if several wait')
      .action(lazy(approvals, verb))
  }
  addCommand(flow, 'findings [run]', "list a run's findings (default: the latest run)").action(lazy(findings, 'list'))
  addCommand(flow, 'post [run]', "post the open findings as a review of the chat's pull request").action(
    lazy(findings, 'post'),
  )
  addCommand(flow, 'dismiss <run> <finding> [reason...]', 'dismiss a finding').action(lazy(findings, 'dismiss'))
  addCommand(flow, 'reopen <run> <finding>', 'open a finding again').action(lazy(findings, 'reopen'))
  addCommand(flow, 'send <run> [text...]', 'send a report to a chat, as the start of real work')
    .option('--finding <id>', 'send only this finding, by default to the chat that was read; may be repeated', repeated)
    .option('--chat <chat>', 'the chat (default: a new one)')
    .option('-a, --agent <name>', 'the agent')
    .action(lazy(load, 'send'))
  addCommand(flow, 'validate <file>', 'check a flow file').action(lazy(load, 'validate'))
  addCommand(flow, 'schema', 'print the JSON Schema of a flow file, for an editor').action(lazy(load, 'schema'))
}
