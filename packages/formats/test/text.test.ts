import { expect, test } from 'vitest'
import { decodeText, encodeLike, lossyText } from '../src/index.ts'

const TEXT = '€5 “größe” 🙂 \uFFFD\r\n'
const utf16 = Buffer.from(`\uFEFF${TEXT}`, 'utf16le')

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a BOM', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-16', utf16],
  ['big-endian UTF-16', Buffer.from(utf16).swap16()],
])('%s is read, and written back as it was', (_, bytes) => {
  expect(decodeText(bytes, 'a.md')).toBe(TEXT)
  expect(Buffer.from(encodeLike(bytes, TEXT))).toEqual(bytes)
})

test.each([
  ['Windows-1252', Buffer.from('\x805 \x93gr\xf6\xdfe\x94', 'latin1')],
  ['UTF-16 with no BOM', Buffer.from('plain', 'utf16le')],
  ['UTF-16 that is cut short', utf16.subarray(0, -1)],
  ['UTF-32', Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0])],
  ['a cut character as long as its replacement', Buffer.from([0xf0, 0x9f, 0x99, 0x61])],
])('%s is refused by name', (_, bytes) => {
  expect(() => decodeText(bytes, 'a.md')).toThrow('a.md is not UTF-8 text. Save it as UTF-8.')
})

test('for showing, a bad byte is replaced, and a binary file has no text', () => {
  expect(lossyText(Buffer.from('caf\xe9', 'latin1'))).toBe('caf\uFFFD')
  expect(lossyText(Buffer.from('a\0b'))).toBeNull()
})
