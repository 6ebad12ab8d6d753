import { appendFileSync, chmodSync, mkdirSync, realpathSync, renameSync, statSync } from 'node:fs'
import path from 'node:path'
import { type Config, type Logger, messageOf, TenutoError } from '@tenuto/contracts'
import type { DatabaseOptions } from '@tenuto/db'
import { pino } from 'pino'
import { adviceOnEmptyServer } from './database-choice.ts'

export type LogFile = Logger & { level: string }

const ROTATE_BYTES = 10 * 2 ** 20

/** Makes the home if need be, and gives its real path. */
export function prepareHome(home: string): string {
  try {
    mkdirSync(home, { recursive: true, mode: 0o700 })
    chmodSync(home, 0o700)
    return realpathSync(home)
  } catch (cause) {
    const message = `Tenuto cannot use ${home} as its home (${messageOf(cause)}). Pass a folder of your own as --home.`
    throw new TenutoError('invalid_config', message, { cause })
  }
}

export function databaseOptions(home: string, distDir: string, logger: Logger): DatabaseOptions {
  return {
    home,
    url: process.env.TENUTO_DATABASE_URL || undefined,
    ifEmpty: adviceOnEmptyServer(home),
    childEntry: path.join(distDir, 'database.js'),
    logger,
  }
}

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
