import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { scratchFolder } from './scratch.ts'

/** A new home whose embedded database is a copy of the one that the test run made at its start. */
export function makeHome(home = scratchFolder('home')): string {
  const template = process.env.TENUTO_TEST_DATABASE
  if (!template) return home
  fs.mkdirSync(path.join(home, 'database'))
  // For its thousand files, `fs.cpSync` takes over three times as long.
  execFileSync('/bin/cp', ['-R', template, path.join(home, 'database/data')])
  return home
}
