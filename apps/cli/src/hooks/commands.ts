import type { Command } from 'commander'
import { addCommand, type Lazy, oneOf, wholeNumber } from '../action.ts'

export function addHookCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./hooks.ts')> => import('./hooks.ts')
  const hooks = addCommand(program, 'hooks', 'list and try the commands that run on events')
  addCommand(hooks, 'list', 'list the hooks in force here', { isDefault: true }).action(lazy(load, 'list'))
  addCommand(hooks, 'events', 'list the events that a hook can be declared for').action(lazy(load, 'events'))
  addCommand(hooks, 'runs [name]', 'list the latest runs')
    .option('--chat <chat>', 'of this chat')
    .option(
      '--outcome <outcome>',
      'with this outcome',
      oneOf('applied', 'denied', 'failed', 'skipped', 'dropped', 'rejected'),
    )
    .option('-n, --limit <count>', 'how many', wholeNumber(1, 500), 30)
    .action(lazy(load, 'runs'))
  addCommand(hooks, 'test <name>', 'run one hook on a sample payload; its answer changes nothing')
    .option('--payload <json>', 'a JSON object of fields to set in the sample')
    .action(lazy(load, 'test'))
  addCommand(hooks, 'remove <name>', 'remove a hook that an agent proposed').action(lazy(load, 'remove'))
  addProposalCommands(addCommand(program, 'proposal', 'answer what agents have proposed, such as a hook'), lazy)
}

function addProposalCommands(proposal: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./proposals.ts')> => import('./proposals.ts')
  addCommand(proposal, 'list', 'list those that wait', { isDefault: true })
    .option('--all', 'with those that have been answered')
    .action(lazy(load, 'list'))
  addCommand(proposal, 'show <id>', 'show exactly what one would do').action(lazy(load, 'show'))
  addCommand(proposal, 'approve <id>', 'show one, and carry it out')
    .option('-y, --yes', 'do not ask')
    .action(lazy(load, 'approve'))
  addCommand(proposal, 'decline <id>', 'refuse one').action(lazy(load, 'decline'))
}
