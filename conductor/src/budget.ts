import { BYTES_PER_TOKEN, fairShare } from '@tenuto/contracts'

/** A stretch of a prompt. Only the output of a step, which has a `stepId`, may be cut. */
export interface Piece {
  text: string
  stepId?: string
}

/** Where the output of a code step divides: between merged findings, and between the files of a diff. */
const SECTION_START = /(?=^(?:# From: |diff --git ))/m
/** With less than this for each section, the notes would crowd out the text. */
const SMALLEST_SECTION_BYTES = 1000

export function joinPieces(pieces: Piece[]): string {
  return pieces.map((piece) => piece.text).join('')
}

/**
 * Joins the pieces within `maxBytes`. Outputs share the room evenly, so a short one stays whole beside a long one, and
 * each cut leaves a note.
 */
export function fitPieces(pieces: Piece[], maxBytes: number): string {
  const whole = joinPieces(pieces)
  if (Buffer.byteLength(whole) <= maxBytes) return whole
  const room = maxBytes - Buffer.byteLength(joinPieces(pieces.filter((piece) => !piece.stepId)))
  const divided = pieces.flatMap(({ text, stepId }) =>
    stepId ? text.split(SECTION_START).map((section) => ({ text: section, stepId })) : [{ text }],
  )
  const parts: Piece[] = divided.length * SMALLEST_SECTION_BYTES <= room ? divided : pieces
  const sizes = parts.filter((part) => part.stepId).map((part) => Buffer.byteLength(part.text))
  const share = fairShare(sizes, room)
  return parts.map(({ text, stepId }) => (stepId ? cut(text, stepId, share) : text)).join('')
}

/** Keeps the start and the end, where an agent puts its summary and its conclusion. */
function cut(text: string, stepId: string, maxBytes: number): string {
  const bytes = Buffer.from(text)
  const note = (lost: number): string =>
    `\n\n[Note: about ${Math.ceil(lost / BYTES_PER_TOKEN)} tokens of the output of "${stepId}" were cut here to fit the context.]\n\n`
  const noteBytes = Buffer.byteLength(note(bytes.length))
  if (bytes.length <= Math.max(maxBytes, noteBytes)) return text
  const kept = Math.max(0, maxBytes - noteBytes)
  let headEnd = Math.floor(kept * 0.75)
  let tailStart = bytes.length - (kept - headEnd)
  while (continuesCharacter(bytes[headEnd])) headEnd--
  while (continuesCharacter(bytes[tailStart])) tailStart++
  return bytes.toString('utf8', 0, headEnd) + note(tailStart - headEnd) + bytes.toString('utf8', tailStart)
}

function continuesCharacter(byte: number | undefined): boolean {
  return byte !== undefined && (byte & 0xc0) === 0x80
}
