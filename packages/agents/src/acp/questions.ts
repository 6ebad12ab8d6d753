import type * as acp from '@agentclientprotocol/sdk'
import type { Question } from '@tenuto/contracts'
import { z } from 'zod'
import { askQuestions, type Turn } from '../backend.ts'
import { cleanLabel } from '../clean-output.ts'

const Text = z.string().nullish()
const Titled = z.array(z.object({ const: z.string(), title: Text, description: Text })).nullish()
const Choices = z.object({ enum: z.array(z.string()).nullish(), oneOf: Titled, anyOf: Titled })
const Field = Choices.extend({
  type: z.string(),
  title: Text,
  description: Text,
  items: Choices.nullish(),
  _meta: z.object({ codex: z.object({ questionId: Text }).nullish() }).nullish(),
})
type Field = z.infer<typeof Field>
const Form = z.object({ requestedSchema: z.object({ properties: z.record(z.string(), Field).default({}) }) })

/** A field that is a question. `companion` names the field beside it that takes the user's own words. */
interface Asked {
  name: string
  field: Field
  companion: string | undefined
}

interface Choice {
  value: string
  label: string
  description?: string
}

/** codex adds this choice to stand for an answer in the companion. */
const CODEX_OTHER = 'None of the above'
const YES_OR_NO = ['Yes', 'No']

const QwenQuestions = z.object({
  qwenQuestions: z.array(
    z.object({
      question: z.string(),
      header: z.string().optional(),
      options: z.array(z.object({ label: z.string(), description: z.string().optional() })).default([]),
      multiSelect: z.boolean().default(false),
    }),
  ),
})

/** Asks the fields of an elicitation form as questions. */
export async function askForm(
  request: acp.CreateElicitationRequest,
  turn: Turn,
): Promise<acp.CreateElicitationResponse> {
  const form = Form.safeParse(request).data
  if (!form) return { action: 'decline' }
  const asked = pairFields(form.requestedSchema.properties)
  if (asked.length === 0) return askConsent(request.message, turn)
  const questions = asked.map((each) => questionOf(each, asked.length === 1 ? request.message : null))
  // The message of claude's and codex's own forms says only that there are questions.
  const isOwnForm = asked.every(({ field, companion }) => companion || field._meta?.codex)
  const title = (isOwnForm && questions[0]?.question) || request.message
  const answers = await askQuestions(turn, title, questions)
  if (typeof answers === 'string') return { action: answers === 'stopped' ? 'cancel' : 'decline' }
  const filled = asked.flatMap((each, index) => Object.entries(fill(each, answers[index] ?? [])))
  return { action: 'accept', content: Object.fromEntries(filled) }
}

/** qwen sends its questions as a permission request. Null for any other request. */
export function askQwenQuestions(
  request: acp.RequestPermissionRequest,
  turn: Turn,
): Promise<acp.RequestPermissionResponse & { answers?: Record<string, string> }> | null {
  const asked = QwenQuestions.safeParse(request.toolCall._meta ?? request._meta).data?.qwenQuestions
  if (!asked) return null
  const questions = asked.map(({ options, multiSelect, ...text }) => ({
    ...text,
    choices: options,
    multiple: multiSelect,
  }))
  return askQuestions(turn, questions[0]?.question ?? 'A question', questions).then((answers) => {
    const kind = answers === 'skipped' ? 'reject_once' : 'allow_once'
    const option = request.options.find((candidate) => candidate.kind === kind)
    if (answers === 'stopped' || !option) return { outcome: { outcome: 'cancelled' } }
    const outcome = { outcome: 'selected', optionId: option.optionId } as const
    if (answers === 'skipped') return { outcome }
    return { outcome, answers: Object.fromEntries(answers.map((labels, index) => [index, labels.join(', ')])) }
  })
}

/** A form with no fields asks for a yes. */
async function askConsent(question: string, turn: Turn): Promise<acp.CreateElicitationResponse> {
  const choices = YES_OR_NO.map((label) => ({ label }))
  const answers = await askQuestions(turn, question, [{ question, choices, multiple: false }])
  if (answers === 'stopped') return { action: 'cancel' }
  return answers !== 'skipped' && isYes(answers.flat().join())
    ? { action: 'accept', content: {} }
    : { action: 'decline' }
}

/** codex says whose companion a field is. claude names it after its question. */
function pairFields(properties: Record<string, Field>): Asked[] {
  const fields = new Map(Object.entries(properties))
  const companions = new Map<string, string>()
  for (const [name, field] of fields) {
    const owner = field._meta?.codex ? field._meta.codex.questionId : /^(question_\d+)_custom$/.exec(name)?.[1]
    if (owner && owner !== name && fields.has(owner)) companions.set(owner, name)
  }
  for (const name of companions.values()) fields.delete(name)
  return [...fields].map(([name, field]) => ({ name, field, companion: companions.get(name) }))
}

/** codex has the question in the title, and others in the description, or in the message if there is only one. */
function questionOf(asked: Asked, message: string | null): Question {
  const { title, description, type, _meta } = asked.field
  const [words, header] = _meta?.codex ? [title, description] : [description, title]
  const question = words || message || header || asked.name
  const choices = choicesOf(asked.field).filter(({ value }) => value !== otherChoice(asked))
  return {
    question,
    ...(header && header !== question && { header }),
    choices: choices.map(({ label, description }) => ({ label, ...(description && { description }) })),
    multiple: type === 'array',
  }
}

function choicesOf(field: Field): Choice[] {
  const source = field.items ?? field
  const plain = field.type === 'boolean' ? YES_OR_NO : (source.enum ?? [])
  const titled: z.infer<typeof Titled> & object =
    source.oneOf ?? source.anyOf ?? plain.map((value) => ({ const: value }))
  return titled.map((choice) => ({
    value: choice.const,
    // An answer names a choice as it was shown.
    label: cleanLabel(choice.title || choice.const),
    description: choice.description ?? undefined,
  }))
}

function otherChoice({ field, companion }: Asked): string | null {
  return companion && field._meta?.codex && choicesOf(field).at(-1)?.value === CODEX_OTHER ? CODEX_OTHER : null
}

/** The values that an answer gives to a field and its companion. */
function fill(asked: Asked, answer: string[]): Record<string, acp.ElicitationContentValue> {
  const { name, field, companion } = asked
  const values = new Map(choicesOf(field).map(({ label, value }) => [label, value]))
  const own = companion ? answer.filter((text) => !values.has(text)) : []
  const picked = answer.filter((text) => !own.includes(text)).map((text) => values.get(text) ?? text)
  const other = own.length > 0 && picked.length === 0 && otherChoice(asked)
  return {
    ...(picked.length > 0 && { [name]: typed(field, picked) }),
    ...(other && { [name]: other }),
    ...(companion && own.length > 0 && { [companion]: own.join(', ') }),
  }
}

function typed({ type }: Field, values: string[]): acp.ElicitationContentValue {
  const text = values.join(', ')
  if (type === 'array') return values
  if (type === 'boolean') return isYes(text)
  return (type === 'number' || type === 'integer') && Number.isFinite(Number(text)) ? Number(text) : text
}

function isYes(text: string): boolean {
  return /^(y|yes|true)$/i.test(text.trim())
}
