import { type Command, InvalidArgumentError } from 'commander'
import { addCommand, type Lazy, oneOf, repeated, wholeNumber } from '../action.ts'

const UNIT_MS = { m: 60_000, h: 3_600_000, d: 86_400_000 }
const role = oneOf('admin', 'member', 'viewer')

/** From a span such as `30d`, or a date, to an instant. */
function expiry(text: string): string {
  const [, amount, unit] = /^(\d{1,5})([mhd])$/.exec(text.trim().toLowerCase()) ?? []
  const dated = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : Number.NaN
  const at = amount ? Date.now() + Number(amount) * UNIT_MS[unit as keyof typeof UNIT_MS] : dated
  if (Number.isNaN(at))
    throw new InvalidArgumentError('Expected a span such as 12h or 30d, or a date such as 2030-01-31.')
  return new Date(at).toISOString()
}

export function addTeamCommands(program: Command, lazy: Lazy): void {
  const login = (): Promise<typeof import('./login.ts')> => import('./login.ts')
  addCommand(program, 'login <url>', "use a team's Tenuto from now on, by its address or an invitation's link")
    .option('--name <name>', 'your name, where the invitation leaves it to you')
    .action(lazy(login, 'login'))
  addCommand(program, 'logout', "forget the team's Tenuto and its token").action(lazy(login, 'logout'))
  addCommand(program, 'whoami', 'show your name, role and projects').action(lazy(login, 'whoami'))
  addUserCommands(program, lazy)
  addTokenCommands(program, lazy)
  addCommand(program, 'audit', 'show the audit log, the latest first')
    .option('--user <user>', "only this user's")
    .option('--project <project>', "only this project's")
    .option('--action <action>', 'only this action, or those under it, such as sign_in')
    .option('--limit <count>', 'how many to show (default: 50)', wholeNumber(1, 1_000_000))
    .action(lazy(() => import('./audit.ts'), 'audit'))
}

function addUserCommands(program: Command, lazy: Lazy): void {
  const users = (): Promise<typeof import('./users.ts')> => import('./users.ts')
  const granting = (command: Command, expires: string): Command =>
    command
      .option('--role <role>', 'admin, member or viewer (default: member)', role)
      .option('--project <project>', 'a project to give them, by name, folder or id; may be repeated', repeated)
      .option('--expires <when>', expires, expiry)
  const user = addCommand(program, 'user', 'list, add, invite and remove users, and give them projects')
  addCommand(user, 'list', 'list them', { isDefault: true })
    .option('--project <project>', 'only those who have this project')
    .action(lazy(users, 'list'))
  granting(
    addCommand(user, 'add <name>', 'add one, and print their token'),
    'when that token ends, such as 30d',
  ).action(lazy(users, 'add'))
  granting(
    addCommand(user, 'invite [name]', 'print a link with which one person can join'),
    'when the link ends (default: 7d)',
  ).action(lazy(users, 'invite'))
  addCommand(user, 'invitations', 'list the invitations that wait').action(lazy(users, 'invitations'))
  addCommand(user, 'withdraw <invitation>', 'withdraw an invitation').action(lazy(users, 'withdraw'))
  addCommand(user, 'set <user>', "change one's name or role")
    .option('--name <name>', 'the new name')
    .option('--role <role>', 'admin, member or viewer', role)
    .action(lazy(users, 'set'))
  addCommand(user, 'grant <user> [project]', 'give one a project (default: this one)').action(lazy(users, 'grant'))
  addCommand(user, 'revoke <user> [project]', 'take a project from one, which ends their work in it').action(
    lazy(users, 'revoke'),
  )
  addCommand(user, 'remove <user>', 'remove one, which ends their tokens, work and schedules')
    .option('-y, --yes', 'do not ask')
    .action(lazy(users, 'remove'))
}

/** Beside `token print` and `token rotate`, which are about the home's own. */
function addTokenCommands(program: Command, lazy: Lazy): void {
  const tokens = (): Promise<typeof import('./tokens.ts')> => import('./tokens.ts')
  const token = program.commands.find((command) => command.name() === 'token') ?? program
  const whose = ['--user <user>', "another user's, for an admin"] as const
  addCommand(token, 'list', 'list your named tokens')
    .option(...whose)
    .action(lazy(tokens, 'list'))
  addCommand(token, 'create <name>', 'make a named token, and print it')
    .option('--expires <when>', 'when it ends, such as 30d or 2030-01-31', expiry)
    .option(...whose)
    .action(lazy(tokens, 'create'))
  addCommand(token, 'revoke <token>', 'end a named token, by its name or id, with the work that it started')
    .option(...whose)
    .action(lazy(tokens, 'revoke'))
}
