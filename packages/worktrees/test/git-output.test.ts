import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fuzzing, jumbleOf } from '../../../test/support/fuzzing.ts'
import { makeRepo } from '../../../test/support/repo.ts'
import { applyHunks, linesWith, readRawHunks } from '../src/diff/hunks.ts'
import { decodePath, joinRecords, onDisk, splitRecords } from '../src/files/file-names.ts'
import { formatConfig } from '../src/git/git-config.ts'
import { History } from '../src/store/history.ts'
import { startChat } from './chat-files.ts'

/** Pieces of what git itself prints, so that a name or a line can pass for a record or a header. One character a byte. */
const bytesOf = (pieces) =>
  jumbleOf(pieces).map((text) => Buffer.from(text.replace(/[\0\u0100-\uffff]/g, ''), 'latin1'))
const names = bytesOf([':100644 ', 'R100', '1\t2\t', '-\t', '\n', '"', '\\', '\xe9', '\xc3\xa9', '\xef\x9e\x80', '*'])
  .map((bytes) => Buffer.from(bytes.toString('latin1').replace(/[/.]/g, '').slice(0, 60), 'latin1'))
  .filter((bytes) => bytes.length > 0)
const contents = bytesOf([
  '@@ -1 +1 @@\n',
  '\\ No newline at end of file\n',
  '--- a\n',
  '+',
  '-',
  '\n',
  '\r\n',
  '\xff',
  'a\nb\nc\nd\n',
])

test('any file name survives the way to text and back', () => {
  fc.assert(
    fc.property(fc.array(names), (given) => {
      const output = Buffer.concat(given.flatMap((name) => [name, Buffer.of(0)]))
      expect(splitRecords(output)).toEqual(given.map(decodePath))
      expect(joinRecords(splitRecords(output))).toEqual(output)
    }),
    fuzzing(300),
  )
})

test("a diff gives each file its own name, counts and hunks, however much they look like git's output", async () => {
  const chat = await startChat(makeRepo({ kept: 'kept\n' }))
  const files = fc.uniqueArray(fc.tuple(names.map(decodePath), contents, contents), {
    selector: ([name]) => name,
    minLength: 5,
    maxLength: 8,
  })
  await fc.assert(
    fc.asyncProperty(files, async (given) => {
      for (const [name, before] of given) fs.writeFileSync(onDisk(chat.worktree.path, name), before)
      chat.baseline = (await chat.checkpoint()).commit
      for (const [name, , after] of given) fs.writeFileSync(onDisk(chat.worktree.path, name), after)
      await chat.checkpoint()
      const changed = given.filter(([, before, after]) => !before.equals(after))
      const listed = await chat.files()
      expect(listed.map(({ path }) => path).sort()).toEqual(changed.map(([name]) => name).sort())
      for (const [name, before, after] of changed) {
        const file = listed.find(({ path }) => path === name)
        const hunks = await readRawHunks(chat.store, file)
        const count = (sign) => hunks.flatMap(({ lines }) => lines).filter((line) => line[0] === sign).length
        const made = hunks.map((hunk) => ({ hunk, lines: linesWith(hunk, () => true) }))
        expect(applyHunks(before, made)).toEqual(after)
        expect(count('+') - count('-')).toBe(file.additions - file.deletions)
      }
    }),
    { ...fuzzing(5), endOnFailure: true },
  )
})

test('git reads back any setting as it was written', () => {
  const words = jumbleOf(['"', '\\', '\\n', '\n', '[core]', ' ', '\t', '#', ';', '=', '.']).map((text) =>
    text.replace(/[\0\p{Surrogate}]/gu, ''),
  )
  const settings = fc
    .sample(fc.tuple(words, words), fuzzing(200))
    .map(([name, value]) => [`filter.${name.replaceAll('\n', '')}.clean`, value])
  const read = execFileSync('git', ['config', '--file', '-', '--list', '-z'], {
    input: formatConfig(settings),
    encoding: 'utf8',
  })
  expect(read.split('\0').slice(0, -1)).toEqual(settings.map((setting) => setting.join('\n')))
})

test('a log skips only the commits that fit its path or its search', async () => {
  const repo = makeRepo({ a: 'word\n' })
  repo.commit({ a: 'word word\n' }, 'Second')
  repo.commit({ a: 'word word word\n' }, 'Third')
  const head = repo.commit({ b: 'other\n' }, 'Other')
  const history = new History((await startChat(repo)).store, head, head)
  for (const filter of [{ path: 'a' }, { search: 'word' }]) {
    expect(await history.log({ ...filter, limit: 1, skip: 1 })).toMatch(/^.*: Second\n$/)
    expect(await history.log({ ...filter, limit: 1, skip: 3 })).toBe('')
  }
})
