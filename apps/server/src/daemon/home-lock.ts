import { linkSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { parseDaemonFile, TenutoError } from '@tenuto/contracts'
import { startOf } from '@tenuto/sandbox'

/**
 * Makes this process the only one to use a home, and returns the function that lets go.
 *
 * The holder is whoever made the highest-numbered file in `lock/`, for as long as that very process lives. A dead
 * holder is replaced by making the next number, which only one of several contenders can do.
 */
export function lockHome(home: string): () => void {
  const folder = path.join(home, 'lock')
  const draft = path.join(folder, `draft-${process.pid}`)
  const fileOf = (number: number): string => path.join(folder, String(number))
  const numbers = (): number[] => readdirSync(folder).map(Number).filter(Number.isInteger)
  mkdirSync(folder, { recursive: true })
  writeFileSync(draft, `${process.pid}\n${startOf(process.pid)}`)
  try {
    for (;;) {
      const last = Math.max(0, ...numbers())
      const holder = liveHolder(fileOf(last))
      if (holder) throw heldBy(home, holder)
      if (!tryLink(draft, fileOf(last + 1)) || Math.max(...numbers()) > last + 1) continue
      for (const number of numbers()) if (number <= last) rmSync(fileOf(number), { force: true })
      return () => writeFileSync(fileOf(last + 1), '')
    }
  } finally {
    rmSync(draft)
  }
}

/** Whether the process `pid` is the very one that holds the home. */
export function holdsHome(home: string, pid: number): boolean {
  const folder = path.join(home, 'lock')
  return readdirSync(folder).some((name) => /^\d+$/.test(name) && liveHolder(path.join(folder, name)) === pid)
}

function liveHolder(file: string): number | null {
  const [pid, identity] = readIfThere(file).split('\n')
  return pid && identity === startOf(Number(pid)) ? Number(pid) : null
}

function tryLink(from: string, to: string): boolean {
  try {
    linkSync(from, to)
    return true
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false
    throw error
  }
}

function readIfThere(file: string): string {
  try {
    return readFileSync(file, 'utf8')
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return ''
    throw error
  }
}

function heldBy(home: string, pid: number): TenutoError {
  const file = parseDaemonFile(readIfThere(path.join(home, 'daemon.json')))
  const url = file?.pid === pid ? file.url : undefined
  const where = url ? `pid ${pid}, ${url}` : `pid ${pid}`
  const message = `Tenuto is already running on ${home} (${where}). Use that one, end it with \`tenuto stop\`, or pass another --home.`
  return new TenutoError('daemon_running', message, { details: { pid, url } })
}
