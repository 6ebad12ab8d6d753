import { expect, test } from 'vitest'
import { withEndingsOf } from '../src/text.ts'

test('each line keeps its own ending, even one that repeats another, and a new line takes the usual one', () => {
  expect(withEndingsOf('}\r\na\r\n}\nlast', '}\na\nnew\n}\nlast')).toBe('}\r\na\r\nnew\r\n}\nlast')
})

test('a CRLF in the new text stays only when asked, or when there was no line before', () => {
  expect(withEndingsOf('a\n', 'a\r\n')).toBe('a\n')
  expect(withEndingsOf('a\n', 'a\r\n', { keepsCrlf: true })).toBe('a\r\n')
  expect(withEndingsOf('', 'a\r\n')).toBe('a\r\n')
})
