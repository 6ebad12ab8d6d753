import {
  excerpt,
  optionTo,
  type PermissionOption,
  planIn,
  type RequestPart,
  type Run,
  type RunStep,
  shorten,
  stepTitle,
  type ToolDiff,
} from '@tenuto/contracts'
import { structuredPatch } from 'diff'
import type { Ask, Item } from '../store/outbox.ts'

export const DIFF_LINES = 30
const DIFF_MS = 200
const INPUT_LENGTH = 1500
const OPTION_WORDS: Record<PermissionOption['kind'], string> = {
  allow_once: 'Allow once',
  allow_always: 'Always allow in this chat',
  reject_once: 'Refuse',
  reject_always: 'Always refuse',
}

type QuestionAsk = Extract<Ask, { type: 'question' }>

export function askOfRequest(request: RequestPart, agent: string): Item {
  const { request_id: subject, questions, options } = request
  const who = request.subagent ? `The sub-agent ${request.subagent}` : agent
  const optionId = optionTo('allow', request)
  if (questions?.length && optionId) {
    const first = askOfQuestion({ subject, questions, answers: [], optionId, refusalId: optionTo('reject', request) })
    return { ...first, text: `${who} asks: ${first.text}` }
  }
  const choices = options.map((option) => ({
    label: labelOf(option, options),
    description: option.kind === 'allow_always' && request.command ? option.name : undefined,
  }))
  const ask: Ask = { type: 'request', subject, choices, optionIds: options.map(({ id }) => id) }
  return { key: `request ${subject}`, text: `${who} asks: ${detailsOf(request)}`, ask }
}

/** The first question that has no answer yet. Its last choice, where the agent offers a way, declines them all. */
export function askOfQuestion(asked: Omit<QuestionAsk, 'type' | 'choices'>): Item {
  const { subject, questions, answers, refusalId } = asked
  const { question = '', choices = [] } = questions[answers.length] ?? {}
  const count = questions.length > 1 ? ` (${answers.length + 1} of ${questions.length})` : ''
  const all = refusalId ? [...choices, { label: 'Do not answer' }] : choices
  return {
    key: `request ${subject} ${answers.length}`,
    text: question + count,
    ask: { ...asked, type: 'question', choices: all },
  }
}

export function outcomeOf({ resolution, options }: RequestPart): string {
  const option = options.find(({ id }) => id === resolution?.option_id)
  if (resolution?.by === 'timeout') return 'Nobody answered in time.'
  if (!option) return 'The turn has ended.'
  return resolution?.answers?.at(-1)?.join(', ') || labelOf(option, options)
}

export function askOfStep({ id: runId, flow_name }: Run, step: RunStep): Item {
  const { step_id: stepId, round, started_at } = step
  const choices = [{ label: 'Approve' }, { label: 'Refuse' }]
  return {
    key: `step ${runId} ${stepId} ${round} ${started_at}`,
    text: `The flow ${flow_name} waits at ${stepTitle(step)}:\n${step.input ?? ''}`,
    ask: { type: 'step', subject: runId, choices, runId, stepId, round: round ?? undefined },
  }
}

/** The agent's own name for an option is shown only where its kind does not tell it from another. */
function labelOf({ kind, name }: PermissionOption, all: PermissionOption[]): string {
  return all.filter((option) => option.kind === kind).length > 1 ? `${OPTION_WORDS[kind]}: ${name}` : OPTION_WORDS[kind]
}

/** A command is never cut short, since a person must see all that they allow. */
function detailsOf({ kind, title, command, paths = [], diffs = [], input }: RequestPart): string {
  const plan = planIn({ kind, input })
  if (plan) return `${title}\n\n${plan}`
  if (command) return `${title === command ? 'may it run this?' : title}\n$ ${command}`
  const lines = [...paths.filter((path) => !diffs.some((diff) => diff.path === path)), ...diffs.flatMap(diffLines)]
  return [title, ...(lines.length === 0 && input ? [shorten(JSON.stringify(input), INPUT_LENGTH)] : lines)].join('\n')
}

function diffLines({ path, old_text, new_text }: ToolDiff): string[] {
  const patch = structuredPatch('', '', old_text ?? '', new_text, '', '', { context: 1, timeout: DIFF_MS })
  const lines = patch?.hunks.flatMap((hunk) => hunk.lines) ?? ['(too large to compare)']
  const more = lines.length > DIFF_LINES ? [`… and ${lines.length - DIFF_LINES} more lines`] : []
  return [excerpt(path, 500), ...lines.slice(0, DIFF_LINES).map((line) => shorten(line, 200)), ...more]
}
