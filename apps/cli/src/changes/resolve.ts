import { ConflictSide, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { likeliestChat } from '../lookup/chat.ts'
import { UsageError } from '../terminal/failure.ts'
import { report, success } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { filesNamed } from './selection.ts'

export async function resolve(
  invocation: Invocation,
  typedSide: string,
  typed: string | undefined,
  options: { file?: string[] },
): Promise<void> {
  const { data: side } = ConflictSide.safeParse(typedSide)
  if (!side) throw new UsageError(`The side is "mine" or "agent", not "${typedSide}".`)
  const { api } = await connect(invocation)
  const chat = await likeliestChat(api, invocation, typed)
  const { conflicts } = await api.getChanges({ id: chat.id })
  if (conflicts.length === 0) throw new TenutoError('invalid_state', 'No conflict waits for a side to be chosen.')
  const files = conflicts.flatMap(({ paths }) => paths.map((path) => ({ path, old_path: null })))
  const named = await filesNamed(api, chat, files, options.file, 'No conflict waits for a side')
  const settled = await api.chooseSide({ id: chat.id, side, paths: named.map(({ path }) => path) })
  report(invocation, { chat_id: chat.id, ...settled }, ({ paths }) =>
    success(`Took ${side === 'mine' ? 'your' : "the agent's"} side of ${printableLine(paths.join(', '))}.`),
  )
}
