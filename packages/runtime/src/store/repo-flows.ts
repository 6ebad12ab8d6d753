import { readdirSync } from 'node:fs'
import path from 'node:path'
import { sha256 } from '@tenuto/formats/digest'
import { readText } from '../base/text-file.ts'

export const FLOW_FILE = /^[^.].*\.ya?ml$/i
/** A file that hides its commands from this is never offered for trust, and so never runs them. */
const HAS_COMMANDS = /(^|[{,-])[ \t]*["']?run["']?[ \t]*:|run-checks/im

export function flowDigest(text: string): string {
  return sha256(`flow\0${text}`)
}

/** A repo's flows that run commands. Trust covers each by itself. */
export function flowsWithCommands(checkout: string): { path: string; text: string; digest: string }[] {
  const names = readable(() => readdirSync(path.join(checkout, '.tenuto/flows'))) ?? []
  return names
    .filter((name) => FLOW_FILE.test(name))
    .sort()
    .flatMap((name) => {
      const file = `.tenuto/flows/${name}`
      const text = readable(() => readText(path.join(checkout, file)))
      return text && HAS_COMMANDS.test(text) ? { path: file, text, digest: flowDigest(text) } : []
    })
}

/** What cannot be read cannot be launched either, and the list of flows says why. */
function readable<Result>(read: () => Result): Result | null {
  try {
    return read()
  } catch {
    return null
  }
}
