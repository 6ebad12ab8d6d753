// What a daemon leaves for the commands that start it.
import fs from 'node:fs/promises'
import path from 'node:path'
import type { ErrorBody } from '@tenuto/contracts'
import type { ServiceManager } from './service-manager.ts'

export interface Address {
  host?: string
  port?: number
  /** The service manager that runs this daemon, and so must be the one to restart it. */
  service?: ServiceManager
}

export interface StartReport {
  error: ErrorBody | null
}

export const ADDRESS_FILE = 'address.json'

/** The daemon's side of `spawnDaemon`. A starter that has already gone needs no answer. */
export async function tellStarter(report: StartReport): Promise<void> {
  if (process.connected) await new Promise((sent) => process.send?.(report, sent))
}

/** Keeps the flags that this daemon was given, so that a restart comes back where open browsers are waiting. */
export async function rememberAddress(home: string, address: Address): Promise<void> {
  await fs.writeFile(path.join(home, ADDRESS_FILE), JSON.stringify(address), { mode: 0o600 })
}
