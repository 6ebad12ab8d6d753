import { randomUUID } from 'node:crypto'
import type { AgentEvent, Prompt } from '@tenuto/agents'
import { ChatContext } from '../../../packages/runtime/src/engine/context/chat-context.ts'
import { entriesOf } from '../../../packages/runtime/src/engine/context/entries.ts'

/** The runtime's own context, over a transcript in memory, for a pool that runs without a daemon. */
export class Transcript {
  private readonly messages = []
  private readonly replays = new Map()

  /** What a prompt needs in order to go to the built-in agent. */
  open(
    agent: string,
    { text, preamble, attachments, emit }: Pick<Prompt, 'text' | 'preamble' | 'attachments' | 'emit'>,
  ) {
    const message = (role, parts) => ({ id: randomUUID(), role, parts, agent, kind: 'turn', created_at: new Date() })
    const entries = ({ preamble = null, images = [], ...stored }) =>
      entriesOf(stored).map((entry) => ({
        ...entry,
        preamble,
        images,
        replay: this.replays.get(`${stored.id} ${entry.step}`),
      }))
    const earlier = this.messages.flatMap(entries)
    const asked = { ...message('user', [{ type: 'text', text }]), preamble, images: attachments }
    const reply = message('assistant', [])
    this.messages.push(asked, reply)
    const state = { reader: agent, summaries: [], preambles: [], earlier, request: entries(asked)[0], reply }
    const keep = async (step, replay) =>
      void this.replays.set(`${reply.id} ${step}`, JSON.parse(JSON.stringify(replay)))
    const history = new ChatContext(state, { emit, keep, save: async () => {} })
    return { history, emit: (event: AgentEvent) => history.emit(event) }
  }
}
