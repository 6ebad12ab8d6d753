import { appendFileSync, renameSync, statSync } from 'node:fs'
import path from 'node:path'
import type { Config, Logger } from '@tenuto/contracts'
import { pino } from 'pino'

export type LogFile = Logger & { level: string }

const ROTATE_BYTES = 10 * 2 ** 20

/**
 * JSON lines in the home's `daemon.log`, with one older file beside it. Under systemd they go to the journal too.
 * A line that the disk refuses goes to standard error, so that a full disk cannot take the daemon down.
 */
export function openLog(home: string, level: Config['log_level']): LogFile {
  const file = path.join(home, 'daemon.log')
  const write = (line: string): void => {
    try {
      if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) > ROTATE_BYTES) renameSync(file, `${file}.1`)
      appendFileSync(file, line, { mode: 0o600 })
      if (process.env.JOURNAL_STREAM && process.env.INVOCATION_ID && !process.stderr.isTTY) process.stderr.write(line)
    } catch {
      process.stderr.write(line)
    }
  }
  return pino({ level, base: null, timestamp: pino.stdTimeFunctions.isoTime }, { write })
}
