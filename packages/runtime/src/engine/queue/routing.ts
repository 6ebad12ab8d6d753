import { isManager, type NewMessage, type Routing } from '@tenuto/contracts'
import type { Actor } from '../../store/actor.ts'
import type { ChatRow } from '../../store/chat-row.ts'

/** The manager's choice for a message, and the text that is then sent. */
export interface Routed {
  agent: string
  text: string
  routing: Routing
}

export type Route = (chat: ChatRow, message: NewMessage, userId: string) => Promise<Routed | null>

/**
 * A message to `auto` puts its chat under the manager, and a person's message to an agent by name ends that. What
 * features send on, such as failed checks, stays with the chat's agent.
 */
export async function consultManager(
  route: Route,
  chat: ChatRow,
  message: NewMessage,
  { id, origin }: Actor,
  keepsManager = false,
): Promise<{ routed: Routed | null; isManaged?: boolean }> {
  const { agent, model } = message
  const isPersons = origin === 'person'
  const isAsked = agent === undefined ? chat.is_managed && isPersons && !model : isManager(agent)
  const routed = isAsked ? await route(chat, message, id) : null
  if (routed) return { routed, isManaged: true }
  return { routed, isManaged: isPersons && agent !== undefined && !keepsManager ? false : undefined }
}
