import { blocksOf } from '@tenuto/formats/markdown'

const DEFINITION = /^ {0,3}\[[^\]\n]+\]:/m

/** Cuts Markdown into pieces that read the same apart, so that a streaming reply renders only its last piece again. */
export function splitBlocks(text: string): string[] {
  if (DEFINITION.test(text)) return [text]
  const pieces: string[] = []
  for (const { type, raw } of blocksOf(text)) {
    const startsPiece = type !== 'space' && pieces.at(-1)?.endsWith('\n\n')
    pieces.push(startsPiece ? raw : (pieces.pop() ?? '') + raw)
  }
  return pieces
}
