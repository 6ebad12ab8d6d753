import { type Command, Option } from 'commander'
import { addCommand, type Lazy, oneOf, repeated, wholeNumber } from '../action.ts'
import { withFixRounds } from '../checks/commands.ts'
import { withReviewOptions } from '../reviews/commands.ts'

export function addRunCommands(program: Command, lazy: Lazy): void {
  withChatOptions(withTurnOptions(addCommand(program, 'chat [chat]', 'chat with an agent about this repo')))
    .option('--ask', 'start in Ask mode, where the agent only reads')
    .action(lazy(() => import('../interactive/chat.ts'), 'chat'))
  const run = withTurnOptions(addCommand(program, 'run [text...]', 'run one turn; a last "-" adds standard input'))
  withChatOptions(withReviewOptions(withFixRounds(run)).option('--chat <chat>', 'go on in this chat'))
    .option('--attach <file>', 'send a file with the message; may be repeated', repeated)
    .option(
      '--delivery <way>',
      'if a turn is running: queue (the default), steer or interrupt',
      oneOf('queue', 'steer', 'interrupt'),
    )
    .option('--system-prompt <text>', "add to the agent's instructions for this turn")
    .option('--apply', 'apply the changes if the turn completes and no check or review stands against it')
    .option('-d, --detach', "start the turn, print the chat's id and leave")
    .action(lazy(() => import('./run.ts'), 'run'))
  addCommand(program, 'adopt <agent> [session]', "make a chat of a session begun in an agent's own program")
    .option('--list', 'only list its sessions in this checkout')
    .addOption(permissionsOption())
    .action(lazy(() => import('../adoption/adopt.ts'), 'adopt'))
  addCommand(program, 'attach [chat]', "watch a chat's turns and answer them; Ctrl-C leaves them running").action(
    lazy(() => import('./join.ts'), 'attach'),
  )
  addCommand(program, 'wait [chat]', "wait for a chat's turns to end, and print the last reply")
    .option('--timeout <seconds>', 'give up then, with the status 124', wholeNumber(0, 31_536_000))
    .action(lazy(() => import('./join.ts'), 'wait'))
  withTurnOptions(addCommand(program, 'ask [question...]', 'ask about the checkout; nothing can be changed'))
    .option('--chat <chat>', 'go on in this chat, which must be in Ask mode')
    .addOption(folderOption())
    .option('--attach <file>', 'send a file with the question; may be repeated', repeated)
    .action(lazy(() => import('./run.ts'), 'ask'))
}

function withTurnOptions(command: Command): Command {
  return command
    .option('-a, --agent <name>', 'the agent; `tenuto agents` lists them')
    .option('-m, --model <id>', 'the model')
    .option('--mode <id>', "plan, or one of the agent's own modes")
    .option('-c, --continue', "go on in the project's latest chat")
}

function withChatOptions(command: Command): Command {
  return command
    .addOption(permissionsOption())
    .addOption(folderOption())
    .option('--auto-apply', 'apply each turn when it ends and has passed its checks')
    .option('--no-auto-apply', 'stop doing so')
    .option('--base <ref>', 'start from a branch or commit, not from the checkout as it is')
    .option('--issue <number>', 'start from an issue, by its number or link')
    .option('--pull-request <number>', 'start on the branch of a pull request, by its number or link')
    .option('--trust-fork', "let the set-up and checks run the code of a pull request's fork")
}

function permissionsOption(): Option {
  const help = 'what needs no asking: edits (reads and edits in the worktree; the default), ask (nothing) or all'
  return new Option('--permissions <level>', help).argParser(oneOf('edits', 'ask', 'all'))
}

function folderOption(): Option {
  return new Option('--folder <path>', "where a new chat's agents start; by default, the current folder")
}
