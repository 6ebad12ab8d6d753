import type { Subagent } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { likeliestChat } from '../lookup/chat.ts'
import { report } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'
import { count, dotted, usageWords } from '../terminal/words.ts'

export async function subagents(invocation: Invocation, typed?: string): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await likeliestChat(api, invocation, typed)
  report(invocation, await api.listSubagents({ id }), ({ items }) =>
    items.length === 0
      ? 'No agent in this chat has delegated.'
      : table(items.map(rowOf), { head: ['AGENT', 'STATE', 'WORK', 'TASK'], elastic: 3 }),
  )
}

function rowOf({ agent, depth, state, needs_you, timed_out, access, changed_files, usage, title }: Subagent): string[] {
  const work = dotted(access === 'write' ? count(changed_files, 'file') : 'read-only', ...usageWords(usage))
  return ['  '.repeat(depth - 1) + agent, needs_you ? 'needs you' : timed_out ? 'timed out' : state, work, title]
}
