import type { Api } from '@tenuto/client'
import type { ChatChecks } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { likeliestChat } from '../lookup/chat.ts'
import { color, note, report, success } from '../terminal/output.ts'
import { count, shortId } from '../terminal/words.ts'
import { watchTurn } from '../turns/watch.ts'
import { describeChecks, waitForChecks } from './results.ts'

interface CheckOptions {
  again?: boolean
  prove?: boolean
  send?: boolean
  fixRounds?: number
}

export async function check(invocation: Invocation, typed: string | undefined, options: CheckOptions): Promise<void> {
  const connection = await connect(invocation)
  const { api } = connection
  const { id } = await likeliestChat(api, invocation, typed)
  const { again, prove, send, fixRounds } = options
  if (fixRounds !== undefined) {
    const chat = await api.updateChat({ id, fix_rounds: fixRounds })
    const words = `Failed checks go back to the agent up to ${count(fixRounds, 'time')} for each message.`
    if (!again && !prove && !send) return report(invocation, chat, () => success(words))
  }
  let checks = await resultOf(api, invocation, id, options)
  if (send && checks.status === 'failed') {
    const { task_id } = await api.sendChecks({ id })
    await watchTurn(connection, invocation, { chatId: id, taskId: task_id })
    checks = await resultOf(api, invocation, id, { prove })
  }
  if (checks.status !== 'passed') process.exitCode = 1
  report(invocation, { chat_id: id, ...checks }, (shown) => describeChecks(shown))
  if (checks.status === 'failed' && !invocation.json) {
    const command = invocation.chatId ? '/check' : `tenuto check ${shortId(id)}`
    note(color.dim(`\`${command} --send\` sends this to the agent.`))
  }
}

async function resultOf(
  api: Api,
  { json }: Invocation,
  id: string,
  { again, prove }: CheckOptions,
): Promise<ChatChecks> {
  const known = await api.getChecks({ id })
  const hasResult = known.status === 'passed' || known.status === 'failed'
  if (hasResult && !again && (!prove || known.proof)) return known
  await api.runChecks({ id, prove })
  if (!json) note(color.dim('Running the checks…'))
  return waitForChecks(api, id, ({ status }) => status !== 'running')
}
