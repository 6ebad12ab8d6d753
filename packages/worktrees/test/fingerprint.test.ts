import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { makeRepo } from '../../../test/support/repo.ts'
import { scratchFolder } from '../../../test/support/scratch.ts'
import { CheckoutWatch, isCurrent, openCheckout, Store, snapshotWithFingerprint } from '../src/index.ts'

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

test.skipIf(process.platform !== 'linux')('a watch vouches for a snapshot until the very next change', async () => {
  const ignore = 'deps/\nbuild/\n*.log\n'
  const repo = makeRepo({ 'src/deep/a.txt': 'a\n', 'build/kept.txt': 'kept\n' })
  repo.commit({ '.gitignore': ignore })
  repo.write({ 'deps/x': '', 'logs/one.log': '', 'new/deps/x': '', 'new/a': '' })
  fs.mkdirSync(path.join(repo.path, 'empty/inner'), { recursive: true })
  const [store, checkout] = [new Store(scratchFolder(), ''), openCheckout(repo)]
  const outdates = async (change: () => unknown): Promise<boolean> => {
    const snapshot = await snapshotWithFingerprint(store, checkout)
    const watch = await CheckoutWatch.open(store, checkout, snapshot)
    expect(await watch?.vouchesFor(checkout, snapshot)).toBe(true)
    change()
    return !(await watch?.vouchesFor(checkout, snapshot).finally(() => watch.close()))
  }
  expect(await outdates(() => repo.write({ 'deps/y': '', 'new/deps/y': '' }))).toBe(false)
  const changes = [
    () => repo.write({ 'src/deep/a.txt': 'edited\n' }),
    () => repo.write({ 'build/kept.txt': 'tracked, in an ignored folder\n' }),
    () => repo.write({ 'logs/notes.txt': 'among ignored files\n' }),
    () => repo.write({ 'empty/inner/first.txt': '' }),
    () => fs.chmodSync(path.join(repo.path, 'new/a'), 0o755),
    () => repo.git('add', 'src'),
    () => repo.git('branch', 'topic/one'),
    () => repo.git('branch', 'topic/two'),
  ]
  for (const change of changes) expect(await outdates(change), String(change)).toBe(true)

  const stale = await snapshotWithFingerprint(store, checkout)
  repo.write({ 'src/deep/a.txt': 'before the watch\n' })
  expect(await CheckoutWatch.open(store, checkout, stale)).toBeNull()
})
