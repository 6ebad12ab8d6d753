import fc from 'fast-check'
import { expect, test } from 'vitest'
import { splitText } from '../src/split.ts'

const units = (text: number) => ({ text, measure: (piece: string) => piece.length })
const bytes = (text: number) => ({ text, measure: (piece: string) => Buffer.byteLength(piece) })
const anyText = fc
  .array(fc.constantFrom('a', 'word', ' ', '\n', '\n\n', '語', '😀', '👩‍👩‍👧', 'é'), { maxLength: 200 })
  .map((parts) => parts.join(''))

test('text is cut between paragraphs, lines or words, and keeps its indentation', () => {
  expect(splitText('one two three\n\nfour five', units(20))).toEqual(['one two three', 'four five'])
  expect(splitText('if (ready) {\n    go()\n}', units(14))).toEqual(['if (ready) {', '    go()\n}'])
  expect(splitText('a\r\n\nb\rc', { ...units(20), oneLine: true })).toEqual(['a', 'b', 'c'])
  expect(splitText('ab👩‍👩‍👧', units(9))).toEqual(['ab', '👩‍👩‍👧'])
})

test('every piece fits and is whole, and nothing but white space is lost', () => {
  const property = fc.property(anyText, fc.constantFrom(units(7), bytes(7), bytes(40)), (text, limits) => {
    const pieces = splitText(text, limits)
    expect(
      pieces.filter((piece) => limits.measure(piece) > limits.text || !piece.isWellFormed() || !piece.trim()),
    ).toEqual([])
    expect(pieces.join('').replace(/\s/g, '')).toBe(text.replace(/\s/g, ''))
  })
  fc.assert(property, { seed: 1 })
})
