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

/** What the outputs of one run may hold together, since a prompt, the report and a client each read them all. */
export const RUN_OUTPUT_BYTES = 16 * 2 ** 20
export const STEP_OUTPUT_BYTES = 4 * 2 ** 20

/** The most that is kept of each step's output. */
export function outputRoom(steps: number): number {
  return Math.min(STEP_OUTPUT_BYTES, Math.floor(RUN_OUTPUT_BYTES / steps))
}

/** Keeps the start and the end. `whereWhole` tells the reader how to get the rest. */
export function fitOutput(text: string, maxBytes: number, whereWhole: string): string {
  return cut(text, maxBytes, (lost) => `${lost} bytes were cut here. ${whereWhole}`)
}

/** For a command's stream, of which only the last `maxBytes` characters or more were kept. */
export function fitStream(text: string, maxBytes: number): string {
  const bytes = Buffer.from(text)
  if (bytes.length < maxBytes) return text
  const note = '[Note: its start was cut here. Make the command print less.]\n'
  let start = bytes.length - Math.max(0, maxBytes - note.length)
  while (continuesCharacter(bytes[start])) start++
  return note + bytes.toString('utf8', start)
}

export function wasCut(output: string): boolean {
  return /^\[Note: (\d+ bytes were|its start was) cut here\./m.test(output)
}

export function joinPieces(pieces: Piece[]): string {
  return pieces.map((piece) => piece.text).join('')
}

/**
 * Joins the pieces within `maxBytes`. Outputs share the room evenly, so a short one stays whole beside a long one, and
 * each cut leaves a note.
 */
export function fitPieces(pieces: Piece[], maxBytes: number): string {
  if (pieces.reduce((sum, { text }) => sum + Buffer.byteLength(text), 0) <= maxBytes) return joinPieces(pieces)
  const room = maxBytes - Buffer.byteLength(joinPieces(pieces.filter((piece) => !piece.stepId)))
  const divided = pieces.flatMap(({ text, stepId }) =>
    stepId ? text.split(SECTION_START).map((section) => ({ text: section, stepId })) : [{ text }],
  )
  const parts: Piece[] = divided.length * SMALLEST_SECTION_BYTES <= room ? divided : pieces
  const sizes = parts.filter((part) => part.stepId).map((part) => Buffer.byteLength(part.text))
  const share = fairShare(sizes, room)
  const noteFor = (stepId: string) => (lost: number) =>
    `about ${Math.ceil(lost / BYTES_PER_TOKEN)} tokens of the output of "${stepId}" were cut here to fit the context.`
  return parts.map(({ text, stepId }) => (stepId ? cut(text, share, noteFor(stepId)) : text)).join('')
}

/** Keeps the start and the end, where an agent puts its summary and its conclusion. */
function cut(text: string, maxBytes: number, describe: (lost: number) => string): string {
  const bytes = Buffer.from(text)
  const note = (lost: number): string => `\n\n[Note: ${describe(lost)}]\n\n`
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
