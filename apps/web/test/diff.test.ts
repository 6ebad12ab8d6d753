import { structuredPatch } from 'diff'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { blocksOf, gapBefore, linesOf, numberOf } from '../src/diff/lines.ts'
import { markWords } from '../src/diff/word-marks.ts'
import { inTreeOrder, treeRows } from '../src/review/tree-rows.ts'

const edits = fc.array(fc.constantFrom(...'          -+~'), { minLength: 1, maxLength: 150, size: 'max' })

test('hunks with every gap revealed spell both files, with the right numbers', () => {
  const property = fc.property(edits, fc.constantFrom('unified' as const, 'split' as const), (signs, view) => {
    const before = signs.flatMap((sign, at) => (sign === '+' ? [] : `line ${at}`))
    const after = signs.flatMap((sign, at) => (sign === '-' ? [] : `line ${at}${sign === '~' ? '!' : ''}`))
    const text = (lines: string[]) => lines.map((line) => `${line}\n`).join('')
    const patch = structuredPatch('', '', text(before), text(after), '', '', { context: 3 })
    const hunks = patch.hunks.map((hunk) => ({ old_start: hunk.oldStart, new_start: hunk.newStart, lines: hunk.lines }))
    fc.pre(hunks.length > 0)
    const drawn = [...hunks, undefined].flatMap((hunk, at) => {
      const { top, bottom } = gapBefore(hunks, at, after, 1000)
      return [...top, ...bottom, ...blocksOf(hunk ? linesOf(hunk, view) : []).flat()]
    })
    for (const [side, lines] of [
      ['old', before],
      ['new', after],
    ] as const) {
      const own = drawn.filter((line) => numberOf(line, side))
      expect(own.map((line) => [numberOf(line, side), line.content])).toEqual(lines.map((line, at) => [at + 1, line]))
    }
  })
  fc.assert(property, { seed: 6, numRuns: 200 })
})

test('changed words are marked across tokens, but not in a line that was replaced whole', () => {
  const marked = (old: string, next: string) => {
    const [, line] = linesOf({ old_start: 1, new_start: 1, lines: [`-${old}`, `+${next}`] }, 'unified')
    const tokens = markWords([{ text: next.slice(0, 8) }, { text: next.slice(8) }], line)
    expect(tokens.map((token) => token.text).join('')).toBe(next)
    return tokens.flatMap((token) => (token.marked ? token.text : []))
  }
  expect(marked('const total = sum(items)', 'const amount = sum(items)')).toEqual(['am', 'ount'])
  expect(marked('const total = sum(items)', 'return undefined')).toEqual([])
})

test('the tree puts folders first, joins lone folders, and hides what is folded', () => {
  const files = inTreeOrder(['z.md', 'src/a.ts', 'src/ui/deep/b.ts', 'docs', 'docs/x.md'].map((path) => ({ path })))
  const draw = (...folded: string[]) => treeRows(files, new Set(folded)).map((row) => ' '.repeat(row.depth) + row.name)
  expect(draw()).toEqual(['docs', ' x.md', 'src', ' ui/deep', '  b.ts', ' a.ts', 'docs', 'z.md'])
  expect(draw('src/')).toEqual(['docs', ' x.md', 'src', 'docs', 'z.md'])
})
