/// <reference lib="es2024.string" />
import type { Limits } from './adapter.ts'

type TextLimits = Pick<Limits, 'text' | 'measure' | 'oneLine'>

/**
 * Cuts text into messages that fit: between paragraphs, lines or words if it can, and else between characters. Only white
 * space at a cut is lost. More text at the end changes only the last message, so a reply can be cut as it streams.
 */
export function splitText(text: string, limits: TextLimits): string[] {
  const whole = text.toWellFormed()
  const blocks = limits.oneLine ? whole.split(/\r\n|[\r\n]/) : [whole]
  return blocks.flatMap((block) => [...cut(block, limits)]).filter((piece) => piece.trim() !== '')
}

function* cut(text: string, limits: TextLimits): Generator<string> {
  for (let start = 0; start < text.length; ) {
    // No unit is larger than a code point, which is two of a string's.
    const window = text.slice(start, start + 2 * limits.text + 2)
    const length = longestFit(window, limits)
    const [end, next] = length === window.length ? [length, length] : breakWithin(window, length)
    yield window.slice(0, end).trimEnd()
    start += next
  }
}

function longestFit(text: string, limits: TextLimits): number {
  let [fits, tooLong] = [1, text.length + 1]
  while (tooLong - fits > 1) {
    const middle = (fits + tooLong) >> 1
    if (limits.measure(text.slice(0, middle)) <= limits.text) fits = middle
    else tooLong = middle
  }
  return fits
}

/** Where this message ends, and where the next one starts. */
function breakWithin(text: string, length: number): [end: number, next: number] {
  for (const gap of ['\n\n', '\n', ' ']) {
    const at = text.lastIndexOf(gap, length + 1 - gap.length)
    if (at > length / 2) return [at, at + gap.length]
  }
  const isInPair = length > 1 && !text.slice(0, length).isWellFormed()
  const end = new Intl.Segmenter().segment(text).containing(length)?.index || length - Number(isInPair)
  return [end, end]
}
