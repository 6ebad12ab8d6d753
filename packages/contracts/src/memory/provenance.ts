import { z } from 'zod'
import { Id } from '../route.ts'

export const Provenance = z.object({
  author: z.enum(['user', 'agent', 'extraction', 'upkeep', 'dream']),
  agent: z.string().nullable(),
  chat_id: Id.nullable(),
  task_id: Id.nullable(),
  /** Of what a dream wrote: the chats, entries, facts and pages behind it. It goes when any of them is forgotten. */
  drawn_from: z.array(Id).optional(),
})
export type Provenance = z.infer<typeof Provenance>

export function writerOf({ author, agent }: Provenance): string {
  if (author === 'user') return 'you'
  if (author === 'dream') return 'a dream'
  return author === 'agent' ? (agent ?? 'an agent') : author
}
