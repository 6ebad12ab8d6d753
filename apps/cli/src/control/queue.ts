import type { Api } from '@tenuto/client'
import { excerpt, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { latestOrNamedChat } from '../lookup/chat.ts'
import { report } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'

interface Queued {
  task_id: string
  agent: string | null
  text: string
}

/** Changes the chat's queue, and shows it as that leaves it. */
async function withQueue(
  invocation: Invocation,
  typed: string | undefined,
  change?: (api: Api, queue: Queued[]) => Promise<unknown>,
): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await latestOrNamedChat(api, invocation, typed)
  const read = async (): Promise<Queued[]> =>
    (await api.listMessages({ id, limit: 500 })).items.flatMap(({ state, task_id, agent, text }) =>
      state === 'pending' && task_id ? { task_id, agent, text } : [],
    )
  await change?.(api, await read())
  report(invocation, await read(), (queue) => {
    const rows = queue.map(({ agent, text }, at) => [String(at + 1), agent ?? '', excerpt(text, 200)])
    return rows.length > 0 ? table(rows, { head: ['#', 'Agent', 'Message'], elastic: 2 }) : 'Nothing is queued.'
  })
}

export function list(invocation: Invocation, typed: string | undefined): Promise<void> {
  return withQueue(invocation, typed)
}

export function move(invocation: Invocation, typed: string, number: string, to: string): Promise<void> {
  return withQueue(invocation, typed, (api, queue) => {
    const id = idAt(queue, number)
    if (to === 'steer' || to === 'interrupt') return api.moveTask({ id, delivery: to })
    idAt(queue, to)
    return api.moveTask({ id, before: queue.filter(({ task_id }) => task_id !== id)[Number(to) - 1]?.task_id })
  })
}

export function edit(invocation: Invocation, typed: string, number: string, words: string[]): Promise<void> {
  return withQueue(invocation, typed, (api, queue) => api.editTask({ id: idAt(queue, number), text: words.join(' ') }))
}

export function withdraw(invocation: Invocation, typed: string, number: string): Promise<void> {
  return withQueue(invocation, typed, (api, queue) => api.cancelTask({ id: idAt(queue, number) }))
}

function idAt(queue: Queued[], number: string): string {
  const message = queue[Number(number) - 1]
  if (message) return message.task_id
  throw new TenutoError('not_found', `The queue has no message ${number}. \`tenuto queue\` lists them.`)
}
