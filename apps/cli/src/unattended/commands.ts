import { type Command, InvalidArgumentError } from 'commander'
import { type Lazy, oneOf, wholeNumber } from '../action.ts'

export function addUnattendedCommands(program: Command, lazy: Lazy): void {
  addSchedule(program.command('schedule').description('run a prompt or a flow by cron, at an interval, or once'), lazy)
  addBudget(program.command('budget').description('limit the tokens or cost of unattended work'), lazy)
  addWake(program.command('wake').description('prompt idle agents by their HEARTBEAT.md'), lazy)
  addNotifications(program.command('notifications').description('see what was sent, and try a webhook'), lazy)
}

function addSchedule(schedule: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./schedules.ts')> => import('./schedules.ts')
  const defining = (command: Command): Command =>
    command
      .option('--cron <fields>', 'by cron, such as "0 3 * * mon-fri"')
      .option('--every <interval>', 'at an interval, such as 6h')
      .option('--at <time>', 'once, such as "2030-01-31 09:00"')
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
  schedule.command('list', { isDefault: true }).description("list this project's schedules").action(lazy(load, 'list'))
  defining(schedule.command('add <name> <prompt...>').description('add one')).action(lazy(load, 'add'))
  defining(schedule.command('edit <name> [prompt...]').description('change one'))
    .option('--rename <name>', 'a new name')
    .action(lazy(load, 'edit'))
  schedule.command('show <name>').description('show one, and the times that it fired').action(lazy(load, 'show'))
  schedule.command('run <name>').description('fire one now').action(lazy(load, 'run'))
  schedule.command('pause <name>').description('keep one from firing').action(lazy(load, 'pause'))
  schedule.command('resume <name>').description('let it fire again').action(lazy(load, 'resume'))
  schedule.command('remove <name>').description('delete one; its chats and runs stay').action(lazy(load, 'remove'))
  schedule.command('approve <name>').description('do what an agent asked for').action(lazy(load, 'approve'))
  schedule.command('decline <name>').description('refuse what an agent asked for').action(lazy(load, 'decline'))
}

function addBudget(budget: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./budgets.ts')> => import('./budgets.ts')
  const scoped = (command: Command): Command =>
    command
      .argument('<scope>', 'day, chat or run', oneOf('day', 'chat', 'run'))
      .argument('[chat]', 'one chat, in place of every chat')
  budget.command('list', { isDefault: true }).description('list them, with what is spent').action(lazy(load, 'list'))
  scoped(budget.command('set').description('set one, in place of the one there was'))
    .option('--tokens <count>', 'input and output tokens', wholeNumber(0, 1e15))
    .option('--cost <dollars>', 'the cost that agents report', dollars)
    .option('--tz <zone>', "where a day begins (default: this machine's zone)")
    .action(lazy(load, 'set'))
  scoped(budget.command('remove').description('lift one')).action(lazy(load, 'remove'))
}

function addWake(wake: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./wakes.ts')> => import('./wakes.ts')
  wake
    .command('status [chat]', { isDefault: true })
    .description('show the heartbeat files, and which sessions can be woken')
    .action(lazy(load, 'status'))
  wake.command('now [chat]').description("wake a chat's agent (default: the latest chat)").action(lazy(load, 'now'))
  wake.command('log [chat]').description('list the latest decisions').action(lazy(load, 'log'))
  wake
    .command('validate <file>')
    .description('check a HEARTBEAT.md')
    .action(lazy(() => import('./validate.ts'), 'validate'))
}

function addNotifications(notifications: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./notifications.ts')> => import('./notifications.ts')
  notifications.command('list', { isDefault: true }).description('list the latest').action(lazy(load, 'list'))
  notifications.command('test [webhook]').description('send a test to one webhook, or all').action(lazy(load, 'test'))
  notifications.command('retry <id>').description('send one again where it did not arrive').action(lazy(load, 'retry'))
}

function dollars(text: string): number {
  if (/^\$?\d*\.?\d+$/.test(text)) return Number(text.replace('$', ''))
  throw new InvalidArgumentError('Expected an amount in US dollars, such as 2.50.')
}
