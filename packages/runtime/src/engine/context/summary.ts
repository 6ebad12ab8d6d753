import { cutToTokens, type Room, tokensOf } from '@tenuto/agents'
import type { Summary } from '@tenuto/contracts'
import { storable } from '../../base/storable.ts'
import { quoted } from './entries.ts'

const SHORTEST_PIECE = 25

export function summaryRecord({ id, from, to, agents, text }: Summary): string {
  const minute = (at: string): string => at.slice(0, 16)
  const facts = `id="${id}" from="${minute(from)}" to="${minute(to)}" agents=${JSON.stringify(agents.join(', '))}`
  return `<summary ${facts}>\n${quoted(text)}\n</summary>`
}

/** Writes the summaries of one compaction. It gives one whatever the model does. */
export class SummaryWriter {
  readonly #room: Room
  /** Once the model has failed both ways, the other summaries do not wait for it. */
  failure: unknown = null

  constructor(room: Room) {
    this.#room = room
  }

  /** Tries the model, then the model told to be terse, and then cuts. The text is never over `tokens`. */
  async write(pieces: string[], tokens: number): Promise<Pick<Summary, 'text' | 'method'>> {
    const { summarise, longestSource, signal } = this.#room
    const source = cutToTokens(pieces.join('\n\n'), longestSource)
    for (const aggressive of this.failure ? [] : [false, true]) {
      try {
        const asked = aggressive ? Math.ceil(tokens / 2) : tokens
        const text = storable(await summarise({ source, tokens: asked, aggressive })).trim()
        if (text && tokensOf(text) <= tokens) return { text, method: aggressive ? 'aggressive' : 'normal' }
      } catch (error) {
        signal.throwIfAborted()
        if (aggressive) this.failure = error
      }
    }
    return { text: cutEvenly(pieces, tokens), method: 'cut' }
  }
}

/** The start and the end of each piece, so that no long one crowds out the rest. */
function cutEvenly(pieces: string[], tokens: number): string {
  const each = Math.max(Math.floor(tokens / pieces.length), SHORTEST_PIECE)
  const plain = (piece: string): string =>
    piece.replace(/^<record from=(".*")>\n/, '$1: ').replace(/^<summary .*>\n|\n<\/(record|summary)>$/g, '')
  return cutToTokens(pieces.map((piece) => cutToTokens(plain(piece), each, '…')).join('\n'), tokens)
}
