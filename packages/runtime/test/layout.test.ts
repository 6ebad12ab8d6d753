import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { Layout } from '../src/workspace/layout.ts'

test("a checkout's path that this account cannot enter, as on a worker, is no obstacle", async () => {
  const closed = fs.mkdtempSync(path.join(os.tmpdir(), 'tenuto-closed-'))
  const layout = new Layout(os.tmpdir(), { location: undefined })
  const isRoot = process.geteuid() === 0
  fs.chmodSync(closed, 0)
  onTestFinished(() => {
    if (isRoot) process.seteuid(0)
    fs.rmdirSync(closed)
  })
  if (isRoot) process.seteuid(65_534)
  expect(layout.protectedPathsOf({ id: 'p', path: path.join(closed, 'repo') })).toEqual([layout.store('p').folder])
})
