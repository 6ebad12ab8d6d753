import { excerpt, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { report, success } from '../terminal/output.ts'
import { textFrom } from '../terminal/prompts.ts'
import { table } from '../terminal/table.ts'
import { ago } from '../terminal/words.ts'

export async function show(invocation: Invocation, agent: string): Promise<void> {
  const { api } = await connect(invocation)
  const heartbeat = await api.getHeartbeat({ agent })
  if (heartbeat.digest === null) {
    throw new TenutoError('not_found', `There is no ${heartbeat.file}. Write one with \`tenuto wake set\`.`)
  }
  report(invocation, heartbeat, ({ text }) => text.trimEnd())
}

export async function set(invocation: Invocation, agent: string, options: { digest?: string }): Promise<void> {
  const { api } = await connect(invocation)
  const digest = options.digest ?? (await api.getHeartbeat({ agent })).digest
  const text = `${await textFrom([], "the file's text")}\n`
  report(invocation, await api.saveHeartbeat({ agent, text, digest }), ({ file }) => success(`Saved ${file}.`))
}

export async function history(invocation: Invocation, agent: string): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.listHeartbeatVersions({ agent }), ({ items }) => {
    const rows = items.map((each) => [
      each.id,
      ago(each.created_at),
      each.saved_by ?? 'an editor',
      excerpt(each.text, 300),
    ])
    return rows.length > 0 ? table(rows, { head: ['VERSION', 'WHEN', 'BY', 'TEXT'], elastic: 3 }) : 'No versions yet.'
  })
}

export async function rollback(invocation: Invocation, agent: string, version_id: string): Promise<void> {
  const { api } = await connect(invocation)
  const { digest } = await api.getHeartbeat({ agent })
  const saved = await api.rollBackHeartbeat({ agent, version_id, digest })
  report(invocation, saved, ({ file }) => success(`${file} is as it was in version ${version_id}.`))
}
