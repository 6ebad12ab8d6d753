import type { Command } from 'commander'
import { addCommand, type Lazy, oneOf, repeated } from '../action.ts'

export function addChannelCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./channels.ts')> => import('./channels.ts')
  const places = (): Promise<typeof import('./conversations.ts')> => import('./conversations.ts')
  const channel = addCommand(program, 'channel', 'reach agents from Telegram, Slack and other chat apps')
  addCommand(channel, 'list', "show each channel's state and last error", { isDefault: true }).action(
    lazy(load, 'list'),
  )
  addCommand(channel, 'pair', 'make a code that pairs an account with you, on this project').action(lazy(load, 'pair'))
  addCommand(channel, 'accounts', 'list the paired accounts').action(lazy(load, 'accounts'))
  addCommand(channel, 'unpair <account>', 'end a pairing').action(lazy(load, 'unpair'))
  addCommand(channel, 'conversations', 'list direct messages, groups and threads').action(lazy(places, 'list'))
  addCommand(channel, 'set <conversation>', 'choose what a conversation is told, and what it may remember')
    .option('--bind', 'bind it to this project')
    .option('--unbind', 'bind it to none')
    .option('--notify <events>', 'its notifications: all, none, or events with commas')
    .option('--schedule <name>', "send it this schedule's results", repeated)
    .option('--drop-schedule <name>', 'send it those no longer', repeated)
    .option('--global-memory <on|off>', 'let it write memory for every project', oneOf('on', 'off'))
    .action(lazy(places, 'set'))
  addCommand(
    channel,
    'instructions <conversation> [text...]',
    'print its CHANNEL.md, or replace it; - reads stdin',
  ).action(lazy(places, 'instructions'))
}
