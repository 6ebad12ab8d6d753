import type { Command, Option } from 'commander'

/** A word, and what a shell shows beside it. */
export type Choice = [word: string, description: string]

export type Subject = 'chat' | 'agent' | 'flow'

/** What may come next on a command line: words that the program knows, and a kind of name that the daemon does. */
export interface Position {
  choices: Choice[]
  subject?: Subject
  home?: string
}

/** Where `<name>` is not a name that Tenuto's user makes up: by the command, or the option, that takes it. */
const NAMES: Record<string, Subject> = {
  '--agent': 'agent',
  '--flow': 'flow',
  'agents sign-in': 'agent',
  'tenuto agents': 'agent',
  'flow run': 'flow',
}

/** `before` are the finished words after `tenuto`. */
export function positionAfter(program: Command, before: string[], current: string): Position {
  let [command, given, home] = [program, 0, undefined as string | undefined]
  let open: Option | undefined
  // Bash makes three words of `--agent=NAME`.
  for (const word of before.filter((each) => each !== '=')) {
    const inner = given === 0 && command.commands.find((each) => [each.name(), ...each.aliases()].includes(word))
    if (open) [home, open] = [open.long === '--home' ? word : home, undefined]
    else if (word.startsWith('-')) open = optionsOf(command).find((each) => each.required && isCalled(each, word))
    else if (inner) command = inner
    else given++
  }
  if (open) return { choices: [], subject: subjectOf(/<(.*)>/.exec(open.flags)?.[1], open.long), home }
  const help = command.createHelp()
  if (current.startsWith('-')) {
    const options = [...help.visibleOptions(command), ...(command === program ? [] : program.options)]
    return { choices: options.flatMap(({ long, description }): Choice[] => (long ? [[long, description]] : [])) }
  }
  const last = command.registeredArguments.at(-1)
  const argument = command.registeredArguments[given] ?? (last?.variadic ? last : undefined)
  return {
    choices: given > 0 ? [] : help.visibleCommands(command).map((each) => [each.name(), each.description()]),
    subject: subjectOf(argument?.name(), `${command.parent?.name()} ${command.name()}`),
    home,
  }
}

function optionsOf(command: Command): Option[] {
  return [...command.options, ...(command.parent ? optionsOf(command.parent) : [])]
}

function isCalled({ short, long }: Option, word: string): boolean {
  return word === short || word === long
}

function subjectOf(placeholder = '', taker = ''): Subject | undefined {
  if (placeholder === 'name') return NAMES[taker]
  if (/^chats?$/.test(placeholder) && taker !== '--capacity') return 'chat'
  return /^agents?\b/.test(placeholder) ? 'agent' : undefined
}
