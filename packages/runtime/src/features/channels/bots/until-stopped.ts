import { within } from '@tenuto/contracts'

/** How long a stop waits for a message that is on its way, which would otherwise be sent again. */
const STOP_MS = 2000

/** A platform that hangs must not hold up the daemon's stop. */
export function untilStopped(pass: Promise<number | null>, signal: AbortSignal): Promise<number | null> {
  const stopped = new Promise((resolve) => signal.addEventListener('abort', resolve, { once: true }))
  return Promise.race([pass, stopped.then(() => within(STOP_MS, pass, () => null))])
}
