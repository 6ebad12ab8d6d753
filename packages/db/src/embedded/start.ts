import fs from 'node:fs'
import path from 'node:path'
import type { Logger } from '@tenuto/contracts'
import { Supervisor } from './supervisor.ts'

export interface EmbeddedOptions {
  home: string
  childEntry: string
  logger: Logger
}

/** Sets the database's process going, so that it can start while the caller loads. Whoever calls this stops it. */
export function startEmbedded({ home, childEntry, logger }: EmbeddedOptions): Supervisor {
  const folder = folderOf(home)
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
  // The database's files are open to all and its socket asks for no password, so this folder is their only guard.
  fs.chmodSync(folder, 0o700)
  return new Supervisor(folder, path.resolve(childEntry), logger)
}

export function folderOf(home: string): string {
  return path.resolve(home, 'database')
}
