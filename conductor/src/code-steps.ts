import { fenced } from '@tenuto/contracts'
import { joinPieces } from './budget.ts'
import { checkCitations, type SnapshotFiles, summariseCitations } from './citations/check.ts'
import { findCitations } from './citations/find.ts'
import { FileIndex } from './citations/paths.ts'
import { type CodeStepName, findStep, labelOf, type Step } from './flow.ts'
import { latestOutput, sourcesOf } from './results.ts'
import { fillTemplate, headedOutputs, type RunState } from './template.ts'

/** All the I/O that a code step can do. */
export interface RunSources {
  files: SnapshotFiles
  /** The changes under review: what they are, in words, and their patch. */
  diff(): Promise<{ description: string; patch: string }>
}

type CodeStep = (step: Step, run: RunState, sources: RunSources) => Promise<string>

const registry: Partial<Record<CodeStepName, CodeStep>> = {
  'collect-diff': collectDiff,
  'merge-findings': mergeFindings,
  'check-citations': checkFindings,
}

/** For a step whose kind is `code`. */
export function runCodeStep(step: Step, run: RunState, sources: RunSources): Promise<string> {
  return ((step.code && registry[step.code]) || render)(step, run, sources)
}

async function collectDiff(_step: Step, _run: RunState, sources: RunSources): Promise<string> {
  const { description, patch } = await sources.diff()
  return `Under review: ${description}.\n\n${fenced(patch, 'diff')}`
}

/** Every need's output under its label, then the places that several of them cite, which are likely duplicates. */
async function mergeFindings(step: Step, run: RunState, { files }: RunSources): Promise<string> {
  const index = new FileIndex(await files.paths(), files.root)
  const citers = new Map<string, Set<string>>()
  for (const id of step.needs) {
    for (const { path, line } of findCitations(run.results.get(id)?.output ?? '', index)) {
      const place = `${path}:${line}`
      citers.set(place, (citers.get(place) ?? new Set<string>()).add(labelOf(findStep(run.flow, id))))
    }
  }
  const shared = [...citers].filter(([, labels]) => labels.size > 1)
  const merged = joinPieces(headedOutputs(step, run))
  if (shared.length === 0) return merged
  const lines = shared.map(([place, labels]) => `- \`${place}\` is cited by ${[...labels].join('; ')}`)
  return `${merged}\n\n# Places cited more than once\n\n${lines.join('\n')}`
}

async function checkFindings(step: Step, run: RunState, { files }: RunSources): Promise<string> {
  const findings =
    step.needs.length === 1
      ? (latestOutput(run.flow, step.needs, run.results) ?? '')
      : joinPieces(headedOutputs(step, run))
  const { text, citations } = await checkCitations(findings, files)
  return `Citations, checked by machine: ${summariseCitations(citations)}.\n\n${text}`
}

async function render(step: Step, run: RunState): Promise<string> {
  if (step.template) return joinPieces(fillTemplate(step.template, step, run))
  return latestOutput(run.flow, sourcesOf(step), run.results) ?? ''
}
