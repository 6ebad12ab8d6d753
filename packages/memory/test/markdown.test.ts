import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readFile, writeFiles } from '../src/files/markdown.ts'

const clean = '---\nname: Deploy day\ntype: feedback\nimportance: 0.8\n---\n\nThursdays.\nNever Fridays.\n'
const read = (text, path = 'notes/deploy.md') => readFile({ path, text })

test.each([
  ['a BOM', `\uFEFF${clean}`],
  ['CRLF', clean.replaceAll('\n', '\r\n')],
  ['another letter case', clean.replace('name', 'Name').replace('type: feedback', 'TYPE: Feedback')],
  ['a blank line first, and keys of its own', `\n${clean.replace('type', 'tags: [a, b]\ntype')}`],
])('a file with %s reads like a clean one', (_, text) => {
  const entry = { name: 'Deploy day', type: 'feedback', importance: 0.8, content: 'Thursdays.\nNever Fridays.' }
  expect(read(text, 'DEPLOY.MD')).toEqual(entry)
})

test('a file with no front matter is named by its heading, or else its name', () => {
  expect(read('# Releases\nOn Thursdays.')).toMatchObject({ name: 'Releases', type: 'project' })
  expect(read('On Thursdays.', 'a/deploy_day.md')).toMatchObject({ name: 'deploy day', content: 'On Thursdays.' })
})

test('an index is skipped, but not a MEMORY.md with words of its own', () => {
  expect(read('# Memory\n\n- [A](a.md): one\n', 'memory.md')).toBeNull()
  expect(read('We deploy on Thursdays.', 'MEMORY.md')).toMatchObject({ content: 'We deploy on Thursdays.' })
})

test.each([
  [clean.replace('feedback', 'rumour'), 3, /^type:/],
  [clean.replace('0.8', 'high'), 4, /^importance:/],
  [clean.replace('type: feedback', 'name: Again'), 3, /not valid YAML/],
  ['---\nname: Open\n\nText', 1, /never ends/],
  ['---\nname: Empty\n---\n', 4, /no text/],
  [clean.replaceAll(': ', ':\u00a0'), 2, /no-break/],
  [clean.replace('type: ', 'type:\u00a0'), 3, /no-break/],
  [clean.replace('Deploy day', 'Deploy: day'), 2, /quote a value/],
])('a broken file names its line: %j', (text, line, message) => {
  expect(read(text)).toEqual({ line, message: expect.stringMatching(message) })
})

test('what is exported reads back the same, from files that do not collide', () => {
  const words = fc.string({ minLength: 1, maxLength: 30 }).map((text) => text.replace(/\s+/g, ' ').trim() || '1')
  const fields = fc.record({ name: fc.oneof(words, fc.constantFrom('true', 'A b', 'a-b', '../x')), content: words })
  const rest = { type: 'user', scope: 'global', importance: 0.5, confidence: 1 }
  const roundTrip = (all) => {
    const entries = all.map((each, id) => ({
      ...each,
      ...rest,
      id: `${id}`,
      agent: null,
      description: '',
      topic: null,
    }))
    const [, ...files] = writeFiles(entries)
    expect(new Set(files.map(({ path }) => path).filter((path) => /^global\/[^/.]+\.md$/.test(path))).size).toBe(
      all.length,
    )
    expect(files.map(readFile)).toEqual(expect.arrayContaining(all.map((each) => ({ ...each, ...rest }))))
  }
  fc.assert(fc.property(fc.array(fields, { maxLength: 5 }), roundTrip), { seed: 8, numRuns: 100 })
})

test('any text gives an entry that holds its body, or a problem on one of its lines', () => {
  const pieces = fc.array(
    fc.oneof(fc.constantFrom('---\n', 'name: ', 'type', ': ', '\n', '[', '*a', '- '), fc.string()),
  )
  const outcomes = new Set()
  const check = (parts) => {
    const text = `---\n${parts.join('')}\n---\nThe body.`
    const result = read(text)
    outcomes.add('message' in result)
    if ('message' in result) expect(text.split('\n')[result.line - 1], result.message).toBeDefined()
    else
      expect(result).toMatchObject({ name: expect.stringMatching(/\S/), content: expect.stringMatching(/The body\.$/) })
  }
  fc.assert(fc.property(pieces, check), { seed: 8, numRuns: 300 })
  expect(outcomes.size).toBe(2)
})
