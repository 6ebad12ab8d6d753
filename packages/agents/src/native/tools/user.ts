import { PlanEntry } from '@tenuto/contracts'
import { z } from 'zod'
import { askQuestions } from '../../backend.ts'
import { defineTool, type Tool } from './tool.ts'

export function planTool(): Tool {
  return defineTool({
    name: 'plan',
    kind: 'think',
    description: 'Show the user your plan for work of several steps. Send the whole list again as it changes.',
    input: z.object({ entries: z.array(PlanEntry) }),
    title: () => 'Update the plan',
    async run({ entries }, { turn }): Promise<string> {
      turn.emit({ type: 'plan', entries })
      return 'The user sees the plan.'
    },
  })
}

export function questionTool(): Tool {
  return defineTool({
    name: 'question',
    kind: 'other',
    description: 'Ask the user something that only they can decide, and wait. They may answer in their own words.',
    input: z.object({
      question: z.string().min(1),
      choices: z.array(z.string()).default([]),
      multiple: z.boolean().default(false),
    }),
    title: ({ question }) => question,
    async run({ question, choices, multiple }, { turn }): Promise<string> {
      const asked = { question, choices: choices.map((label) => ({ label })), multiple }
      const answers = await askQuestions(turn, question, [asked])
      if (answers === 'stopped') throw new Error('The turn was stopped before an answer came.')
      const answer = answers === 'skipped' ? '' : answers.flat().join('; ')
      return answer
        ? `The user answered: ${answer}`
        : 'There is no answer. Decide for yourself, and say what you assumed.'
    },
  })
}
