import type { Command } from 'commander'
import { addCommand, type Lazy, oneOf, wholeNumber } from '../action.ts'
import { withSelection } from '../changes/commands.ts'

export function addPullRequestCommands(program: Command, lazy: Lazy): void {
  const publish = (): Promise<typeof import('./publish.ts')> => import('./publish.ts')
  const follow = (): Promise<typeof import('./follow.ts')> => import('./follow.ts')
  withSelection(addCommand(program, 'branch <name> [chat]', 'commit the changes on a new branch'))
    .option('-m, --message <text>', "the commit message (default: the chat's title)")
    .option('--repo <folder>', 'of several repos, only this one')
    .action(lazy(publish, 'branch'))
  withSelection(addCommand(program, 'pr [branch] [chat]', 'push the changes, and open or update a pull request'))
    .option('--chat <chat>', 'the chat, where no branch is named')
    .option('--repo <folder>', 'of several repos, only this one')
    .option('--base <branch>', 'the branch to merge into')
    .option('--title <text>', 'in place of the drafted title')
    .option('--body <text>', 'in place of the drafted body')
    .option('-e, --edit', 'edit the title and body first')
    .option('--draft', 'as a draft')
    .option('--squash', "one commit, in place of the agent's own")
    .option('-m, --message <text>', 'the same, with this message')
    .option('-y, --yes', 'do not ask if checks failed, or it publishes commits of yours, or lacks applied work')
    .action(lazy(publish, 'pullRequest'))

  const group = addCommand(program, 'pull-request', "see, follow up or merge a chat's pull request")
  const add = (usage: string, description: string, isDefault = false): Command =>
    addCommand(group, usage, description, { isDefault })
      .option('--chat <chat>', 'the chat')
      .option('--repo <folder>', 'of several repos, the one that it is in')
  add('show', 'show its state, checks and open comments', true).action(lazy(follow, 'show'))
  add('follow-up [text...]', 'send its failed checks and new comments to the agent')
    .option('-a, --agent <name>', 'the agent')
    .option('--again', 'also the open comments that were sent before')
    .action(lazy(follow, 'followUp'))
  add('auto', 'have those sent unasked')
    .argument('<rounds>', 'how many times; 0 ends it', wholeNumber(0, 20))
    .action(lazy(follow, 'auto'))
  add('ready', 'mark a draft as ready for review').action(lazy(follow, 'ready'))
  add('merge', 'merge it')
    .option(
      '--method <method>',
      "merge, squash or rebase (default: the repo's own)",
      oneOf('merge', 'squash', 'rebase'),
    )
    .option('-y, --yes', 'do not ask if checks have not passed, or changes are not pushed')
    .action(lazy(follow, 'merge'))
}
