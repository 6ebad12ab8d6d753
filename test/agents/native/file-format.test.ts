import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { openWorkbench } from './workbench.ts'

const { chat, use } = await openWorkbench()
const utf8 = (text: string) => Buffer.from(text)
const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le')
const utf16be = (text: string) => utf16(text).swap16()

async function after(before: Buffer, tool: string, args: object) {
  const talk = chat({ file: before })
  const { status } = await use(talk, tool, { path: 'file', ...args })
  return [status, fs.readFileSync(path.join(talk.worktree.path, 'file'))]
}

test.each([
  ['a mark and CRLF', utf8('\uFEFFöl\r\nsalz\r\n'), utf8('\uFEFFöl\r\nsüß\r\n')],
  ['UTF-16', utf16('öl\r\nsalz\r\n'), utf16('öl\r\nsüß\r\n')],
  ['big-endian UTF-16', utf16be('öl\nsalz\n'), utf16be('öl\nsüß\n')],
  ['plain text', utf8('öl\nsalz\n'), utf8('öl\nsüß\n')],
])('a write and an edit keep %s', async (_, before, wanted) => {
  expect(await after(before, 'write', { content: 'öl\nsüß\n' })).toEqual(['completed', wanted])
  expect(await after(before, 'edit', { old: 'salz', new: 'süß' })).toEqual(['completed', wanted])
})

test('in a file of mixed line endings, a write changes no line that it keeps', async () => {
  const written = await after(utf8('a\r\nb\nc\r\nb\r\n'), 'write', { content: 'new\na\nb\nc\nb\nend' })
  expect(written).toEqual(['completed', utf8('new\r\na\r\nb\nc\r\nb\r\nend')])
})

test('a write does not put UTF-8 in place of an encoding that read could not show', async () => {
  const latin = Buffer.from('öl\n', 'latin1')
  expect(await after(latin, 'write', { content: '\uFFFDl\nsalz\n' })).toEqual(['failed', latin])
})
