import { renameSync, writeFileSync } from 'node:fs'

/** Readable by the user alone, and replaced in one step, so that no reader ever sees half of it. */
export function writePrivateFile(file: string, text: string): void {
  const draft = `${file}.new`
  writeFileSync(draft, text, { mode: 0o600, flush: true })
  renameSync(draft, file)
}
