import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'

interface Process {
  pid: number
  parent: number
  residentBytes: number
  command: string
}

function liveProcesses(which = '-ax'): Process[] {
  const { stdout: table, error } = spawnSync('ps', [which, '-ww', '-o', 'pid=,ppid=,rss=,stat=,args='], {
    encoding: 'utf8',
  })
  if (error) throw error
  return [...table.matchAll(/^\s*(\d+)\s+(\d+)\s+(\d+)\s+[^Z\s]\S*\s+(.*)$/gm)].map(
    ([, pid, parent, kib, command]) => ({
      pid: Number(pid),
      parent: Number(parent),
      residentBytes: Number(kib) * 1024,
      command,
    }),
  )
}

export function descendantsOf(pid: number, all = liveProcesses()): Process[] {
  return all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...descendantsOf(child.pid, all)])
}

export function findProcess(pid: number): Process | undefined {
  return liveProcesses(`-p${pid}`)[0]
}

/** The embedded database of the daemon `pid`. */
export function databaseOf(pid: number): Process | undefined {
  return descendantsOf(pid).find(({ command }) => command.endsWith('database.js'))
}

/** The pid of the embedded database that serves `home`, which its socket is named for. A test's process may have several. */
export function databaseIn(home: string): number {
  const socket = fs.readdirSync(path.join(home, 'database')).find((name) => name.endsWith('.sock'))
  return Number.parseInt(socket, 10)
}
