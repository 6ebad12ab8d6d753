import { stripVTControlCharacters } from 'node:util'
import { isLimitNotice, type Message, type Part, type PlanEntry, type ToolCall } from '@tenuto/contracts'
import truncate from 'cli-truncate'
import { color } from '../terminal/output.ts'
import { printable, printableLine } from '../terminal/printable.ts'
import { dotted, elapsed, indent, usageWords } from '../terminal/words.ts'
import type { Request } from './requests.ts'

const OUTPUT_LINES = 5
const NOTICE_STYLE = { info: color.dim, warning: color.yellow, error: color.red }
const UNANSWERED = { user: 'Refused', rules: 'Refused', timeout: 'Refused after no answer', turn_end: 'Not answered' }
const PLAN_MARKS = { pending: '○', in_progress: color.cyan('◐'), completed: color.green('●') }

/** What to write for a part other than words, given how it was `before`. Null while there is nothing to show. */
export function partLines(
  part: Part,
  before: Part | undefined,
  { wholeOutput }: { wholeOutput?: boolean },
): string | null {
  switch (part.type) {
    case 'tool':
      return isOpen(part) ? null : toolLines(part, wholeOutput ?? false)
    case 'plan':
      return planLines(part.entries, before?.type === 'plan' ? before.entries : [])
    case 'notice':
      return NOTICE_STYLE[part.level](printable(part.text))
    case 'attachment':
      return printableLine(`Attached: ${part.name} (tenuto chats attachment ${part.id} -o FILE saves it)`)
    case 'permission':
      return resolutionLine(part)
    default:
      return null
  }
}

export function isOpen({ status }: ToolCall): boolean {
  return status === 'pending' || status === 'running'
}

export function toolTitle({ kind, name, title }: ToolCall): string {
  const [first = ''] = title.toLowerCase().split(/[\s:]/, 1)
  const saysItself = kind === 'other' || /^[A-Z][a-z]+ /.test(title) || first === kind || first === name?.toLowerCase()
  const verb = kind === 'execute' ? '$ ' : saysItself ? '' : `${kind} `
  return color.dim(verb) + printableLine(title)
}

/** The end of a command's output, one screen row to a line. */
export function outputTail(output = ''): string[] {
  const lines = printable(stripVTControlCharacters(output.slice(-8000))).trimEnd()
  if (!lines) return []
  const last = lines.split('\n').slice(-OUTPUT_LINES)
  return last.map((line) => fit(color.dim(`    ${line}`)))
}

export function fit(line: string): string {
  return truncate(line.replaceAll('\t', '  '), (process.stderr.columns || 200) - 1)
}

/** The line that ends a turn: who ran it, what it cost, and why it ended if it did not complete. */
export function endingLines({ agent, model, state, error, parts, usage, created_at, ended_at }: Message): string {
  const facts = color.dim(printableLine(dotted(agent, model, elapsed(created_at, ended_at), ...usageWords(usage))))
  if (state === 'completed' && parts.some(isLimitNotice))
    return `${color.dim('In the chat, /continue goes on.')}\n${facts}`
  if (state === 'completed') return facts
  if (state === 'cancelled') return `${color.yellow('Stopped.')} ${facts}`
  return `${color.red(`The turn ${state === 'failed' ? 'failed' : 'was interrupted'}:`)} ${printable(error?.message ?? '')}`
}

/** A plan is written whole when its steps change. After that, only each step that begins is. */
function planLines(entries: PlanEntry[], before: PlanEntry[]): string | null {
  const isSame = entries.length === before.length && entries.every(({ text }, at) => text === before[at]?.text)
  const begun = entries.filter(({ status }, at) => status === 'in_progress' && before[at]?.status !== status)
  const lines = (isSame ? begun : entries).map(({ status, text }) => `${PLAN_MARKS[status]} ${printableLine(text)}`)
  return lines.join('\n') || null
}

function toolLines(tool: ToolCall, wholeOutput: boolean): string {
  const failed = tool.status === 'failed'
  const head = fit(`${failed ? color.red('✗') : color.green('✓')} ${toolTitle(tool)}`)
  if (wholeOutput && tool.output)
    return `${head}\n${indent(printable(stripVTControlCharacters(tool.output)).trimEnd())}`
  return [head, ...(failed || tool.kind === 'execute' ? outputTail(tool.output) : [])].join('\n')
}

function resolutionLine({ resolution, options, title, questions }: Request): string | null {
  if (!resolution) return null
  const allowed = options.find(({ id }) => id === resolution.option_id)?.kind.startsWith('allow')
  const subject = questions ? questions.map(({ question }) => question).join(' ') : title
  const unanswered = UNANSWERED[resolution.by]
  const verdict = allowed ? (questions ? `Answered "${resolution.answers?.flat().join(', ')}"` : 'Allowed') : unanswered
  return fit(
    color.dim(printableLine(`${verdict}${resolution.actor ? ` by ${resolution.actor.name}` : ''}: ${subject}`)),
  )
}
