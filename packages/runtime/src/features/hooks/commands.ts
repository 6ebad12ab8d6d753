import { posix } from 'node:path'
import { commandOf } from '@tenuto/agents'
import { hookEvent, type ParsedCommand } from '@tenuto/contracts'
import type { Payload } from '@tenuto/hooks'
import { parseShell, type ShellWord } from '../../engine/permissions/shell/parse.ts'
import { runBy, type Words } from './wrappers.ts'

const DEEPEST = 8
const MOST_COMMANDS = 2000

/** `commands`, for an event that has it. It is empty for what runs no command. */
export async function commandFields(payload: Payload): Promise<{ commands?: ParsedCommand[] }> {
  if (!('commands' in hookEvent(payload.event).fields)) return {}
  if (typeof payload.command === 'string') return { commands: await parseCommands(payload.command) }
  return { commands: payload.tool_kind === 'execute' ? await parseCommands(commandOf(payload.input) ?? null) : [] }
}

/**
 * Every program that a line runs, in the order written, each followed by those that it is told to run. Whatever cannot
 * be read, or is past a bound, stands as one command with no program.
 */
export async function parseCommands(line: string | null): Promise<ParsedCommand[]> {
  const commands: ParsedCommand[] = []

  async function addScript(source: string | null, env: Words, depth: number): Promise<void> {
    const script = source === null ? null : await parseShell(source)
    if (!script) return addWords([null], env, depth)
    for (const { words, assignments } of script.commands) {
      await addWords(words.map(known), [...env, ...assignments.map(known)], depth)
    }
  }

  async function addWords([first, ...args]: Words, env: Words, depth: number): Promise<void> {
    if (first === undefined || commands.length > MOST_COMMANDS) return
    const isReadable = first !== null && depth < DEEPEST && commands.length < MOST_COMMANDS
    const program = isReadable ? posix.basename(first) : null
    commands.push({ program, args, env })
    for (const inner of program === null ? [] : runBy(program, args)) {
      if ('script' in inner) await addScript(inner.script, env, depth + 1)
      else await addWords(inner.words, [...env, ...(inner.env ?? [])], depth + 1)
    }
  }

  await addScript(line, [], 0)
  return commands
}

function known({ kind, value }: ShellWord): string | null {
  return kind === 'literal' ? value : null
}
