import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { decide } from '../src/engine/permissions/rules.ts'
import { matchesCommand } from '../src/engine/permissions/shell/judge.ts'

const root = mkdtempSync(path.join(tmpdir(), 'tenuto-rules-'))
const cwd = path.join(root, 'work')
mkdirSync(cwd)
mkdirSync(path.join(root, 'other'))
symlinkSync(path.join(root, 'other'), path.join(cwd, 'link'))
symlinkSync(path.join(root, 'missing'), path.join(cwd, 'dangling'))
mkdirSync(path.join(cwd, '.git'))
symlinkSync('.git', path.join(cwd, 'repo'))
afterAll(() => rmSync(root, { recursive: true }))

const verdict = (request, rules = {}) =>
  decide(
    { title: 'x', options: [], ...request },
    { access: 'write', permissions: 'edits', alone: false, cwd, ...rules },
  )

test.each(['pnpm test', 'pnpm test --run src/a.ts', 'pnpm test:unit', ' pnpm test -t "a b" '])(
  'an allowed command covers %j',
  (command) => expect(matchesCommand('pnpm test*', command)).toBe(true),
)

test.each([
  'pnpm test; rm -r .',
  'pnpm test && rm x',
  'pnpm test | sh',
  'pnpm test & rm x',
  'pnpm test\nrm x',
  'pnpm test $(rm x)',
  'pnpm test `rm x`',
  'pnpm test > a.txt',
  'pnpm test <(rm x)',
  'X=1 pnpm test',
  'pnpm tes',
])('an allowed command does not cover %j', (command) => expect(matchesCommand('pnpm test*', command)).toBe(false))

test('a rule is text, not a regular expression', () => {
  expect(matchesCommand('./run.sh (fast)', './run.sh (fast)')).toBe(true)
  expect(matchesCommand('./run.sh', 'x/runxsh')).toBe(false)
})

test('a rule with many stars is not stalled by a long command', () => {
  const command = `git${' -m x'.repeat(20_000)}`
  expect(matchesCommand('git * -m * -m * -m * end', command)).toBe(false)
  expect(matchesCommand('git * -m * -m * -m * end', `${command} end`)).toBe(true)
  expect(matchesCommand('ls ? | wc *', 'ls a | wc -l')).toBe(false)
  expect(matchesCommand('ls * | wc *', 'ls a | wc -l')).toBe(true)
})

test('edits inside the worktree are allowed, in files that do not exist yet too', () => {
  expect(verdict({ kind: 'edit', paths: [path.join(cwd, 'new/deep/a.ts'), 'b.ts'] })).toBe('allow')
  expect(verdict({ kind: 'edit', paths: ['b.ts'] }, { permissions: 'ask' })).toBe('ask')
})

test.each(['../a.ts', 'link/a.ts', 'link/../a.ts', 'dangling', 'new/../../a.ts', `${cwd}-sibling/a.ts`])(
  'an edit of %s leaves the worktree, and asks',
  (file) => expect(verdict({ kind: 'edit', paths: ['inside.ts', file] })).toBe('ask'),
)

test.each(['.git/config', '.git', '.GIT/hooks/pre-commit', 'vendor/lib/.git/config', 'repo/config'])(
  'an edit of %s is under .git, and asks',
  (file) => {
    for (const kind of ['edit', 'delete', 'move']) expect(verdict({ kind, paths: [file] })).toBe('ask')
    expect(verdict({ kind: 'read', paths: [file] })).toBe('allow')
    expect(verdict({ kind: 'edit', paths: ['.gitignore', '.github/README.md'] })).toBe('allow')
  },
)

test('an edit that names no file asks', () => {
  expect(verdict({ kind: 'edit' })).toBe('ask')
})

test('a read-only task refuses whatever could write, under any setting', () => {
  const rules = { access: 'read_only', permissions: 'all' }
  for (const kind of ['edit', 'delete', 'move', 'execute', 'switch_mode', 'other']) {
    expect(verdict({ kind, paths: ['a.ts'], command: 'ls' }, rules)).toBe('refuse')
  }
  expect(verdict({ kind: 'read', paths: ['a.ts'] }, rules)).toBe('allow')
})

test('a question reaches the user under any setting, but never holds up a flow step', () => {
  const question = { kind: 'other', questions: [] }
  expect(verdict(question, { permissions: 'all' })).toBe('ask')
  expect(verdict(question, { access: 'read_only', alone: true })).toBe('refuse')
})
