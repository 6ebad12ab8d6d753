import type { Preferences } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { UsageError } from '../terminal/failure.ts'
import { report, success } from '../terminal/output.ts'
import { textFrom } from '../terminal/prompts.ts'
import { fields } from '../terminal/table.ts'

export async function show(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.getPreferences(), describe)
}

export async function set(
  invocation: Invocation,
  { tz, agent, email }: { tz?: string; agent?: string; email?: string },
): Promise<void> {
  if ((tz ?? agent ?? email) === undefined) throw new UsageError('Give --tz, --agent or --email.')
  const { api } = await connect(invocation)
  const value = (given?: string): string | null | undefined => (given === '' ? null : given)
  const patch = { time_zone: value(tz), default_agent: value(agent), email: value(email) }
  report(invocation, await api.setPreferences(patch), describe)
}

export async function profile(invocation: Invocation, words: string[]): Promise<void> {
  const { api } = await connect(invocation)
  const { text = '', digest = null } = (await api.getWorkspace({})).files.find(({ name }) => name === 'USER.md') ?? {}
  if (words.length === 0)
    return report(invocation, { text }, (shown) => shown.text.trimEnd() || 'Your USER.md is empty.')
  const saved = await api.saveWorkspaceFile({ name: 'USER.md', digest, text: `${await textFrom(words, 'the text')}\n` })
  report(invocation, saved, () => success('Saved. Your new agent sessions get it.'))
}

function describe({ time_zone, default_agent, email }: Preferences): string {
  return fields({ 'Time zone': time_zone ?? 'not set', Agent: default_agent ?? 'not set', Email: email ?? 'not set' })
}
