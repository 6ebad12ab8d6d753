import { setTimeout as sleep } from 'node:timers/promises'
import { listProcesses, type ProcessEntry, startOf } from './process-table.ts'

/** Inherited by every descendant, so that one which left both the process group and the tree is still found. */
export const FAMILY_VARIABLE = 'TENUTO_PROCESS'

/** A started process and all that it starts. */
export interface Family {
  id: string
  pid: number
  started: string | null
  guarded: boolean
}

const TERM_GRACE_MS = 1500
const KILL_GRACE_MS = 3000
const POLL_MS = 25

/** Asks every member to end, then kills those that stay. Gives the pids that outlived even that. */
export async function endFamily(family: Family): Promise<number[]> {
  const known = new Map(family.started ? [[family.pid, family.started]] : [])
  const begun = performance.now()
  let members = await findMembers(family, known)
  // bubblewrap would take its children with it at once, and deny them their clean exit.
  for (const member of members) if (!family.guarded || member.name !== 'bwrap') send(member.pid, 'SIGTERM')
  while (members.length > 0 && performance.now() - begun < TERM_GRACE_MS + KILL_GRACE_MS) {
    await sleep(POLL_MS)
    members = await findMembers(family, known)
    if (performance.now() - begun > TERM_GRACE_MS) for (const member of members) send(member.pid, 'SIGKILL')
  }
  return members.map((member) => member.pid)
}

/** `known` remembers each member by its start, since the tree comes apart as parents end. */
async function findMembers(family: Family, known: Map<number, string>): Promise<ProcessEntry[]> {
  // A guarded family is found only through those that are known, so it has ended with them.
  if (family.guarded && ![...known].some(([pid, started]) => startOf(pid) === started)) return []
  const table = await listProcesses(family.started)
  const mark = `${FAMILY_VARIABLE}=${family.id}`
  const members = new Set(
    table.filter(
      (entry) => known.get(entry.pid) === entry.started || (!family.guarded && entry.environment().includes(mark)),
    ),
  )
  for (const member of members) {
    known.set(member.pid, member.started)
    for (const entry of table) {
      const sharesGroup = member.group === family.pid && entry.group === family.pid
      if (entry.parent === member.pid || sharesGroup) members.add(entry)
    }
  }
  return [...members]
}

/** A negative pid is a process group. */
export function send(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal)
  } catch (error) {
    // It has ended, or runs as another user; the next look at the table shows which.
    const { code } = error as NodeJS.ErrnoException
    if (code !== 'ESRCH' && code !== 'EPERM') throw error
  }
}
