import { TenutoError } from '@tenuto/contracts'
import { type Command, CommanderError } from 'commander'
import { run as runFlow } from '../flows/flow.ts'
import { createProgram } from '../program.ts'
import { UsageError } from '../terminal/failure.ts'
import { markdown } from '../terminal/markdown.ts'
import { color, note } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { table } from '../terminal/table.ts'
import type { Session } from './session.ts'
import { slashCommands } from './slash-commands.ts'

/** The command line's commands that work in a chat too, where they need not name it. */
const SHARED = [
  'diff',
  'apply',
  'discard',
  'undo',
  'rewind',
  'fork',
  'sync',
  'resolve',
  'comment',
  'patch',
  'branch',
  'pr',
]
const ALSO_SHARED = ['path', 'dev', 'flow', 'chats', 'agents', 'usage', 'project', 'memory', 'open']
const WORDS = /"([^"]*)"(?=\s|$)|'([^']*)'(?=\s|$)|\S+/g

/** Acts on one line of a chat: a message, a `/command` or a `!command`. */
export async function dispatch(session: Session, line: string): Promise<void> {
  // An image in Markdown starts with the same mark.
  if (/^!(?!\[)\s*\S/.test(line)) {
    const { task_id } = await session.api.runCommand({ id: session.chat.id, command: line.slice(1).trim() })
    await session.attend(task_id, { wholeOutput: true })
    return
  }
  // A path such as /etc/hosts starts a message, and a doubled slash hands the rest to the agent as it is.
  const [, name, rest = ''] = /^\/([\w:-]+|\?)(?:\s+(.*))?$/s.exec(line) ?? []
  if (name === undefined) return session.send(line.replace(/^\/(?=\/\w)/, ''))
  await runSlash(session, name.toLowerCase(), rest.trim(), line)
}

/** Every `/name` that means something here, for completion. */
export async function slashNames(session: Session): Promise<string[]> {
  const [flows, commands] = await Promise.all([flowNames(session), agentCommands(session)])
  const names = [
    ...Object.keys(slashCommands),
    ...SHARED,
    ...ALSO_SHARED,
    'help',
    'exit',
    ...flows,
    ...commands.map(({ name }) => name),
  ]
  return [...new Set(names)].map((name) => `/${printableLine(name)} `).sort()
}

async function runSlash(session: Session, name: string, rest: string, line: string): Promise<unknown> {
  const own = Object.hasOwn(slashCommands, name) ? slashCommands[name] : undefined
  if (own?.takes?.startsWith('<') && !rest) throw new UsageError(`Usage: /${name} ${own.takes}`)
  if (own) return own.run(session, rest)
  if (name === 'help' || name === '?') return showHelp(session)
  const flows = await flowNames(session)
  const [, first = '', focus = ''] = /^(\S*)\s*(.*)$/s.exec(rest) ?? []
  if (name === 'flow' && flows.includes(first)) return launch(session, first, focus)
  if ([...SHARED, ...ALSO_SHARED].includes(name)) return runShared(session, [name, ...wordsOf(rest)])
  if (flows.includes(name)) return launch(session, name, rest)
  if ((await agentCommands(session, true)).some((command) => command.name.toLowerCase() === name))
    return session.send(line)
  throw new TenutoError(
    'not_found',
    `There is no command /${name}. /help lists them, and //${name} sends it as a message.`,
  )
}

function launch({ invocation, agent, model }: Session, flow: string, focus: string): Promise<void> {
  return runFlow(invocation, flow, focus ? [focus] : [], { agent: agent.name, model })
}

async function runShared(session: Session, words: string[]): Promise<void> {
  try {
    await createProgram(session.invocation).parseAsync(words, { from: 'user' })
  } catch (error) {
    // Commander has already said what is wrong.
    if (!(error instanceof CommanderError)) throw error
  }
}

async function showHelp(session: Session): Promise<void> {
  const { commands } = createProgram(session.invocation)
  const described = (names: string[]): string[][] =>
    commands
      .filter((command: Command) => names.includes(command.name()))
      .map((command) => [`/${command.name()}`, command.description()])
  const groups = {
    'This chat': Object.entries(slashCommands).map(([name, { takes = '', help }]) => [`/${name} ${takes}`, help]),
    'Changes (each takes --help)': described(SHARED),
    More: [
      ...described(ALSO_SHARED),
      ['!command', 'run a command in the worktree'],
      ['/exit', 'leave; so does Ctrl-D'],
    ],
    [`${session.agent.name}'s own`]: (await agentCommands(session)).map(({ name, description }) => [
      `/${name}`,
      description,
    ]),
  }
  for (const [title, rows] of Object.entries(groups).filter(([, some]) => some.length > 0)) {
    const shown = rows.map(([usage = '', help = '']) => [
      color.cyan(`  ${printableLine(usage).padEnd(20)}`),
      printableLine(help),
    ])
    note(`\n${color.bold(printableLine(title))}\n${table(shown, { elastic: 1 })}`)
  }
  const flows = markdown(`  ${printableLine((await flowNames(session)).join(', '))}`)
  note(`\n${color.bold('Flows')} ${color.dim('(/NAME focus)')}\n${flows}`)
  note(color.dim('\nEnd a line with \\ to go on in the next. Tab completes a command. Ctrl-C stops a turn.'))
}

async function flowNames({ api, chat }: Session): Promise<string[]> {
  return (await api.listFlows({ project_id: chat.project_id, limit: 500 })).items.map(({ name }) => name)
}

/** Those of the agent's session in this chat. Without one, `probe` starts the agent briefly to learn them. */
async function agentCommands(
  { api, chat, agent }: Session,
  probe = false,
): Promise<{ name: string; description: string }[]> {
  const { items } = await api.listAgentSessions({ id: chat.id })
  const known = items.find((session) => session.agent === agent.name)?.commands
  if (known?.length) return known
  return (probe ? await api.getAgent({ name: agent.name, project_id: chat.project_id }) : agent).commands
}

function wordsOf(text: string): string[] {
  return [...text.matchAll(WORDS)].map(([word, doubleQuoted, singleQuoted]) => doubleQuoted ?? singleQuoted ?? word)
}
