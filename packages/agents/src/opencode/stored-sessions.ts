import type { GlobalSession, Message, OpencodeClient, Part } from '@opencode-ai/sdk/v2/client'
import { type SessionStore, Transcript } from '../stored-sessions.ts'
import { THROW } from './client.ts'
import { toolCall } from './tool-parts.ts'

const PAGE = 500
const MOST_PAGES = 40

export function opencodeStore(client: OpencodeClient, directory: string): SessionStore {
  return {
    async list() {
      return (await everySession(client))
        .filter(({ title, time }) => !time.archived && !title.startsWith('Tenuto chat '))
        .map(({ id, title, time, directory: cwd }) => ({
          id,
          title,
          cwd,
          updated_at: new Date(time.updated).toISOString(),
        }))
    },
    async read({ id: sessionID, cwd }) {
      const [session, messages] = await Promise.all([
        client.session.get({ directory, sessionID }, THROW),
        client.session.messages({ directory, sessionID }, THROW),
      ])
      // What the user has undone stays in opencode's store until the next prompt.
      const undone = messages.data.findIndex(({ info }) => info.id === session.data.revert?.messageID)
      const transcript = new Transcript()
      for (const { info, parts } of undone < 0 ? messages.data : messages.data.slice(0, undone))
        add(transcript, info, parts, cwd)
      return transcript.finish()
    },
  }
}

/** Of all projects, since in a read-only sandbox opencode does not always know the checkout for its project. */
async function everySession(client: OpencodeClient): Promise<GlobalSession[]> {
  const sessions: GlobalSession[] = []
  for (let page = 0; page < MOST_PAGES && sessions.length === page * PAGE; page++) {
    const query = { roots: true, limit: PAGE, cursor: sessions.at(-1)?.time.updated }
    sessions.push(...(await client.experimental.session.list(query, THROW)).data)
  }
  return sessions
}

function add(transcript: Transcript, info: Message, parts: Part[], cwd: string): void {
  const at = new Date(info.time.created)
  if (info.role === 'user') {
    transcript.addUser(parts.flatMap(usersWords).join('\n\n'), at)
    return
  }
  for (const part of parts) {
    if (part.type === 'tool') transcript.addToReply({ type: 'tool_call', ...toolCall(part, cwd) }, at)
    if ((part.type === 'text' || part.type === 'reasoning') && part.text.trim())
      transcript.addToReply({ type: part.type === 'text' ? 'delta' : 'reasoning_delta', text: `${part.text}\n\n` }, at)
  }
}

function usersWords(part: Part): string[] {
  if (part.type === 'file') return [`[Attached: ${part.filename ?? part.mime}]`]
  return part.type === 'text' && !part.synthetic && !part.ignored ? [part.text] : []
}
