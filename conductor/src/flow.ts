import { Band, capitalised, Duration, FlowCategory, type StepKind } from '@tenuto/contracts'
import { z } from 'zod'

const CODE_STEP_NAMES = ['collect-diff', 'merge-findings', 'check-citations', 'render', 'run-checks'] as const
export type CodeStepName = (typeof CODE_STEP_NAMES)[number]

/** The persona that `fast` never drops, and whose verdict closes the report. */
export const VALIDATOR = 'validator'

export const MOST_STEPS = 100
export const MOST_ROUNDS = 20
export const MOST_INPUTS = 20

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

const StepIds = z.union([z.array(StepId), StepId.transform((id) => [id])], 'expected ids of steps, as in [a, b]')
/** YAML reads `default: 3` as a number, and `CI: true` as a flag. */
const Value = z.union([z.string(), z.number().transform(String), z.boolean().transform(String)], 'expected text')

export const Condition = z.strictObject(
  {
    step: StepId,
    exit_code: z.union([z.int().min(0).max(255), oneOf(['nonzero'])], 'expected a number or nonzero').optional(),
    matches: Text.describe("A regular expression over the step's output").optional(),
  },
  'expected a step with exit_code or matches, as in { step: tests, exit_code: nonzero }',
)
export type Condition = z.infer<typeof Condition>

const ROUNDS = `expected a number of rounds, from 1 to ${MOST_ROUNDS}`
export const Repeat = z.strictObject(
  { steps: StepIds, until: Condition, max: z.int(ROUNDS).min(1, ROUNDS).max(MOST_ROUNDS, ROUNDS) },
  'expected steps, until and max',
)

export const Step = z.strictObject(
  {
    id: StepId,
    label: Text.describe('What people see').optional(),
    persona: Text.transform((name) => name.toLowerCase()).optional(),
    prompt: Text.describe("An agent's task, as a template").optional(),
    code: oneOf(CODE_STEP_NAMES).optional(),
    template: Text.describe('For code: render').optional(),
    run: Text.describe('A shell command, run in a scratch copy. Values reach it through env').optional(),
    env: z.record(z.string(), Value, 'expected names with their values').optional(),
    may_fail: Flag.describe('A non-zero exit is a result, not a failure'),
    approve: Text.describe('What a person is asked, as a template').optional(),
    needs: StepIds.default([]),
    for_each: z
      .union([Text, z.array(Value)], 'expected a template or a list')
      .describe('A list, or a template that gives lines or a JSON array')
      .optional(),
    when: Condition.optional(),
    repeat: Repeat.optional(),
    band: oneOf(Band.options).default('small').describe('The smallest band that runs it'),
    optional: Flag.describe('If it fails, the run goes on'),
    polish: Flag.describe('A fast run skips it'),
    agent: Text.optional(),
    model: Text.optional(),
    timeout: Duration.optional(),
  },
  'expected a step, with an id and a prompt',
)
export type Step = z.infer<typeof Step>

export const Input = z.strictObject(
  { description: Text.optional(), default: Value.describe('Without one, the input must be given').optional() },
  'expected description and default, as in { description: The last release }',
)

export const FlowFile = z.strictObject(
  {
    name: Text,
    description: Text,
    category: oneOf(FlowCategory.options),
    inputs: z.record(z.string(), Input, 'expected names, each with a description').optional(),
    steps: z.array(Step, 'expected a list of steps').min(1, 'expected at least one step').max(MOST_STEPS),
    report: StepId.describe('The step whose output is the report'),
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
  return step.label ?? capitalised(step.id.replace(/[-_]+/g, ' '))
}

export function findStep(flow: FlowFile, id: string): Step {
  const step = flow.steps.find((candidate) => candidate.id === id)
  if (!step) throw new Error(`The flow ${flow.name} has no step ${id}`)
  return step
}

export function reviewsChanges(flow: FlowFile): boolean {
  return flow.steps.some((step) => step.code === 'collect-diff')
}

/** A step that only repeats others is code, which passes on their last output. */
export function kindOf(step: Step): StepKind {
  if (step.run || step.code === 'run-checks') return 'command'
  if (step.approve) return 'approval'
  return step.code || (step.repeat && !step.prompt) ? 'code' : 'agent'
}

/** For editors, which complete and check a flow file with it. */
export function flowJsonSchema(): object {
  return { ...z.toJSONSchema(FlowFile, { io: 'input', target: 'draft-7' }), title: 'Tenuto flow' }
}
