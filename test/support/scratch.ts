import { execFile } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'

export const projectRoot = path.resolve(import.meta.dirname, '../..')

const made: string[] = []

/** A new empty folder, which lasts until the test run ends. */
export function lastingFolder(name: string): string {
  const parent = process.env.TENUTO_TEST_SCRATCH ?? os.tmpdir()
  return fs.realpathSync(fs.mkdtempSync(path.join(parent, `${name}-`)))
}

/** A new empty folder, which goes when its test file ends. */
export function scratchFolder(name = 'scratch'): string {
  const folder = lastingFolder(name)
  made.push(folder)
  return folder
}

/** What resists is left for the end of the run. */
export async function removeScratch(): Promise<void> {
  if (made.length > 0) await new Promise((done) => execFile('/bin/rm', ['-rf', ...made.splice(0)], done))
}

export function writeFiles(folder: string, files: Record<string, string | Uint8Array>): void {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true })
    fs.writeFileSync(path.join(folder, name), content)
  }
}
