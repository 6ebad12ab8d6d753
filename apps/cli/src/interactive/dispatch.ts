import { argumentOf, firstWord, readSlash, type SlashCommandInfo } from '@tenuto/contracts'
import { type Command, CommanderError } from 'commander'
import { everyItem } from '../connection/pages.ts'
import { createProgram } from '../program.ts'
import { markdown } from '../terminal/markdown.ts'
import { color, note } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { table } from '../terminal/table.ts'
import type { Session } from './session.ts'
import { slashCommands } from './slash-commands.ts'

/** The command line's commands that work in a chat too, where they need not name it. */
const SHARED = [
  'diff',
  'check',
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
  'pull-request',
]
const ALSO_SHARED = ['path', 'dev', 'flow', 'chats', 'agents', 'usage', 'project', 'memory', 'open']
const WORDS = /"([^"]*)"(?=\s|$)|'([^']*)'(?=\s|$)|\S+/g
const EXITS = ['exit', 'quit']

export function isExit(line: string): boolean {
  const slash = readSlash(line)
  return slash?.rest === '' && EXITS.includes(slash.name)
}

/** Acts on one line of a chat. All but the terminal's own commands go to the daemon. */
export async function dispatch(session: Session, line: string): Promise<unknown> {
  const slash = readSlash(line)
  if (!slash) return session.send(line)
  const { name, rest } = slash
  const own = Object.hasOwn(slashCommands, name) ? slashCommands[name] : undefined
  if (own) return own.run(session, argumentOf(slash, own.takes))
  if (['help', '?', ...EXITS].includes(name)) {
    argumentOf(slash)
    return showHelp(session)
  }
  const launches = name === 'flow' && flowsIn(await listed(session)).includes(firstWord(rest)[0].toLowerCase())
  if (launches || ![...SHARED, ...ALSO_SHARED].includes(name)) return session.send(line)
  return runShared(session, [name, ...wordsOf(rest)])
}

/** Every `/name` that means something here, for completion. */
export async function slashNames(session: Session): Promise<string[]> {
  const names = [...ownNames(), ...(await listed(session)).map(({ name }) => name)]
  return [...new Set(names)].map((name) => `/${printableLine(name)} `).sort()
}

function ownNames(): string[] {
  return [...Object.keys(slashCommands), ...SHARED, ...ALSO_SHARED, 'help', 'exit']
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
  const all = await listed(session)
  const from = (wanted: SlashCommandInfo['source']): string[][] =>
    all
      .filter(({ name, source }) => source === wanted && !ownNames().includes(name))
      .map(({ name, takes = '', description }) => [`/${name} ${takes}`, description])
  const groups = {
    'This chat': [
      ...Object.entries(slashCommands).map(([name, { takes = '', help }]) => [`/${name} ${takes}`, help]),
      ...from('tenuto'),
    ],
    'Changes (each takes --help)': described(SHARED),
    More: [
      ...described(ALSO_SHARED),
      ['!command', 'run a command in the worktree'],
      ['/exit', 'leave; so does Ctrl-D'],
    ],
    [`${session.agent.name}'s own`]: from('agent'),
  }
  for (const [title, rows] of Object.entries(groups).filter(([, some]) => some.length > 0)) {
    const shown = rows.map(([usage = '', help = '']) => [
      color.cyan(`  ${printableLine(usage).padEnd(20)}`),
      printableLine(help),
    ])
    note(`\n${color.bold(printableLine(title))}\n${table(shown, { elastic: 1 })}`)
  }
  const flows = markdown(`  ${printableLine(flowsIn(all).join(', '))}`)
  note(`\n${color.bold('Flows')} ${color.dim('(/NAME focus)')}\n${flows}`)
  note(color.dim('\nEnd a line with \\ to go on in the next. Tab completes a command. Ctrl-C stops a turn.'))
}

function listed({ api, chat, agent }: Session): Promise<SlashCommandInfo[]> {
  return everyItem((page) => api.listSlashCommands({ id: chat.id, agent: agent.name, ...page }))
}

function flowsIn(commands: SlashCommandInfo[]): string[] {
  return commands.filter(({ source }) => source === 'flow').map(({ name }) => name)
}

function wordsOf(text: string): string[] {
  return [...text.matchAll(WORDS)].map(([word, doubleQuoted, singleQuoted]) => doubleQuoted ?? singleQuoted ?? word)
}
