import fc from 'fast-check'
import { expect, test } from 'vitest'
import { editProfile, undoProfileEdit } from '../src/workspace/profile-edits.ts'

const CODE = '```\n## Likes\n- tabs\n```'
const line = fc.constantFrom(
  ...['# User', '## Likes', '## likes ##', '## Work', '### Private', '- tabs', '*  Tabs  ', '- vim', '  - nested'],
  ...['', ' ', 'Prose é 🙂', CODE, '- go'],
)
const file = fc
  .tuple(fc.array(fc.tuple(line, fc.constantFrom('\n', '\r\n')), { maxLength: 24, size: 'max' }), fc.boolean())
  .map(([lines, ended]) =>
    lines
      .flat()
      .slice(0, ended ? undefined : -1)
      .join(''),
  )
const edit = fc.record({
  op: fc.constantFrom('append', 'add_heading', 'remove'),
  heading: fc.constantFrom('Likes', 'WORK', 'Private', 'New'),
  text: fc.constantFrom('tabs', 'vim', 'nested', 'tea'),
})

/** The one run of characters that `longer` has and `shorter` lacks, wherever it can be placed. */
function gaps(shorter: string, longer: string): string[] {
  const size = longer.length - shorter.length
  return [...Array(shorter.length + 1).keys()]
    .filter((at) => longer.slice(0, at) + longer.slice(at + size) === shorter)
    .map((at) => longer.slice(at, at + size))
}

test('an edit adds or removes one line, keeps every other byte, and spares what is under ### or in code', () => {
  const made = { append: 0, add_heading: 0, remove: 0 }
  const spared = (text: string) =>
    text
      .replaceAll(CODE, 'CODE')
      .match(/^### [\s\S]*?(?=^##? |$(?![\s\S]))|CODE/gm)
      ?.map((part) => part.trim())
  fc.assert(
    fc.property(file, edit, (text, edit) => {
      const edited = editProfile(text, edit)
      if ('problem' in edited) return
      made[edit.op]++
      const wanted = { append: `- ${edit.text}`, add_heading: `## ${edit.heading}`, remove: edited.removed?.line }[
        edit.op
      ]
      const found = edit.op === 'remove' ? gaps(edited.text, text) : gaps(text, edited.text)
      expect(found.map((gap) => gap.replace(/^\r?\n|\r?\n$/, ''))).toContain(wanted)
      if (edit.op === 'remove') expect(wanted.toLowerCase()).toContain(edit.text)
      expect(spared(edited.text)).toEqual(spared(text))
      expect(editProfile(edited.text, edit)).toHaveProperty('problem')
      const lf = (any: string) => any.replaceAll('\r\n', '\n')
      expect(lf(undoProfileEdit(edited.text, { edit, removed: edited.removed }))).toBe(lf(text))
    }),
    { seed: 10, numRuns: 4000 },
  )
  expect(Math.min(...Object.values(made))).toBeGreaterThan(20)
})

test('a bullet joins its section above any subsection, with the ending that the file uses', () => {
  const text = '## Likes\r\n- tabs\r\n\r\n### Private\r\n- tea\r\n'
  expect(editProfile(text, { op: 'append', heading: 'likes', text: 'vim' })).toEqual({
    text: text.replace('tabs\r\n', 'tabs\r\n- vim\r\n'),
  })
  expect(editProfile(text, { op: 'remove', heading: 'Likes', text: 'tea' })).toHaveProperty('problem')
})
