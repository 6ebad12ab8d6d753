import type { Command } from 'commander'
import { addCommand, type Lazy, repeated } from '../action.ts'

export function addChangeCommands(program: Command, lazy: Lazy): void {
  const apply = (): Promise<typeof import('./apply.ts')> => import('./apply.ts')
  const moves = (): Promise<typeof import('./moves.ts')> => import('./moves.ts')
  addCommand(program, 'diff [chat]', "show a chat's staged changes; piped, it is a patch")
    .option('-f, --file <path>', 'only this file or folder; may be repeated', repeated)
    .option('-t, --turn <turn>', 'what one turn changed, by its number or as "last"')
    .option('--stat', 'only list the files')
    .action(lazy(() => import('./diff.ts'), 'diff'))
  withSelection(addCommand(program, 'apply [chat]', 'merge staged changes into the checkout'))
    .option('-c, --commit', "commit them too: the agent's own commits, and one for the rest")
    .option('--squash', 'commit them as one')
    .option('-m, --message <text>', 'commit under this message, in place of the drafted one')
    .option('-e, --edit', 'commit, and edit the drafted message first')
    .option('-y, --yes', 'do not ask if the checks failed, or the checkout is on another branch')
    .action(lazy(apply, 'apply'))
  addCommand(program, 'land [chats...]', 'apply several chats in order, each only if the checks pass on the result')
    .option('-c, --commit', 'commit each too')
    .option('--squash', 'commit each as one')
    .option('-y, --yes', 'go ahead if the checkout is on another branch')
    .option('--list', 'show the latest landings')
    .option('--send', "tell these chats' agents why they did not land")
    .action(lazy(() => import('./land.ts'), 'land'))
  withSelection(addCommand(program, 'discard [chat]', 'drop staged changes; they can be brought back')).action(
    lazy(apply, 'discard'),
  )
  addCommand(program, 'undo [chat]', "take the project's latest apply back, or that chat's")
    .option('--discard', 'bring back the latest discard instead')
    .option('--list', 'list what can be undone')
    .option('--id <id>', 'undo this one from the list')
    .option('-y, --yes', 'do not ask if the checkout is on another branch')
    .action(lazy(() => import('./undo.ts'), 'undo'))
  addCommand(program, 'rewind [chat]', 'set the worktree to how a turn left it, back or forward')
    .option('-t, --turn <turn>', 'the turn, by its number or as "last"')
    .option('-y, --yes', 'do not ask if it goes past an apply')
    .action(lazy(moves, 'rewind'))
  addCommand(program, 'fork [chat]', 'start a new chat from a turn')
    .option('-t, --turn <turn>', 'the turn (default: the latest)')
    .option('--title <title>', "the new chat's title")
    .action(lazy(moves, 'fork'))
  addCommand(program, 'sync [chat]', "bring the checkout's newer work into a chat")
    .option('--from <ref>', 'take this branch, tag or commit in place of the checkout')
    .option('--by-hand', 'leave any conflict in the chat, for you to settle')
    .option('--resolve', 'have the agent settle any conflict')
    .option('-a, --agent <name>', 'the agent for that')
    .action(lazy(moves, 'sync'))
  addCommand(program, 'resolve <how> [chat]', 'settle a conflict: with the side "mine" or "agent", or "edit" it')
    .option('-f, --file <path>', 'only this file or folder; may be repeated', repeated)
    .action(lazy(() => import('./resolve.ts'), 'resolve'))
  addCommentCommands(addCommand(program, 'comment', 'comment on lines of the diff, for the agent'), lazy)
  addWaysOut(program, lazy)
}

export function withSelection(command: Command): Command {
  return command
    .option('-p, --pick', 'choose hunk by hunk')
    .option('-f, --file <path>', 'only this file or folder; may be repeated', repeated)
    .option('--hunk <id>', 'only this hunk of `tenuto diff --json`; may be repeated', repeated)
    .option('--revision <revision>', 'refuse unless the changes are still as in that `tenuto diff`')
}

function addCommentCommands(comment: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./comments.ts')> => import('./comments.ts')
  const add = (usage: string, description: string, isDefault = false): Command =>
    addCommand(comment, usage, description, { isDefault }).option('--chat <chat>', 'the chat')
  add('list', 'list the comments that are not sent yet', true).action(lazy(load, 'list'))
  add('add <file:line> <text...>', 'comment on a line')
    .option('--old', 'the line is one of the file before the change')
    .action(lazy(load, 'add'))
  add('delete <id>', 'delete a comment').action(lazy(load, 'remove'))
  add('send [text...]', 'send them to the agent as one message')
    .option('-a, --agent <name>', 'the agent')
    .action(lazy(load, 'send'))
}

function addWaysOut(program: Command, lazy: Lazy): void {
  const load = (): Promise<typeof import('./ways-out.ts')> => import('./ways-out.ts')
  addCommand(program, 'patch [chat]', 'save the changes as a patch')
    .option('-o, --output <file>', 'the file (default: standard output)')
    .option('-t, --turn <turn>', 'what one turn changed')
    .option('--force', 'replace that file')
    .action(lazy(load, 'patch'))
}
