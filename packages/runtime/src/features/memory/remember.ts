import { MemoryFields, type MemoryScope, type Notice, readSlash, senderOf, TenutoError } from '@tenuto/contracts'
import { accepted, type Memory, nameFor, placeOf, propose } from '@tenuto/memory'
import type { Turn } from '../../engine/agent-turn.ts'
import type { SlashCommand } from '../../services/input/input.ts'

const PHRASE = /^\s*remember that[\s,:]+/i
/** A mark inside a word, as in `parser.ts` or `/health?full`, ends nothing. */
const SENTENCE_END = /\.(?!\w)|\?(?!\.?\w)|\n/
const SAID: Record<string, string> = { duplicate: 'Already remembered.', hold: 'It waits for your approval in Memory.' }
const REACH: Partial<Record<MemoryScope, string>> = {
  project: 'for every agent in this project',
  conversation: 'for this conversation alone',
  global: 'for every project',
}

export const rememberCommand: SlashCommand = {
  name: 'remember',
  takes: '<text>',
  description: 'Save it for every agent in this project',
  readInTurn: true,
  run: (text, { send }) => send(`/remember ${text}`),
}

/**
 * Saves a message that asks to be remembered, and says so in the reply. True for `/remember`, which is then the whole
 * turn. "Remember that…" also goes to the agent, since it often comes with a request. That phrase counts only
 * from a person, and what a hook or a schedule saves is not the user's own entry.
 */
export async function rememberIfAsked(memory: Memory, { text, task, chat, stream }: Turn): Promise<boolean> {
  const slash = text.startsWith(' ') ? null : readSlash(text)
  const command = slash?.name === rememberCommand.name ? slash : null
  const sender = senderOf(task.actor.origin)
  if (!(command || (!sender && PHRASE.test(text))) || task.kind !== 'turn' || chat.hidden) return false
  const asked = command ? command.rest.replace(/^that\s+/i, '') : text.replace(PHRASE, '').trim()
  const { scope, content } = chat.conversation_id ? readScope(asked) : ({ scope: 'project', content: asked } as const)
  // "Remember that bug from Monday?" asks to recall, not to save.
  if (!command && SENTENCE_END.exec(content)?.[0] === '?') return false
  const tell = (notice: Notice): void => stream.emit({ type: 'notice', ...notice })
  try {
    if (!MemoryFields.shape.content.safeParse(content).success) {
      throw new TenutoError('invalid_request', 'Write what to remember after /remember, in up to 20,000 characters.')
    }
    if (scope === 'global' && task.actor.role !== 'admin')
      throw new TenutoError('forbidden', 'Only an admin can remember something for every project.')
    const provenance = { author: sender ? 'agent' : 'user', agent: sender, chat_id: chat.id, task_id: task.id } as const
    const proposal = {
      ...placeOf({ scope, project_id: chat.project_id, conversation_id: chat.conversation_id ?? undefined }),
      type: 'project',
      name: nameFor(content),
      content,
      provenance,
    } as const
    const { id, decision_id, outcome } = accepted(await memory.write((writing) => propose(writing, proposal)))
    const said = SAID[outcome] ?? `Remembered, ${REACH[scope]}.`
    tell({ level: 'info', code: 'remembered', text: said, refs: { memory_id: id, decision_id } })
  } catch (error) {
    if (command || !(error instanceof TenutoError)) throw error
    tell({ level: 'warning', code: error.code, text: error.message })
  }
  return command !== null
}

/** In a channel's conversation, `here:` or `everywhere:` may come first. */
function readScope(text: string): { scope: MemoryScope; content: string } {
  const [prefix = '', here, everywhere] = /^(?:(here)|(everywhere)):\s*/i.exec(text) ?? []
  return { scope: here ? 'conversation' : everywhere ? 'global' : 'project', content: text.slice(prefix.length) }
}
