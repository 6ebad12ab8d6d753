import { type Command, InvalidArgumentError } from 'commander'
import { addCommand, type Lazy, oneOf, repeated, wholeNumber } from '../action.ts'

const TRIGGERS = [
  'turn.end',
  'checks.failed',
  'changes.applied',
  'flow.finding',
  'forge.issue',
  'forge.comment',
  'webhook',
]

export function addUnattendedCommands(program: Command, lazy: Lazy): void {
  addSchedule(
    addCommand(program, 'schedule', 'run a prompt or a flow by cron, at an interval, once, or on an event'),
    lazy,
  )
  addBudget(addCommand(program, 'budget', "limit the tokens or cost of unattended work, or of a user's"), lazy)
  addWake(addCommand(program, 'wake', 'prompt idle agents by their HEARTBEAT.md'), lazy)
  addWork(addCommand(program, 'work', "keep this project's list of open work, which agents claim from"), lazy)
  addNotifications(addCommand(program, 'notifications', 'see what was sent, and try a webhook'), lazy)
}

function addSchedule(schedule: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./schedules.ts')> => import('./schedules.ts')
  const defining = (command: Command): Command =>
    command
      .option('--cron <fields>', 'by cron, such as "0 3 * * mon-fri"')
      .option('--every <interval>', 'at an interval, such as 6h')
      .option('--at <time>', 'once, such as "2030-01-31 09:00"')
      .option('--on <event>', `on one of ${TRIGGERS.join(', ')}`, oneOf(...TRIGGERS))
      .option('--if <field=pattern>', 'only for an event that fits; may be repeated', repeated)
      .option('--tz <zone>', "an IANA time zone (default: this machine's)")
      .option('--flow <name>', 'run this flow, with the prompt as its question')
      .option('-b, --band <band>', "the flow's band", oneOf('small', 'medium', 'large'))
      .option('-a, --agent <name>', 'the agent')
      .option('-m, --model <id>', 'the model')
      .option(
        '--permissions <level>',
        'read_only, ask, edits (the default) or all',
        oneOf('read_only', 'ask', 'edits', 'all'),
      )
  addCommand(schedule, 'list', "list this project's schedules", { isDefault: true }).action(lazy(load, 'list'))
  defining(addCommand(schedule, 'add <name> <prompt...>', 'add one')).action(lazy(load, 'add'))
  defining(addCommand(schedule, 'edit <name> [prompt...]', 'change one'))
    .option('--rename <name>', 'a new name')
    .action(lazy(load, 'edit'))
  addCommand(schedule, 'show <name>', 'show one, and the times that it fired').action(lazy(load, 'show'))
  addCommand(schedule, 'run <name>', 'fire one now').action(lazy(load, 'run'))
  addCommand(schedule, 'webhook <name>', "show its webhook's address and secret")
    .option('--rotate', 'replace the secret')
    .action(lazy(load, 'webhook'))
  addCommand(schedule, 'pause <name>', 'keep one from firing').action(lazy(load, 'pause'))
  addCommand(schedule, 'resume <name>', 'let it fire again').action(lazy(load, 'resume'))
  addCommand(schedule, 'remove <name>', 'delete one; its chats and runs stay').action(lazy(load, 'remove'))
  addCommand(schedule, 'approve <name>', 'do what an agent asked for').action(lazy(load, 'approve'))
  addCommand(schedule, 'decline <name>', 'refuse what an agent asked for').action(lazy(load, 'decline'))
}

function addBudget(budget: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./budgets.ts')> => import('./budgets.ts')
  const scoped = (command: Command): Command =>
    command
      .argument('<scope>', 'day, chat, run or user', oneOf('day', 'chat', 'run', 'user'))
      .argument('[which]', 'one chat, in place of every chat; or the user')
  addCommand(budget, 'list', 'list them, with what is spent', { isDefault: true }).action(lazy(load, 'list'))
  scoped(addCommand(budget, 'set', 'set one, in place of the one there was'))
    .option('--tokens <count>', 'input and output tokens', wholeNumber(0, 1e15))
    .option('--cost <dollars>', 'the cost that agents report', dollars)
    .option('--tz <zone>', "where a day begins (default: this machine's zone)")
    .action(lazy(load, 'set'))
  scoped(addCommand(budget, 'remove', 'lift one')).action(lazy(load, 'remove'))
}

function addWake(wake: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./wakes.ts')> => import('./wakes.ts')
  addCommand(wake, 'status [chat]', 'show the heartbeat files, and which sessions can be woken', {
    isDefault: true,
  }).action(lazy(load, 'status'))
  addCommand(wake, 'now [chat]', "wake a chat's agent (default: the latest chat)").action(lazy(load, 'now'))
  addCommand(wake, 'log [chat]', 'list the latest decisions').action(lazy(load, 'log'))
  addCommand(wake, 'validate <file>', 'check a HEARTBEAT.md').action(lazy(load, 'validate'))
  const files = (): Promise<typeof import('./heartbeats.ts')> => import('./heartbeats.ts')
  addCommand(wake, 'show <agent>', "print an agent's HEARTBEAT.md; that of * is the workspace's").action(
    lazy(files, 'show'),
  )
  addCommand(wake, 'set <agent>', 'check and save it, from standard input')
    .option('--digest <digest>', 'only if it is still as `wake show --json` gave it')
    .action(lazy(files, 'set'))
  addCommand(wake, 'history <agent>', 'list its versions').action(lazy(files, 'history'))
  addCommand(wake, 'rollback <agent> <version>', 'save an earlier version again').action(lazy(files, 'rollback'))
}

function addWork(work: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./work.ts')> => import('./work.ts')
  const detailed = (command: Command): Command => command.option('--detail <text>', 'all that an agent needs to know')
  addCommand(work, 'list', 'list what is not done', { isDefault: true })
    .option('--done', 'what is done')
    .action(lazy(load, 'list'))
  detailed(addCommand(work, 'add <title...>', 'add an item')).action(lazy(load, 'add'))
  detailed(addCommand(work, 'edit <id> [title...]', 'reword one')).action(lazy(load, 'edit'))
  addCommand(work, 'show <id>', 'show one').action(lazy(load, 'show'))
  addCommand(work, 'done <id>', 'mark one as done').action(lazy(load, 'done'))
  addCommand(work, 'reopen <id>', 'open one again, and end its claim').action(lazy(load, 'reopen'))
  addCommand(work, 'remove <id>', 'delete one').action(lazy(load, 'remove'))
}

function addNotifications(notifications: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./notifications.ts')> => import('./notifications.ts')
  addCommand(notifications, 'list', 'list the latest', { isDefault: true }).action(lazy(load, 'list'))
  addCommand(notifications, 'read', 'mark them all as read').action(lazy(load, 'read'))
  addCommand(notifications, 'webhooks', 'list where yours are sent').action(lazy(load, 'webhooks'))
  addCommand(notifications, 'add <name> <url>', 'send yours to a webhook too')
    .option('--format <format>', 'json (the default), slack or ntfy', oneOf('json', 'slack', 'ntfy'))
    .option('--event <event>', 'only this event; may be repeated', repeated)
    .option('--unattended-only', 'leave out the turns that you sent yourself')
    .option('--user <user>', "another user's, for an admin")
    .action(lazy(load, 'add'))
  addCommand(notifications, 'remove <name>', 'remove a webhook of your own').action(lazy(load, 'remove'))
  addCommand(notifications, 'test [webhook]', 'send a test to one webhook, or all').action(lazy(load, 'test'))
  addCommand(notifications, 'retry <id>', 'send one again where it did not arrive').action(lazy(load, 'retry'))
}

function dollars(text: string): number {
  if (/^\$?\d*\.?\d+$/.test(text)) return Number(text.replace('$', ''))
  throw new InvalidArgumentError('Expected an amount in US dollars, such as 2.50.')
}
