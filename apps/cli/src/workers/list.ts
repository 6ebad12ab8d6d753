import type { Worker } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { color, report, success } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { table } from '../terminal/table.ts'

const COLORS = { up: color.green, draining: color.yellow, down: color.red }

export async function list(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const page = await api.listWorkers({ limit: 500 })
  report(invocation, page, () =>
    page.items.length === 0
      ? 'No workers. Start one on another host with `tenuto worker`.'
      : table(page.items.map(rowOf), { head: ['NAME', 'STATUS', 'BUSY', 'CHATS', 'VERSION', 'AGENTS'], elastic: 5 }),
  )
}

export async function forget(invocation: Invocation, name: string): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.forgetWorker({ name }), () => success(`Forgot ${printableLine(name)}.`))
}

function rowOf({ name, status, busy, capacity, chats, version, agents }: Worker): string[] {
  return [name, COLORS[status](status), `${busy}/${capacity}`, String(chats), version, printableLine(agents.join(', '))]
}
