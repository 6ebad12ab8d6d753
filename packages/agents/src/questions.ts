import type { PermissionOption, Question } from '@tenuto/contracts'
import type { Turn } from './backend.ts'

const OPTIONS: PermissionOption[] = [
  { id: 'answer', kind: 'allow_once', name: 'Answer' },
  { id: 'skip', kind: 'reject_once', name: 'Skip' },
]

/** One list of answers for each question, or why there are none. */
export async function askQuestions(
  turn: Turn,
  title: string,
  questions: Question[],
): Promise<string[][] | 'skipped' | 'stopped'> {
  const { optionId, answers = [] } = await turn.ask({ kind: 'other', title, questions, options: OPTIONS })
  if (optionId === null) return 'stopped'
  return optionId === 'answer' ? questions.map((_, index) => answers[index] ?? []) : 'skipped'
}
