import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'

export const projectRoot = path.resolve(import.meta.dirname, '../..')

/** A new empty folder. The test run removes them all at its end; a script removes its own. */
export function scratchFolder(name = 'scratch'): string {
  const parent = process.env.TENUTO_TEST_SCRATCH ?? os.tmpdir()
  return fs.realpathSync(fs.mkdtempSync(path.join(parent, `${name}-`)))
}

export function writeFiles(folder: string, files: Record<string, string | Uint8Array>): void {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true })
    fs.writeFileSync(path.join(folder, name), content)
  }
}
