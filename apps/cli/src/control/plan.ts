import type { PlanAnswer, TurnChoice } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { report } from '../terminal/output.ts'
import { lastTurn, watchNext } from './last-turn.ts'

export async function show(invocation: Invocation, typed: string | undefined): Promise<void> {
  const { connection, taskId } = await lastTurn(invocation, typed)
  report(invocation, await connection.api.getPlan({ id: taskId }), ({ text }) => text)
}

export function approve(
  invocation: Invocation,
  typed: string | undefined,
  { agent, model }: TurnChoice,
): Promise<void> {
  return answer(invocation, typed, { approved: true, agent, model })
}

export function comment(invocation: Invocation, words: string[], { chat }: { chat?: string }): Promise<void> {
  return answer(invocation, chat, { approved: false, text: words.join(' ') })
}

async function answer(invocation: Invocation, typed: string | undefined, given: PlanAnswer): Promise<void> {
  const last = await lastTurn(invocation, typed)
  const { task_id } = await last.connection.api.answerPlan({ id: last.taskId, ...given })
  await watchNext(invocation, last, task_id)
}
