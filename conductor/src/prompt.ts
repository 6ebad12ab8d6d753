import { BYTES_PER_TOKEN, MAX_MESSAGE_BYTES } from '@tenuto/contracts'
import earlierFindings from '../prompts/earlier-findings.md?raw'
import evidence from '../prompts/evidence.md?raw'
import findings from '../prompts/findings.md?raw'
import recordedFindings from '../prompts/recorded-findings.md?raw'
import restraint from '../prompts/restraint.md?raw'
import setting from '../prompts/setting.md?raw'
import { fitPieces, type Piece } from './budget.ts'
import { listFindings } from './findings.ts'
import { kindOf, type Step, VALIDATOR } from './flow.ts'
import { ancestorsOf, graphOf } from './graph.ts'
import { fillTemplate, parseTemplate, type RunState } from './template.ts'

const DEFAULT_CONTEXT_TOKENS = 100_000
/** The rest of the context is for the agent's own instructions, its reading and its answer. */
const PROMPT_SHARE = 0.8

/** All that a step's agent is told. What every step shares comes first, for the prompt cache, and the task comes last. */
export function buildPrompt(step: Step, run: RunState, contextTokens: number = DEFAULT_CONTEXT_TOKENS): string {
  const persona = step.persona ? [run.flow.personas[step.persona] ?? ''] : []
  const opening = [setting, evidence, restraint, findings, ...persona].map((text) => `${text.trim()}\n\n`).join('')
  const isUnasked = run.question.trim() && getsQuestion(step, run) && !namesQuestion(step)
  const task = `# Your task\n\n${isUnasked ? `The user's question: ${run.question}\n\n` : ''}`
  const pieces = [
    { text: opening },
    ...recordsFor(step, run),
    { text: task },
    ...fillTemplate(step.prompt ?? '', step, run),
  ]
  return fitPieces(pieces, Math.min(MAX_MESSAGE_BYTES, contextTokens * PROMPT_SHARE * BYTES_PER_TOKEN))
}

/** A step that names the question gets it, with its attachments. If no step of the run does, the first agents do. */
export function getsQuestion(step: Step, run: RunState): boolean {
  return namesQuestion(step) || (!agentSteps(run).some(namesQuestion) && isFirstAgent(step, run))
}

function namesQuestion({ prompt = '' }: Step): boolean {
  return parseTemplate(prompt).some(({ type }) => type === 'question')
}

function agentSteps({ flow, results }: RunState): Step[] {
  return flow.steps.filter((step) => kindOf(step) === 'agent' && results.get(step.id)?.status !== 'skipped')
}

function isFirstAgent(step: Step, run: RunState): boolean {
  const ancestors = ancestorsOf(graphOf(run.flow), step.id)
  return !agentSteps(run).some(({ id }) => ancestors.has(id))
}

function recordsFor(step: Step, run: RunState): Piece[] {
  const isValidator = step.persona === VALIDATOR
  const sections = [
    [earlierFindings, isValidator || isFirstAgent(step, run) ? (run.earlierFindings ?? []) : []],
    [recordedFindings, isValidator ? run.findings : []],
  ] as const
  return sections.flatMap(([heading, records]) =>
    records.length > 0 ? [{ text: `${heading}\n` }, { text: `${listFindings(records)}\n\n`, stepId: 'findings' }] : [],
  )
}
