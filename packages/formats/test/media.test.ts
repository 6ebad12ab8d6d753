import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { mediaTypeOf } from '../src/media.ts'

const hex = (digits: string) => Buffer.from(digits, 'hex')

test.each([
  ['a misnamed JPEG', hex('ffd8ffe000104a46494600010100000100010000ffd9'), 'image/png', 'image/jpeg'],
  ['an archive called text', gzipSync('words'), 'text/plain', 'application/gzip'],
  ['a PDF with no label', Buffer.from('%PDF-1.4\n%%EOF\n'), 'application/octet-stream', 'application/pdf'],
  ['TypeScript called video', Buffer.from('export {}\n'), 'video/mp2t', 'text/plain'],
  ['an error page called an image', Buffer.from('<h1>Not found</h1>'), 'image/png', 'text/plain'],
  ['text that begins like a bitmap', Buffer.from('BMW,Audi\n'), 'text/csv', 'text/csv'],
  ['the same in Latin-1', Buffer.from('BMW,Citroën', 'latin1'), 'text/csv', 'text/csv'],
  ['UTF-16, which begins like an MP3', Buffer.from('\ufeffnotes', 'utf16le'), 'text/plain', 'text/plain'],
])('%s has the type of its bytes', async (_, bytes, declared, type) => {
  expect(await mediaTypeOf(bytes, declared)).toBe(type)
})
