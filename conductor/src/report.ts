import {
  type Citation,
  countOpen,
  describeVerdict,
  excerpt,
  type Finding,
  placeOf,
  type Usage,
} from '@tenuto/contracts'
import { findFences, spanAt } from '@tenuto/formats'
import { holds } from './branches.ts'
import { checkCitations, type SnapshotFiles, summariseCitations } from './citations/check.ts'
import { findStep, kindOf, labelOf, VALIDATOR } from './flow.ts'
import { firstLine, type Instance, latestOutput } from './results.ts'
import type { RunState } from './template.ts'

/** What the report says about the run itself. */
export interface RunFacts {
  fast: boolean
  agents: string[]
  models: string[]
  commit: string
  /** The user's own commit, on which the snapshot rests. */
  head: string | null
  /** The changes that a review read, in words. */
  reviewed: string | null
  osEnforced: boolean
  startedAt: Date
  endedAt: Date
  usage: Usage
  /** Every step, item and round. */
  instances: Instance[]
}

const LONGEST_TITLE = 120

interface Validation {
  confidence: string | null
  /** Its confidence and what it refuted or, from an answer of another shape, all of that answer. */
  text: string
}

/** A line of its own, or a heading with the level on the next line. */
const CONFIDENCE = /^(?:#{1,6} )?[*_ ]*(?:Overall )?Confidence[*_ ]*[:\r\n][*_\s]{0,8}(high|medium|low)\b.*$/gim
const HEADING = /^(#{1,6}) (.*)$/gm

/** The Markdown report of a run whose steps are over, with every citation in it checked against the snapshot. */
export async function renderReport(
  run: RunState,
  facts: RunFacts,
  files: SnapshotFiles,
): Promise<{ report: string; citations: Citation[] }> {
  const body = latestOutput(run.flow, [run.flow.report], run.results) ?? 'No step gave an answer.'
  const validation = validationOf(run)
  const closing = validation && !body.includes(validation.text) ? `\n\n## Validation\n\n${validation.text}` : ''
  const { text, citations } = await checkCitations(body.trim() + describeFindings(run) + closing, files)
  const header = describeRun(run, facts, citations, validation).map(([name, value]) => `- **${name}:** ${value}`)
  const sections = [`# ${titleOf(run)}`, header.join('\n'), ...describeGaps(run, facts.instances), text]
  return { report: `${sections.join('\n\n')}\n`, citations }
}

function titleOf({ flow, question }: RunState): string {
  const focus = excerpt(question, LONGEST_TITLE)
  return focus ? `${flow.name}: ${plainText(focus)}` : flow.name
}

function describeRun(run: RunState, facts: RunFacts, citations: Citation[], validation: Validation | null): string[][] {
  const readOnly = facts.osEnforced ? 'enforced by the OS' : "not OS-enforced; held by the agent's own tool rules"
  const started = `${facts.startedAt.toISOString().slice(0, 16).replace('T', ' ')} UTC`
  return [
    ...(run.findings.length > 0 || run.flow.category === 'review'
      ? [['Verdict', describeVerdict(countOpen(run.findings))]]
      : []),
    ['Citations', summariseCitations(citations)],
    ...(validation ? [['Confidence', validation.confidence ?? 'not stated by the validator']] : []),
    ...(facts.reviewed ? [['Reviewed', plainText(facts.reviewed)]] : []),
    ['Flow', `${run.flow.name}, band ${run.band}${facts.fast ? ', fast' : ''}`],
    ['Agent', plainText(facts.agents.join(', '))],
    ['Model', plainText(facts.models.join(', ')) || "the agent's default"],
    ['Commit', describeCommit(facts)],
    ['Time', `${started}, took ${formatDuration(facts.endedAt.getTime() - facts.startedAt.getTime())}`],
    ['Usage', formatUsage(facts.usage)],
    ['Read-only', readOnly],
  ]
}

function describeCommit({ commit, head }: RunFacts): string {
  return head && head !== commit ? `\`${head}\`, read as the snapshot \`${commit}\`` : `\`${commit}\``
}

function describeGaps({ flow, results }: RunState, instances: Instance[]): string[] {
  const gaps = instances.flatMap(({ step_id, item, status, output, error, note, is_last_round }) => {
    const step = findStep(flow, step_id)
    const name = `\`${step.id}\` (${plainText(labelOf(step))}${item === null ? '' : `: ${plainText(firstLine(item))}`})`
    if (status === 'failed')
      return `the optional step ${name} failed: ${plainText(error?.message ?? 'no cause was given')}`
    if (kindOf(step) === 'agent' && status === 'completed' && !output?.trim())
      return `the step ${name} ended without an answer.`
    if (status === 'skipped' && error) return `the step ${name} was skipped. ${plainText(error.message)}`
    const isUnfinished = is_last_round && status === 'completed' && step.repeat && !holds(step.repeat.until, results)
    return isUnfinished ? `the repeat \`${step.id}\` did not reach its aim. ${plainText(note ?? '')}` : []
  })
  return [...new Set(gaps)].map((gap) => `> **Not covered:** ${gap}`)
}

/** From the records, so that no later step can leave one out. */
function describeFindings({ findings, earlierFindings }: RunState): string {
  const line = (finding: Finding, ...marks: (string | undefined)[]): string => {
    const place = finding.path === null ? [] : [`\`${placeOf(finding).replaceAll('`', "'")}\``]
    return `- **${finding.severity}:** ${plainText(finding.title)} (${[...marks.filter(Boolean), ...place].join(', ')})`
  }
  const recorded = findings.map((finding) => {
    const age = earlierFindings && finding.state === 'open' && (finding.previous_id ? 'still open' : 'new')
    return line(finding, age || finding.state, finding.reproduction?.status.replace('_', ' '))
  })
  // Their lines are those of another snapshot.
  const fixed = (earlierFindings ?? [])
    .filter(({ state }) => state === 'fixed')
    .map((old) => line({ ...old, path: null }, 'fixed'))
  return recorded.length + fixed.length > 0 ? `\n\n## Recorded findings\n\n${[...recorded, ...fixed].join('\n')}` : ''
}

/** Keeps a user's or an agent's words on one line, and from being read as Markdown or HTML. */
function plainText(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[\\`*[\]<>]|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, '\\$&')
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 1000) return `${Math.max(0, milliseconds)} ms`
  const seconds = Math.round(milliseconds / 1000)
  if (seconds < 60) return `${seconds} s`
  return `${Math.floor(seconds / 60)} min${seconds % 60 ? ` ${seconds % 60} s` : ''}`
}

function formatUsage({ input_tokens, output_tokens, cached_tokens, cost_usd }: Usage): string {
  const tokens = Object.entries({ input: input_tokens, output: output_tokens, cached: cached_tokens }).flatMap(
    ([kind, count]) => (count ? `${count.toLocaleString('en-US')} ${kind} tokens` : []),
  )
  const cost = cost_usd ? [`$${cost_usd.toFixed(cost_usd < 0.1 ? 4 : 2)}`] : []
  return [...tokens, ...cost].join(', ') || 'not reported by the agent'
}

/** Taken from the validator's own answer, so that no later step can soften it or leave it out. */
function validationOf({ flow, results }: RunState): Validation | null {
  const step = flow.steps.findLast(
    ({ id, persona }) => persona === VALIDATOR && results.get(id)?.status === 'completed',
  )
  const output = step && results.get(step.id)?.output?.trim()
  if (!output) return null
  // The last, because single claims may have been given a confidence of their own.
  const line = outsideCode(output, CONFIDENCE).at(-1)
  if (!line) return { confidence: null, text: output }
  const confidence = line[1]?.toLowerCase() ?? null
  const refuted = refutedIn(output, line.index)
  if (!refuted) return { confidence, text: output }
  return { confidence, text: `${line[0].replace(/^#+ /, '').trim()}\n\n### Refuted\n\n${refuted}` }
}

/** The section with its subheadings, as far as the next of its rank or the line of confidence. */
function refutedIn(output: string, confidenceAt: number): string | null {
  const headings = outsideCode(output, HEADING)
  const at = headings.findIndex(([, , title = '']) => /^\W*Refuted\b/i.test(title))
  const own = headings[at]
  if (!own) return null
  const next = headings.slice(at + 1).find(([, marks = '']) => marks.length <= (own[1]?.length ?? 0))
  const end = next?.index ?? (confidenceAt > own.index ? confidenceAt : output.length)
  return output.slice(own.index + own[0].length, end).trim()
}

function outsideCode(text: string, pattern: RegExp): RegExpExecArray[] {
  const fences = findFences(text).filter(({ closed }) => closed)
  return [...text.matchAll(pattern)].filter((match) => !spanAt(fences, match.index))
}
