import { execFile, execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { promisify } from 'node:util'

export interface ProcessEntry {
  pid: number
  parent: number
  group: number
  name: string
  /** With the pid, it tells this process from a later one that got the same pid. */
  started: string
  /** Read when asked for; empty for another user's process. */
  environment(): string
}

const PS_ROW = /^\s*(\d+)\s+(\d+)\s+(\d+)\s+(\S+)\s+(\S+\s+\S+\s+\d+\s+\S+\s+\d+)\s+(.*)$/
const PS_COLUMNS = ['-wwE', '-o', 'pid=,ppid=,pgid=,stat=,lstart=,command=']
const PS_OPTIONS = { encoding: 'utf8', maxBuffer: 2 ** 28, env: { LC_ALL: 'C', TZ: 'UTC' } } as const

/** Every live process, but for zombies and the kernel's threads. Those that started before `since` may be left out. */
export async function listProcesses(since: string | null = null): Promise<ProcessEntry[]> {
  if (process.platform !== 'linux') {
    return parsePs((await promisify(execFile)('/bin/ps', ['-A', ...PS_COLUMNS], PS_OPTIONS)).stdout)
  }
  const boot = bootId()
  const pids = fs.readdirSync('/proc').map(Number).filter(Number.isInteger)
  const skipped = kernelThreads(boot)
  const table = pids.flatMap((pid) => (!skipped.has(pid) && readProc(pid, boot)) || [])
  return since?.startsWith(`${boot}:`) ? table.filter(({ started }) => ticksOf(started) >= ticksOf(since)) : table
}

function ticksOf(started: string): number {
  return Number(started.slice(started.indexOf(':') + 1))
}

/** They are most of the table, and one read names them all. In a container, pid 2 is an ordinary process. */
function kernelThreads(boot: string): Set<number> {
  const second = readProc(2, boot)
  const isKernels = second?.name === 'kthreadd' && second.parent === 0
  return new Set(isKernels ? readIfThere('/proc/2/task/2/children').split(' ').map(Number) : [])
}

/** Null if there is no such process. */
export function startOf(pid: number): string | null {
  if (process.platform === 'linux') return readProc(pid, bootId())?.started ?? null
  try {
    return parsePs(execFileSync('/bin/ps', ['-p', String(pid), ...PS_COLUMNS], PS_OPTIONS))[0]?.started ?? null
  } catch {
    // ps exits with 1 when it finds nothing.
    return null
  }
}

function readProc(pid: number, boot: string): ProcessEntry | null {
  const stat = readIfThere(`/proc/${pid}/stat`)
  const nameEnd = stat.lastIndexOf(')')
  const fields = stat.slice(nameEnd + 2).split(' ')
  if (!stat || fields[0] === 'Z') return null
  return {
    pid,
    parent: Number(fields[1]),
    group: Number(fields[2]),
    name: stat.slice(stat.indexOf('(') + 1, nameEnd),
    started: `${boot}:${fields[19]}`,
    environment: () => readIfThere(`/proc/${pid}/environ`),
  }
}

function parsePs(output: string): ProcessEntry[] {
  return output.split('\n').flatMap((row) => {
    const [, pid, parent, group, state, started = '', command = ''] = PS_ROW.exec(row) ?? []
    if (!pid || state?.startsWith('Z')) return []
    const ids = { pid: Number(pid), parent: Number(parent), group: Number(group) }
    return [{ ...ids, name: command.split(' ')[0] ?? '', started, environment: () => command }]
  })
}

function bootId(): string {
  return readIfThere('/proc/sys/kernel/random/boot_id').trim()
}

function readIfThere(file: string): string {
  try {
    return fs.readFileSync(file, 'utf8')
  } catch {
    // The process has just ended, or is not ours to read.
    return ''
  }
}
