import { Band, Duration, FlowCategory } from '@tenuto/contracts'
import { z } from 'zod'

const CODE_STEP_NAMES = ['collect-diff', 'merge-findings', 'check-citations', 'render'] as const
export type CodeStepName = (typeof CODE_STEP_NAMES)[number]

/** The persona that `fast` never drops, and whose verdict closes the report. */
export const VALIDATOR = 'validator'

export const MOST_STEPS = 100

/** YAML reads `id: 1` as a number; its author meant a word. */
const Text = z.preprocess(
  (value) => (typeof value === 'number' ? String(value) : value),
  z.string('expected text').trim().min(1, 'expected text'),
)
const StepId = Text.pipe(z.string().regex(/^[\p{L}\p{N}_-]{1,100}$/u, 'expected letters, digits, "-" and "_" only'))
const Flag = z.union([z.boolean(), z.stringbool()], 'expected true or false').default(false)

function oneOf<const Word extends string>(words: readonly Word[]): z.ZodType<Word> {
  return z.preprocess(
    (value) => (typeof value === 'string' ? value.trim().toLowerCase() : value),
    z.enum(words, `expected one of ${words.join(', ')}`),
  )
}

export const Step = z.strictObject(
  {
    id: StepId,
    label: Text.optional(),
    persona: Text.transform((name) => name.toLowerCase()).optional(),
    prompt: Text.optional(),
    code: oneOf(CODE_STEP_NAMES).optional(),
    template: Text.optional(),
    needs: z.preprocess((value) => (Array.isArray(value) ? value : [value]), z.array(StepId)).default([]),
    band: oneOf(Band.options).default('small'),
    optional: Flag,
    polish: Flag,
    agent: Text.optional(),
    model: Text.optional(),
    timeout: Duration.optional(),
  },
  'expected a step, with an id and a prompt',
)
export type Step = z.infer<typeof Step>

export const FlowFile = z.strictObject(
  {
    name: Text,
    description: Text,
    category: oneOf(FlowCategory.options),
    steps: z.array(Step, 'expected a list of steps').min(1, 'expected at least one step').max(MOST_STEPS),
    report: StepId,
  },
  'expected a flow, with name, description, category, steps and report',
)
export type FlowFile = z.infer<typeof FlowFile>

/** A flow with the text of the personas that it names. It is plain JSON, and all that a run needs to go on. */
export interface Flow extends FlowFile {
  personas: Record<string, string>
}

/** The personas that a flow may name. One whose file cannot be read is an error only for the flows that name it. */
export type Personas = ReadonlyMap<string, string | Error>

export function labelOf(step: Step): string {
  const words = step.id.replace(/[-_]+/g, ' ')
  return step.label ?? words.charAt(0).toUpperCase() + words.slice(1)
}

export function findStep(flow: FlowFile, id: string): Step {
  const step = flow.steps.find((candidate) => candidate.id === id)
  if (!step) throw new Error(`The flow ${flow.name} has no step ${id}`)
  return step
}

export function reviewsChanges(flow: FlowFile): boolean {
  return flow.steps.some((step) => step.code === 'collect-diff')
}
