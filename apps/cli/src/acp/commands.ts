import type { Command } from 'commander'
import { addCommand, type Lazy } from '../action.ts'

export function addEditorCommands(program: Command, lazy: Lazy): void {
  addCommand(program, 'acp', 'serve an editor as an ACP agent, on standard input and output')
    .option('-a, --agent <name>', 'the agent that new chats start with')
    .option('-m, --model <id>', 'the model that they start with')
    .action(lazy(() => import('./serve.ts'), 'serve'))
}
