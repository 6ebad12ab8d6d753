import type { Command } from 'commander'
import { addCommand, type Lazy, oneOf } from '../action.ts'

export function addControlCommands(program: Command, lazy: Lazy): void {
  addQueueCommands(addCommand(program, 'queue', 'list, reorder, edit or withdraw queued messages'), lazy)
  addPlanCommands(addCommand(program, 'plan', 'read, approve or comment on the plan of a turn in plan mode'), lazy)
  const limits = (): Promise<typeof import('./limits.ts')> => import('./limits.ts')
  addCommand(program, 'continue [chat]', 'go on from where the last turn stopped')
    .option('-a, --agent <name>', 'with another agent')
    .option('-m, --model <id>', 'with another model')
    .option('--at <time>', 'later: a date and time, or "reset" for when its usage limit ends')
    .action(lazy(limits, 'continueTurn'))
  const group = addCommand(program, 'limits', 'see what is left of subscriptions, and say what follows a usage limit')
  addCommand(group, 'list', 'show what agents have reported', { isDefault: true }).action(lazy(limits, 'list'))
  addCommand(group, 'set <chat>', 'say what a chat does after a usage limit')
    .option('--fallback <agents>', 'who carries on, in order and with commas between; or "none" or "default"')
    .option('--resume <choice>', 'go on when the limit ends: yes, no or default', oneOf('yes', 'no', 'default'))
    .action(lazy(limits, 'set'))
}

function addQueueCommands(group: Command, lazy: Lazy): void {
  const queue = (): Promise<typeof import('./queue.ts')> => import('./queue.ts')
  addCommand(group, 'list [chat]', 'list them by number', { isDefault: true }).action(lazy(queue, 'list'))
  addCommand(group, 'move <chat> <number> <to>', 'give one another number; or "steer" or "interrupt" with it').action(
    lazy(queue, 'move'),
  )
  addCommand(group, 'edit <chat> <number> <text...>', 'replace the text of one').action(lazy(queue, 'edit'))
  addCommand(group, 'withdraw <chat> <number>', 'take one back').action(lazy(queue, 'withdraw'))
}

function addPlanCommands(group: Command, lazy: Lazy): void {
  const plan = (): Promise<typeof import('./plan.ts')> => import('./plan.ts')
  addCommand(group, 'show [chat]', 'print it as Markdown', { isDefault: true }).action(lazy(plan, 'show'))
  addCommand(group, 'approve [chat]', 'have it carried out')
    .option('-a, --agent <name>', 'by another agent')
    .option('-m, --model <id>', 'with another model')
    .action(lazy(plan, 'approve'))
  addCommand(group, 'comment <text...>', 'have it revised')
    .option('--chat <chat>', 'the chat')
    .action(lazy(plan, 'comment'))
}
