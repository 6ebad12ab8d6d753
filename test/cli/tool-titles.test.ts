import { stripVTControlCharacters } from 'node:util'
import { expect, test } from 'vitest'
import { toolTitle } from '../../apps/cli/src/turns/part-lines.ts'

test.each([
  [{ kind: 'read', name: 'read', title: 'read notes.txt' }, 'read notes.txt'],
  [{ kind: 'edit', name: 'write', title: 'write notes.txt' }, 'write notes.txt'],
  [{ kind: 'read', title: 'Read' }, 'Read'],
  [{ kind: 'read', title: 'read.txt' }, 'read read.txt'],
  [{ kind: 'execute', name: 'bash', title: 'bash run.sh' }, '$ bash run.sh'],
])("a tool's line says what it does once: %j", (call, line) => {
  expect(stripVTControlCharacters(toolTitle(call))).toBe(line)
})
