import fs from 'node:fs'
import path from 'node:path'
import { scratchFolder } from './scratch.ts'

/** A new home whose embedded database is a copy of the one that the test run made at its start. */
export function makeHome(): string {
  const home = scratchFolder('home')
  const template = process.env.TENUTO_TEST_DATABASE
  if (template) fs.cpSync(template, path.join(home, 'database/data'), { recursive: true })
  return home
}
