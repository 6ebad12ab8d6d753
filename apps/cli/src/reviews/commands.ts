import type { Command } from 'commander'
import { addCommand, type Lazy, oneOf, repeated, wholeNumber } from '../action.ts'

export function addReviewCommands(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./reviews.ts')> => import('./reviews.ts')
  const reviews = addCommand(program, 'reviews', "read a second agent's verdicts, give your own, or set the gate")
  const inChat = (name: string, description: string): Command =>
    addCommand(reviews, name, description).option('--chat <chat>', 'in this chat')
  addCommand(reviews, 'list [chat]', "list a chat's reviews", { isDefault: true }).action(lazy(load, 'list'))
  withReviewerOptions(inChat('request', "have the chat's latest turn reviewed now")).action(lazy(load, 'request'))
  inChat('approve [reason...]', 'approve the latest turn under review, or overrule its last rejection').action(
    lazy(load, 'approve'),
  )
  inChat('reject <reason...>', 'reject it, which sends the agent back to work')
    .option('--missing <work>', 'a thing that is still to do; may be repeated', repeated)
    .action(lazy(load, 'reject'))
  withReviewerOptions(inChat('policy', "set a chat's policy"))
    .argument(
      '<policy>',
      "none, on_success, on_failure, always, or project for the project's",
      oneOf(...POLICIES, 'project'),
    )
    .action(lazy(load, 'setPolicy'))
}

const POLICIES = ['none', 'on_success', 'on_failure', 'always']

export function withReviewOptions(command: Command): Command {
  const help = 'have a second agent review the turn: none, on_success, on_failure or always'
  return withReviewerOptions(command.option('--review <policy>', help, oneOf(...POLICIES)))
}

function withReviewerOptions(command: Command): Command {
  return command
    .option('--reviewer <agents>', 'the agent that reviews, or several in order of preference, with commas between')
    .option('--rounds <count>', 'the most reviews for one request', wholeNumber(1, 10))
}
