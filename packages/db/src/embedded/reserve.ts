import fs from 'node:fs'

const FILE = 'reserve'
/** Room for one more segment of the log, and for the tables that a deletion writes to. */
const RESERVE_BYTES = 24 * 2 ** 20
const STEP_BYTES = 2 ** 18
const REFILL_EVERY_MS = 60_000

/**
 * Holds some of the disk back for the database. PostgreSQL writes even to answer a read, so on a full disk it could
 * otherwise neither list nor delete the chat that filled it.
 */
export function keepReserve(): void {
  const refill = async (): Promise<void> => {
    const { bavail, bsize } = await fs.promises.statfs('.')
    if (bavail * bsize < 2 * RESERVE_BYTES) return
    const zeros = Buffer.alloc(STEP_BYTES)
    while (reservedBytes() < RESERVE_BYTES) await fs.promises.appendFile(FILE, zeros)
  }
  // A disk that fills meanwhile leaves a smaller reserve, until the next try.
  const attempt = (): Promise<void> => refill().catch(() => undefined)
  setInterval(attempt, REFILL_EVERY_MS).unref()
  void attempt()
}

/** Writes all of `data`. On a full disk it takes room from the reserve, a step at a time so that nobody else gets it. */
export function writeWithReserve(descriptor: number, data: NodeJS.TypedArray, position: number | null): void {
  for (let written = 0; written < data.length; ) {
    try {
      written += fs.writeSync(
        descriptor,
        data,
        written,
        data.length - written,
        position === null ? null : position + written,
      )
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException
      const left = code === 'ENOSPC' || code === 'EDQUOT' ? reservedBytes() : 0
      if (left === 0) throw error
      fs.truncateSync(FILE, Math.max(0, left - STEP_BYTES))
    }
  }
}

function reservedBytes(): number {
  return fs.statSync(FILE, { throwIfNoEntry: false })?.size ?? 0
}
