import type { Command } from 'commander'
import { addCommand, type Lazy } from '../action.ts'

export function addPersonalCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./me.ts')> => import('./me.ts')
  const me = addCommand(program, 'me', 'show or change your time zone, default agent, email and USER.md')
  addCommand(me, 'show', 'show your preferences', { isDefault: true }).action(lazy(load, 'show'))
  addCommand(me, 'set', 'change your preferences; an empty value clears one')
    .option('--tz <zone>', 'an IANA time zone')
    .option('-a, --agent <name>', 'the agent of your new chats')
    .option('--email <address>', 'your address as the author of commits')
    .action(lazy(load, 'set'))
  addCommand(me, 'profile [text...]', 'print your USER.md, or replace it; - reads standard input').action(
    lazy(load, 'profile'),
  )
}
