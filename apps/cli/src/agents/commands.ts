import type { Command } from 'commander'
import { addCommand, type Lazy, oneOf, wholeNumber } from '../action.ts'

export function addAgentCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./agents.ts')> => import('./agents.ts')
  const agents = addCommand(program, 'agents [name]', "list the agents, or one's models, modes and commands").action(
    lazy(load, 'agents'),
  )
  addCommand(agents, 'sign-in <name>', "sign an agent in, by one of the agent's own ways")
    .option('--method <id>', 'which way, if there are several')
    .action(lazy(() => import('./sign-in.ts'), 'signIn'))
  addCommand(program, 'usage', 'sum tokens and cost')
    .option('--by <what>', 'day, agent, chat or user', oneOf('day', 'agent', 'chat', 'user'), 'day')
    .option('--days <days>', 'how far back', wholeNumber(1, 3660), 30)
    .option('--here', 'only in this project')
    .action(lazy(load, 'usage'))
}
