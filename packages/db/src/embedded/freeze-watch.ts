import { type ChildProcess, execFile } from 'node:child_process'
import fs from 'node:fs/promises'
import { promisify } from 'node:util'
import { within } from '@tenuto/contracts'

/** The child sends it back. */
export const PING = 'ping'

/** Looks are counted, not time, so a sleep of the whole machine counts as one. */
const LOOK_EVERY_MS = 2000
/** So many looks in a row at a child that neither answers nor works show that it is frozen. */
const FROZEN_LOOKS = 4
/** One that works without answering is called unavailable after half a minute, and given up on after ten. */
const BUSY_LOOKS = 15
const STUCK_LOOKS = 300
const ANSWER_MS = 1000

interface Activity {
  /** It wants the processor, or waits for the disk. */
  isRunning: boolean
  processorTime: string
}

/**
 * Tells a frozen database from a busy one. A query holds the child's only thread, so neither answers a ping; but the
 * busy one uses the processor or the disk.
 */
export class FreezeWatch {
  #answer: Promise<void> | null = null
  #silentLooks = 0
  #stillLooks = 0
  #last: Activity | null = null

  constructor(
    private readonly child: ChildProcess,
    private readonly onFrozen: () => void,
  ) {
    const looks = setInterval(() => this.#look(), LOOK_EVERY_MS).unref()
    child.once('close', () => clearInterval(looks))
  }

  /** Whether it answers now, or is at work on a query that has not taken too long yet. */
  async isAlive(): Promise<boolean> {
    const answered = this.#ping().then(() => true)
    if (await within(ANSWER_MS, answered, () => false)) return true
    const before = await readActivity(this.child)
    if (await within(ANSWER_MS, answered, () => false)) return true
    return this.#silentLooks < BUSY_LOOKS && hasWorked(before, await readActivity(this.child))
  }

  #ping(): Promise<void> {
    this.#answer ??= new Promise((resolve) => {
      const hear = (message: unknown): void => {
        if (message !== PING) return
        this.child.off('message', hear)
        this.#answer = null
        this.#last = null
        this.#silentLooks = 0
        this.#stillLooks = 0
        resolve()
      }
      // A child that has gone is seen to by its supervisor.
      this.child.on('message', hear).send(PING, () => {})
    })
    return this.#answer
  }

  async #look(): Promise<void> {
    const awaited = this.#answer
    if (!awaited) return void this.#ping()
    const now = await readActivity(this.child)
    if (this.#answer !== awaited) return
    this.#stillLooks = hasWorked(this.#last, now) ? 0 : this.#stillLooks + 1
    this.#last = now
    this.#silentLooks++
    if (this.#stillLooks >= FROZEN_LOOKS || this.#silentLooks >= STUCK_LOOKS) this.onFrozen()
  }
}

/** What cannot be seen is given the benefit of the doubt. */
function hasWorked(before: Activity | null, now: Activity | null): boolean {
  return !now || now.isRunning || (before !== null && before.processorTime !== now.processorTime)
}

async function readActivity({ pid }: ChildProcess): Promise<Activity | null> {
  try {
    const [state = '', ...times] = await (process.platform === 'linux' ? readProc(pid) : readPs(pid))
    return { isRunning: /^[RDU]/.test(state), processorTime: times.join() }
  } catch {
    return null
  }
}

async function readProc(pid: number | undefined): Promise<string[]> {
  const stat = await fs.readFile(`/proc/${pid}/stat`, 'latin1')
  const [state = '', ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
  const userAndSystemTime = fields.slice(10, 12)
  return [state, ...userAndSystemTime]
}

async function readPs(pid: number | undefined): Promise<string[]> {
  const { stdout } = await promisify(execFile)('/bin/ps', ['-o', 'state=,time=', '-p', String(pid)])
  return stdout.trim().split(/\s+/)
}
