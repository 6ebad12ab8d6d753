import { fairShare, fenced, shorten } from '@tenuto/contracts'
import { redactSecrets } from '@tenuto/memory'
import OUTSIDE_TEXT from './outside-text.md?raw'

const MOST_CHARACTERS = 60_000

/** Marks a forge's words as data, in a block that nothing in them can close. The longest are cut to fit. */
export function quoteFromForge(pieces: string[]): string {
  const most = fairShare(
    pieces.map(({ length }) => length),
    MOST_CHARACTERS,
  )
  const text = pieces.map((piece) => shorten(piece, most)).join('\n\n')
  return `${OUTSIDE_TEXT.trim()}\n\n${fenced(redactSecrets(text.replaceAll('\0', '')), 'forge-data')}`
}
