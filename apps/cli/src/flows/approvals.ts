import type { Api } from '@tenuto/client'
import { nullOn, type Run, type RunStep, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { UsageError } from '../terminal/failure.ts'
import { report } from '../terminal/output.ts'
import { askText, choose } from '../terminal/prompts.ts'
import { findRun } from './find-run.ts'

export function approve(
  invocation: Invocation,
  run: string,
  words: string[],
  { step }: { step?: string },
): Promise<void> {
  return answer(invocation, run, step, { approved: true, text: words.join(' ') })
}

export function refuse(
  invocation: Invocation,
  run: string,
  words: string[],
  { step }: { step?: string },
): Promise<void> {
  return answer(invocation, run, step, { approved: false, text: words.join(' ') })
}

async function answer(
  invocation: Invocation,
  typed: string,
  stepId: string | undefined,
  given: { approved: boolean; text: string },
): Promise<void> {
  const { api } = await connect(invocation)
  const { id, steps } = await findRun(api, invocation, typed)
  const waiting = steps.filter(({ status }) => status === 'waiting').map(({ step_id }) => step_id)
  if (!stepId && waiting.length > 1)
    throw new UsageError(`Several steps wait. Pass --step with one of ${waiting.join(', ')}.`)
  const step_id = stepId ?? waiting[0]
  if (!step_id) throw new TenutoError('invalid_state', 'No step of this run waits for a person.')
  report(
    invocation,
    await api.answerStep({ id, step_id, ...given }),
    () => `${given.approved ? 'Approved' : 'Refused'} "${step_id}".`,
  )
}

/** Asks at the terminal. Backing out leaves the step waiting, and `signal` tells that it was answered elsewhere. */
export async function askApproval(api: Api, { id }: Run, step: RunStep, signal: AbortSignal): Promise<void> {
  const options = [
    { value: null, label: 'Later' },
    { value: true, label: 'Approve' },
    { value: false, label: 'Refuse' },
  ]
  const approved = await choose(step.label, options, signal)
  const text = approved === null ? null : await askText('Anything to add?', signal)
  if (approved === null || text === null) return
  await api
    .answerStep({ id, step_id: step.step_id, round: step.round ?? undefined, approved, text })
    .catch(nullOn('invalid_state'))
}
