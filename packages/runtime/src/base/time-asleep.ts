const LOOK_EVERY_MS = 1000
/** A gap between two looks that is longer than this was a sleep. */
const LONGEST_GAP_MS = 3000
const SLEEPS_KEPT = 1000

/**
 * When this process did not run, by the wall clock: that jumps over a suspend and a pause alike. It is kept here
 * because, like the clock itself, it belongs to the process.
 */
const sleeps: { from: number; to: number }[] = []
/** Null while nothing watches. */
let lookedAt: number | null = null

/** Notes each sleep until its undo is called. `onWake` follows one within a second. */
export function watchForSleep(onWake: () => void): () => void {
  lookedAt = Date.now()
  let known = sleeps.at(-1)
  const looks = setInterval(() => {
    look()
    if (sleeps.at(-1) !== known) onWake()
    known = sleeps.at(-1)
  }, LOOK_EVERY_MS).unref()
  return () => {
    clearInterval(looks)
    lookedAt = null
  }
}

/** The milliseconds since a stored time, less those asleep. For a limit that is held in memory, use `AwakeTimer`. */
export function awakeSince(since: Date): number {
  look()
  const asleep = sleeps.map(({ from, to }) => Math.max(0, to - Math.max(from, since.getTime())))
  return Date.now() - since.getTime() - asleep.reduce((sum, ms) => sum + ms, 0)
}

function look(): void {
  const now = Date.now()
  // The clock was set forward and then back, which is no sleep.
  while ((sleeps.at(-1)?.to ?? 0) > now) sleeps.pop()
  if (lookedAt === null) return
  if (now - lookedAt > LONGEST_GAP_MS) sleeps.push({ from: lookedAt, to: now })
  if (sleeps.length > SLEEPS_KEPT) sleeps.shift()
  lookedAt = now
}
