import { ChatPatch, type InputResult, isManager, MANAGER, selectFiles, TenutoError } from '@tenuto/contracts'
import { namePaths } from '@tenuto/worktrees'
import type { Tasks } from '../../engine/tasks.ts'
import type { Core } from '../../store/core.ts'
import type { Changes } from '../changes/changes.ts'
import type { Chats } from '../chats/chats.ts'
import type { CommandCall, SlashCommand } from './input.ts'

interface Dependencies extends Pick<Core, 'sql' | 'log' | 'pool'> {
  tasks: Tasks
  chats: Chats
  changes: Changes
}

type Run = (deps: Dependencies, rest: string, call: CommandCall) => Promise<InputResult>

const COMMANDS: (Omit<SlashCommand, 'run'> & { run: Run })[] = [
  { name: 'diff', takes: '[files]', description: 'Show the staged changes', run: diff },
  { name: 'apply', takes: '[files]', description: 'Merge the staged changes into your checkout', run: apply },
  { name: 'discard', takes: '[files]', description: 'Drop the staged changes', run: discard },
  { name: 'undo', description: 'Take back the latest apply or discard', run: undo },
  {
    name: 'agent',
    takes: '<name>',
    description: 'Switch the agent',
    run: (deps, agent, call) => choose(deps, call, agent),
  },
  { name: 'model', takes: '<id>', description: 'Switch the model', run: switchModel },
  { name: 'ask', takes: '[question]', description: 'Turn Ask mode, where the agent only reads, on or off', run: ask },
  {
    name: 'steer',
    takes: '<message>',
    description: "Send a message at the running turn's next step",
    run: (_, text, { send }) => send(text, { delivery: 'steer' }),
  },
  {
    name: 'interrupt',
    takes: '<message>',
    description: 'Stop the running turn, and send a message ahead of the queue',
    run: (_, text, { send }) => send(text, { delivery: 'interrupt' }),
  },
  { name: 'continue', description: 'Go on from where the last turn stopped', run: again('continue') },
  { name: 'retry', description: 'Send the last message again', run: again('retry') },
  {
    name: 'compact',
    takes: '[what to keep]',
    description: "Make room in the agent's context; the chat keeps every message",
    readInTurn: true,
    run: (_, focus, { send }) => send(`/compact ${focus}`.trimEnd()),
  },
  { name: 'rename', takes: '<title>', description: 'Rename this chat', run: rename },
]

/** The slash commands that need no feature. */
export function kernelCommands(deps: Dependencies): SlashCommand[] {
  return COMMANDS.map((command) => ({ ...command, run: (rest, call) => command.run(deps, rest, call) }))
}

async function diff({ changes }: Dependencies, typed: string, { chat }: CommandCall): Promise<InputResult> {
  const { files } = selectFiles(await changes.diffs.list({ id: chat.id }), typed)
  return done(`Staged: ${namePaths(files.map(({ path }) => path))}.`)
}

async function apply(
  { changes }: Dependencies,
  typed: string,
  { chat, input, actor }: CommandCall,
): Promise<InputResult> {
  const { selection } = selectFiles(await changes.diffs.list({ id: chat.id }), typed)
  const { paths } = await changes.applies.apply(chat.id, {
    ...selection,
    by: actor,
    confirm_branch: input.confirm_branch,
  })
  return done(`Applied ${counted(paths)}. /undo takes it back.`)
}

async function discard({ changes }: Dependencies, typed: string, { chat }: CommandCall): Promise<InputResult> {
  const { selection } = selectFiles(await changes.diffs.list({ id: chat.id }), typed)
  const { paths } = await changes.discards.discard(chat.id, selection)
  return done(`Discarded ${counted(paths)}. /undo brings it back.`)
}

async function undo({ sql, changes }: Dependencies, _: string, { chat, input }: CommandCall): Promise<InputResult> {
  const [latest] = await sql<{ id: string; what: 'apply' | 'discard' }[]>`
    select id, 'apply' as what, created_at from applies where chat_id = ${chat.id} and undo_id is null
    union all select id, 'discard', created_at from discards where chat_id = ${chat.id} and not restored
    order by created_at desc limit 1`
  if (!latest) throw new TenutoError('not_found', 'There is no apply or discard to undo in this chat.')
  const { id, what } = latest
  const undoing = what === 'apply' ? changes.applies.undo(id, input.confirm_branch) : changes.discards.restore(id)
  return done(`Undid the ${what} of ${counted((await undoing).paths)}.`)
}

function switchModel(deps: Dependencies, model: string, call: CommandCall): Promise<InputResult> {
  const { input, chat } = call
  return choose(deps, call, (isManager(input.agent) ? chat.agent : (input.agent ?? chat.agent)) ?? undefined, model)
}

/** A message that names no agent or model goes to the chat's. */
async function choose(
  { pool, log }: Dependencies,
  { chat }: CommandCall,
  agent: string | undefined,
  chosen?: string,
): Promise<InputResult> {
  if (/\s/.test(chosen ?? '')) throw new TenutoError('invalid_request', 'Send /model with only the id of a model.')
  const { name } = await pool.choose({ agent, model: chosen, access: chat.access, projectId: chat.project_id })
  if (isManager(agent) && !isManager(name)) {
    await log.write(chat.id, { statements: (sql) => [sql`update chats set is_managed = true where id = ${chat.id}`] })
    return done(`${MANAGER} chooses an agent for each message. Start one with @name to overrule it.`)
  }
  const model = chosen ?? (name === chat.agent ? chat.model : null)
  await log.write(chat.id, {
    statements: (sql) => [
      sql`update chats set agent = ${name}, model = ${model}, is_managed = false where id = ${chat.id}`,
    ],
  })
  return done(`The next message goes to ${name}${model ? `, with ${model}` : ''}.`)
}

async function ask({ chats }: Dependencies, question: string, { chat, send }: CommandCall): Promise<InputResult> {
  const isOn = chat.access === 'write' || question !== ''
  await chats.update(chat.id, { access: isOn ? 'read_only' : 'write' })
  if (!isOn) return done('Ask mode is off: the agent works in a worktree.')
  const said = done('Ask mode is on: the agent only reads the checkout.')
  if (!question) return said
  const sent = await send(question).catch(async (error: unknown) => {
    await chats.update(chat.id, { access: chat.access })
    throw error
  })
  return { ...said, ...sent }
}

/** A withdrawn message is no turn, and a `!command` can be retried but not continued. */
function again(how: 'continue' | 'retry'): Run {
  return async ({ sql, tasks }, _, { chat, actor }) => {
    const [last] = await sql<{ id: string }[]>`
      select id from tasks where chat_id = ${chat.id} and kind <> 'background'
        and (started_at is not null or state = 'pending') and (kind <> 'command' or ${how === 'retry'}::boolean)
      order by position desc limit 1`
    if (!last) throw new TenutoError('not_found', `This chat has no turn to ${how} yet.`)
    return { kind: 'task', task_id: await tasks[how](last.id, actor) }
  }
}

async function rename({ chats }: Dependencies, title: string, { chat }: CommandCall): Promise<InputResult> {
  const patch = ChatPatch.safeParse({ title }).data
  if (!patch) throw new TenutoError('invalid_request', 'That title is too long. Choose a shorter one.')
  return done(`The chat is now called "${(await chats.update(chat.id, patch)).title}".`)
}

function done(message: string): InputResult {
  return { kind: 'done', message }
}

function counted(paths: string[]): string {
  return paths.length === 1 ? paths.join() : `${paths.length} files`
}
