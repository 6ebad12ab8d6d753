import type { Command } from 'commander'
import { addCommand, type Lazy } from '../action.ts'

export function addMemoCommands(memory: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./memos.ts')> => import('./memos.ts')
  const memo = addCommand(memory, 'memo', 'read and change what each agent keeps between sessions here')
  addCommand(memo, 'show [agent]', 'show the memos, or that of one agent', { isDefault: true }).action(
    lazy(load, 'show'),
  )
  addCommand(memo, 'instruct <agent> [text...]', 'write the part that only you edit, in place of the last').action(
    lazy(load, 'instruct'),
  )
  addCommand(memo, 'add <agent> [text...]', 'add an open loop')
    .option('--about-me', 'add a note on you instead')
    .action(lazy(load, 'add'))
  addCommand(memo, 'remove <line>', 'remove a line, by the start of its id').action(lazy(load, 'remove'))
}
