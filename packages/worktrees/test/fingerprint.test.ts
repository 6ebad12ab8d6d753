import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { makeRepo } from '../../../test/support/repo.ts'
import { scratchFolder } from '../../../test/support/scratch.ts'
import { isCurrent, openCheckout, Store, snapshotWithFingerprint } from '../src/index.ts'

test('a snapshot is current until anything that it holds changes', async () => {
  const repo = makeRepo({ 'a.txt': 'a\n', 'b.txt': 'b\n', '.gitignore': 'ignored\n' })
  const [store, checkout] = [new Store(scratchFolder(), ''), openCheckout(repo)]
  const outdates = async (change: () => unknown): Promise<boolean> => {
    const snapshot = await snapshotWithFingerprint(store, checkout)
    change()
    return !(await isCurrent(store, checkout, snapshot))
  }
  expect(await outdates(() => repo.write({ ignored: 'x' }))).toBe(false)
  const changes = [
    () => repo.write({ 'a.txt': 'edited\n' }),
    () => repo.write({ 'a.txt': 'EDITED\n' }),
    () => repo.write({ 'new.txt': 'new\n' }),
    () => fs.rmSync(path.join(repo.path, 'new.txt')),
    () => repo.git('add', 'a.txt'),
    () => repo.git('branch', 'other'),
    () => repo.git('symbolic-ref', 'HEAD', 'refs/heads/other'),
    () => repo.git('update-index', '--assume-unchanged', 'b.txt'),
    () => repo.write({ 'b.txt': 'hidden from git\n' }),
  ]
  for (const change of changes) expect(await outdates(change), String(change)).toBe(true)
})
