import { chmodSync, mkdirSync, realpathSync } from 'node:fs'
import path from 'node:path'
import { type Logger, messageOf, TenutoError } from '@tenuto/contracts'
import type { DatabaseOptions } from '@tenuto/db'
import { adviceOnEmptyServer } from './database-choice.ts'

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
