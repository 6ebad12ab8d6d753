import { execFileSync } from 'node:child_process'

interface Process {
  pid: number
  parent: number
  residentBytes: number
  command: string
}

function liveProcesses(): Process[] {
  const table = execFileSync('ps', ['-axww', '-o', 'pid=,ppid=,rss=,stat=,args='], { encoding: 'utf8' })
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
  return liveProcesses().find((each) => each.pid === pid)
}

/** The embedded database of the daemon `pid`. */
export function databaseOf(pid: number): Process | undefined {
  return descendantsOf(pid).find(({ command }) => command.endsWith('database.js'))
}
