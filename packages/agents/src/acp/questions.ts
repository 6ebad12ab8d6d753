import type * as acp from '@agentclientprotocol/sdk'
import type { Question } from '@tenuto/contracts'
import { z } from 'zod'
import { askQuestions, type Turn } from '../backend.ts'

const Text = z.string().nullish()
const Titled = z.array(z.object({ const: z.string(), title: z.string(), description: Text })).nullish()
const Choices = z.object({ enum: z.array(z.string()).nullish(), oneOf: Titled, anyOf: Titled })
const Field = Choices.extend({ type: z.string(), title: Text, description: Text, items: Choices.nullish() })
type Field = z.infer<typeof Field>
const Form = z.object({ requestedSchema: z.object({ properties: z.record(z.string(), Field).default({}) }) })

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

/** Asks each field of an elicitation form as a question. */
export async function askForm(
  request: acp.CreateElicitationRequest,
  turn: Turn,
): Promise<acp.CreateElicitationResponse> {
  const form = Form.safeParse(request).data
  if (!form) return { action: 'decline' }
  const fields = Object.entries(form.requestedSchema.properties)
  const questions = fields.map(([name, field]) => questionOf(field, fields.length === 1 ? request.message : name))
  const answers = await askQuestions(turn, request.message, questions)
  if (typeof answers === 'string') return { action: answers === 'stopped' ? 'cancel' : 'decline' }
  const filled = fields.flatMap(([name, field], index) => {
    const answer = answers[index] ?? []
    return answer.length > 0 ? [[name, fieldValue(field, answer)]] : []
  })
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

function questionOf(field: Field, fallback: string): Question {
  return {
    question: field.description ?? fallback,
    ...(field.title && { header: field.title }),
    choices: choicesOf(field).map(({ title, description }) => ({ label: title, ...(description && { description }) })),
    multiple: field.type === 'array',
  }
}

function choicesOf(field: Field): NonNullable<z.infer<typeof Titled>> {
  const source = field.items ?? field
  const plain = field.type === 'boolean' ? ['Yes', 'No'] : (source.enum ?? [])
  return source.oneOf ?? source.anyOf ?? plain.map((value) => ({ const: value, title: value }))
}

function fieldValue(field: Field, answer: string[]): acp.ElicitationContentValue {
  const values = answer.map((label) => choicesOf(field).find(({ title }) => title === label)?.const ?? label)
  const text = values.join(', ')
  if (field.type === 'array') return values
  if (field.type === 'boolean') return /^(y|yes|true)$/i.test(text.trim())
  const isNumeric = (field.type === 'number' || field.type === 'integer') && Number.isFinite(Number(text))
  return isNumeric ? Number(text) : text
}
