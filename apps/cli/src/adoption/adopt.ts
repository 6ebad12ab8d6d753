import type { NativeSession, Permissions } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { titleOf } from '../lookup/chat.ts'
import { currentProject, reviewSettings } from '../lookup/project.ts'
import { color, note, report, success } from '../terminal/output.ts'
import { canAsk, cancelledByUser, choose } from '../terminal/prompts.ts'
import { table } from '../terminal/table.ts'
import { ago, shortId } from '../terminal/words.ts'

interface AdoptOptions {
  list?: boolean
  permissions?: Permissions
}

/** With no session named, it lets the user pick one, or lists them where there is no terminal. */
export async function adopt(
  invocation: Invocation,
  agent: string,
  typed: string | undefined,
  { list, permissions }: AdoptOptions,
): Promise<void> {
  const { api } = await connect(invocation)
  const { id: project_id } = await currentProject(api, invocation)
  const items = await everyItem((page) => api.listNativeSessions({ id: project_id, agent, ...page }))
  if (list || (typed === undefined && (items.length === 0 || !canAsk(invocation)))) {
    if (items.length === 0) note(`${agent} has no session of its own in this checkout.`)
    return report(invocation, { items }, (data) =>
      table(
        data.items.map((each) => [each.id, each.title, age(each)]),
        { elastic: 1 },
      ),
    )
  }
  const options = items.map((value) => ({ value, label: value.title || value.id, hint: age(value) }))
  const session = typed === undefined ? await choose('Which session?', options) : named(items, typed, agent)
  if (!session) throw cancelledByUser()
  await reviewSettings(api, invocation, project_id)
  const chat = await api.createChat({ project_id, permissions, adopt: { agent, session_id: session.id } })
  report(invocation, chat, (made) => success(`Adopted "${titleOf(made)}" as the chat ${shortId(made.id)}.`))
  if (!invocation.json) note(color.dim(`Next: tenuto chat ${shortId(chat.id)}`))
}

/** An agent's ids may have capitals, which `byPrefix` does not expect. */
function named(sessions: NativeSession[], typed: string, agent: string): NativeSession {
  const lowered = sessions.map((session) => ({ id: session.id.toLowerCase(), session }))
  const exact = sessions.find(({ id }) => id === typed)
  return exact ?? byPrefix(lowered, typed, 'session', `tenuto adopt ${agent} --list`).session
}

function age({ updated_at }: NativeSession): string {
  return updated_at ? ago(updated_at) : ''
}
