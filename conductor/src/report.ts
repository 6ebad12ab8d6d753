import { type Citation, excerpt, type Usage } from '@tenuto/contracts'
import { checkCitations, type SnapshotFiles, summariseCitations } from './citations/check.ts'
import { labelOf } from './flow.ts'
import { latestOutput } from './schedule.ts'
import type { RunState } from './template.ts'
import { type Verdict, verdictOf } from './verdict.ts'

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
}

const LONGEST_TITLE = 120

/** The Markdown report of a run whose steps are over, with every citation in it checked against the snapshot. */
export async function renderReport(
  run: RunState,
  facts: RunFacts,
  files: SnapshotFiles,
): Promise<{ report: string; citations: Citation[] }> {
  const body = latestOutput(run.flow, [run.flow.report], run.results) ?? 'No step gave an answer.'
  const verdict = verdictOf(run)
  const closing = verdict && !body.includes(verdict.text) ? `\n\n## Validation\n\n${verdict.text}` : ''
  const { text, citations } = await checkCitations(body.trim() + closing, files)
  const header = describeRun(run, facts, citations, verdict).map(([name, value]) => `- **${name}:** ${value}`)
  const sections = [`# ${titleOf(run)}`, header.join('\n'), ...describeGaps(run), text]
  return { report: `${sections.join('\n\n')}\n`, citations }
}

function titleOf({ flow, question }: RunState): string {
  const focus = excerpt(question, LONGEST_TITLE)
  return focus ? `${flow.name}: ${plainText(focus)}` : flow.name
}

function describeRun(run: RunState, facts: RunFacts, citations: Citation[], verdict: Verdict | null): string[][] {
  const readOnly = facts.osEnforced ? 'enforced by the OS' : "not OS-enforced; held by the agent's own tool rules"
  const started = `${facts.startedAt.toISOString().slice(0, 16).replace('T', ' ')} UTC`
  return [
    ['Citations', summariseCitations(citations)],
    ...(verdict ? [['Confidence', verdict.confidence ?? 'not stated by the validator']] : []),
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

function describeGaps({ flow, results }: RunState): string[] {
  return flow.steps.flatMap((step) => {
    const result = results.get(step.id)
    const name = `\`${step.id}\` (${plainText(labelOf(step))})`
    if (!step.code && result?.status === 'completed' && !result.output?.trim())
      return `> **Not covered:** the step ${name} ended without an answer.`
    if (result?.status !== 'failed') return []
    const cause = plainText(result.error?.message ?? 'no cause was given')
    return `> **Not covered:** the optional step ${name} failed: ${cause}`
  })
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
