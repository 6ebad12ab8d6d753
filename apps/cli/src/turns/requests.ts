import type { Api } from '@tenuto/client'
import {
  optionTo,
  type PermissionOption,
  planIn,
  type Question,
  type RequestPart,
  type ToolDiff,
} from '@tenuto/contracts'
import { structuredPatch } from 'diff'
import { patchLine } from '../terminal/diff.ts'
import { markdown } from '../terminal/markdown.ts'
import { color, note } from '../terminal/output.ts'
import { printable, printableJson, printableLine } from '../terminal/printable.ts'
import { askText, choose, chooseMany, type Option } from '../terminal/prompts.ts'
import { indent } from '../terminal/words.ts'

export type Request = RequestPart
export type Answer = Omit<Parameters<Api['answerPermission']>[0], 'id'>

const DIFF_LINES = 40
const DIFF_MS = 500
const OWN_WORDS = Symbol('own words')

/** Null if the agent offers no way to refuse. */
export function refusalOf(request: Request): Answer | null {
  const option_id = optionTo('reject', request)
  return option_id === null ? null : { option_id }
}

/** Asks at the terminal. Null if the user backs out, or `signal` says that the request was settled elsewhere. */
export async function askUser(request: Request, agent: string, signal: AbortSignal): Promise<Answer | null> {
  if (request.questions) return askQuestions(request, request.questions, signal)
  note(
    `\n${color.yellow(printableLine(`${request.subagent ? `The sub-agent ${request.subagent}` : agent} asks:`))} ${detailsOf(request)}`,
  )
  const several = (kind: string): boolean => request.options.filter((option) => option.kind === kind).length > 1
  const choices = request.options.flatMap((option) => choicesFor(option, several(option.kind), request))
  return choose('Allow it?', choices, signal)
}

/** The agent's own name for an option is shown only where its kind does not tell it from another. */
function choicesFor(
  { id: option_id, kind, name }: PermissionOption,
  named: boolean,
  request: Request,
): Option<Answer>[] {
  const covers = request.command && (request.prefixes?.join(' and ') ?? 'this exact command')
  const choice = (label: string, scope?: Answer['scope']): Option<Answer> => ({
    value: { option_id, scope },
    label: named ? `${label}: ${name}` : label,
    ...(kind === 'allow_always' && covers && { hint: covers }),
  })
  if (kind === 'allow_always') return [choice('Always in this chat'), choice('Always in this project', 'project')]
  return [choice({ allow_once: 'Allow once', reject_once: 'Refuse', reject_always: 'Refuse always' }[kind])]
}

/** A command is never cut short: the user must see all that they allow. */
function detailsOf({ kind, title, command, paths = [], diffs = [], input }: Request): string {
  const plan = planIn({ kind, input })
  if (plan) return `${printableLine(title)}\n\n${markdown(printable(plan))}\n`
  const subjects = command ? [`$ ${command}`] : paths.filter((path) => !diffs.some((diff) => diff.path === path))
  const rest = subjects.length + diffs.length === 0 && input ? [color.dim(printableJson(input).slice(0, 2000))] : []
  const lines = [...subjects.map((subject) => color.bold(printable(subject))), ...diffs.flatMap(diffLines), ...rest]
  return [title === command ? 'run a command' : printableLine(title), ...lines.map((line) => indent(line))].join('\n')
}

function diffLines({ path, old_text, new_text }: ToolDiff): string[] {
  const patch = structuredPatch('', '', old_text ?? '', new_text, '', '', { context: 2, timeout: DIFF_MS })
  const lines = patch?.hunks.flatMap((hunk) => hunk.lines) ?? ['\\ Too large to compare']
  const more = lines.length > DIFF_LINES ? [color.dim(`… and ${lines.length - DIFF_LINES} more lines`)] : []
  return [color.bold(printableLine(path)), ...lines.slice(0, DIFF_LINES).map(patchLine), ...more]
}

async function askQuestions(request: Request, questions: Question[], signal: AbortSignal): Promise<Answer | null> {
  const option = request.options.find(({ kind }) => kind.startsWith('allow'))
  const answers: string[][] = []
  note(questions.some(({ question }) => question === request.title) ? '' : `\n${printable(request.title)}`)
  for (const question of questions) {
    const answer = await askQuestion(question, signal)
    if (!answer) return null
    answers.push(answer)
  }
  return option ? { option_id: option.id, answers } : null
}

async function askQuestion({ question, choices, multiple }: Question, signal: AbortSignal): Promise<string[] | null> {
  const message = printable(question)
  const options: Option<string | typeof OWN_WORDS>[] = [
    ...choices.map(({ label, description }) => ({ value: label, label, hint: description })),
    { value: OWN_WORDS, label: 'Something else…' },
  ]
  const pick = async (): Promise<(string | typeof OWN_WORDS)[] | null> => {
    if (choices.length === 0) return [OWN_WORDS]
    if (multiple) return chooseMany(message, options, signal)
    const one = await choose(message, options, signal)
    return one === null ? null : [one]
  }
  const picked = await pick()
  if (!picked) return null
  const labels = picked.filter((value) => value !== OWN_WORDS)
  if (labels.length === picked.length) return labels
  const own = await askText(choices.length > 0 ? 'Your answer' : message, signal)
  return own === null ? null : [...labels, own]
}
