import { z } from 'zod'
import { askQuestions, type Turn } from '../backend.ts'
import { cleanLabel } from '../clean-output.ts'

// Cursor asks by methods of its own, and waits for the answers.

export const CursorQuestions = z.object({
  questions: z.array(
    z.object({
      id: z.string(),
      prompt: z.string(),
      options: z.array(z.object({ id: z.string(), label: z.string() })),
      allowMultiple: z.boolean().default(false),
    }),
  ),
})
export const CursorPlan = z.object({ plan: z.string() })

const CANCELLED = { outcome: { outcome: 'cancelled' } }

/** Its answers can only name choices, so the user's own words go as the reason for a skip. */
export async function askCursorQuestions({ questions }: z.infer<typeof CursorQuestions>, turn?: Turn): Promise<object> {
  const asked = questions.map(({ prompt, options, allowMultiple }) => ({
    question: prompt,
    choices: options.map(({ label }) => ({ label })),
    multiple: allowMultiple,
  }))
  const given = turn && asked[0] ? await askQuestions(turn, asked[0].question, asked) : 'stopped'
  if (typeof given === 'string') return given === 'stopped' ? CANCELLED : { outcome: { outcome: 'skipped' } }
  const answers = questions.map(({ id, options }, at) => ({
    questionId: id,
    selectedOptionIds: (given[at] ?? []).map((text) => options.find(({ label }) => cleanLabel(label) === text)?.id),
  }))
  if (answers.every(({ selectedOptionIds }) => selectedOptionIds.every(Boolean)))
    return { outcome: { outcome: 'answered', answers } }
  const reason = questions.map(({ prompt }, at) => `${prompt} The user answered: ${given[at]?.join(', ')}`).join('\n')
  return { outcome: { outcome: 'skipped', reason } }
}

export async function askCursorPlan({ plan }: z.infer<typeof CursorPlan>, turn?: Turn): Promise<object> {
  if (!turn) return CANCELLED
  turn.emit({ type: 'delta', text: `\n\n${plan}\n\n` })
  const { optionId } = await turn.ask({
    kind: 'switch_mode',
    title: 'Carry out this plan',
    options: [
      { id: 'accepted', kind: 'allow_once', name: 'Accept' },
      { id: 'rejected', kind: 'reject_once', name: 'Reject' },
    ],
  })
  return optionId === null ? CANCELLED : { outcome: { outcome: optionId } }
}
