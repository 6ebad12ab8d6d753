import type { Api } from '@tenuto/client'
import { cutOffRequests, type Message } from '@tenuto/contracts'
import { color, note } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { canAsk } from '../terminal/prompts.ts'
import { askUser } from './requests.ts'

/** Puts to the user what a turn was asking when a restart cut it off. Gives the task that goes on from their answer. */
export async function answerCutOff(api: Api, invocation: { json: boolean }, reply?: Message): Promise<string | null> {
  const [request] = reply ? cutOffRequests(reply) : []
  if (!reply || !request) return null
  const what = request.command ?? request.questions?.[0]?.question ?? request.title
  note(color.yellow(printableLine(`The turn was cut off while it waited for your answer to: ${what}`)))
  const answer =
    canAsk(invocation) && (await askUser(request, reply.agent ?? 'The agent', new AbortController().signal))
  return answer ? (await api.answerAndContinue({ id: request.request_id, ...answer })).task_id : null
}
