import { writeSync } from 'node:fs'
import type { IPty } from '@lydell/node-pty'

export const MAX_UNREAD_INPUT_BYTES = 4 * 2 ** 20
const RETRY_MS = 2
const INTERRUPT = '\x03'

/**
 * Types into a pseudo-terminal as fast as it is read. The library's own `write` spins while that is full, and then nothing
 * reads the echo of a long paste. Ctrl-C drops what still waits, as a terminal does.
 */
export function inputWriter(shell: IPty): (data: string) => void {
  const { fd } = shell as IPty & { fd: number }
  let waiting = Buffer.alloc(0)
  let retry: NodeJS.Timeout | undefined
  const flush = (): void => {
    try {
      waiting = waiting.subarray(writeSync(fd, waiting))
    } catch (error) {
      // Any other error means that the shell has gone.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') waiting = Buffer.alloc(0)
    }
    retry = waiting.length > 0 ? setTimeout(flush, RETRY_MS) : undefined
  }
  return (data) => {
    if (data === INTERRUPT) waiting = Buffer.alloc(0)
    if (waiting.length < MAX_UNREAD_INPUT_BYTES) waiting = Buffer.concat([waiting, Buffer.from(data)])
    if (!retry) flush()
  }
}
