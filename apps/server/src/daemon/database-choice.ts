import { existsSync } from 'node:fs'
import path from 'node:path'
import { type DaemonStatus, TenutoError } from '@tenuto/contracts'
import { readText } from '@tenuto/runtime'
import { writePrivateFile } from '../token/token.ts'
import { SERVICE_ENVIRONMENT_FILE } from './service-environment.ts'

type Kind = DaemonStatus['database']

const KIND_FILE = 'database.kind'

/**
 * `TENUTO_DATABASE_URL` comes from whichever shell starts the daemon, and on another database every chat would seem
 * gone. So a home keeps to the kind that it has been using, and never gets a new database in place of a lost one.
 */
export function checkDatabaseChoice(home: string, env: NodeJS.ProcessEnv = process.env): void {
  const [used, chosen] = [usedDatabase(home), chosenDatabase(env)]
  const data = path.join(home, 'database', 'data')
  const change = `To change databases, use \`tenuto backup\` and \`tenuto restore\`. ${startAfresh(home)}`
  if (used === 'server' && chosen === 'embedded') {
    const message =
      `${home} keeps its chats on a PostgreSQL server, and TENUTO_DATABASE_URL is not set. Set it to that server's ` +
      `address, for a service in ${path.join(home, SERVICE_ENVIRONMENT_FILE)}. If DATABASE_URL holds that address, ` +
      `rename it: Tenuto does not read it, and passes it on to agents. ${change}`
    throw new TenutoError('invalid_config', message)
  }
  if (used === 'embedded' && chosen === 'server') {
    const message = `${home} keeps its chats in the embedded database, and TENUTO_DATABASE_URL names a server. Unset it. ${change}`
    throw new TenutoError('invalid_config', message)
  }
  if (used === 'embedded' && !existsSync(data)) {
    const message = `${home} kept its chats in ${data}, which is gone. Put it back, or run \`tenuto restore\` with a backup. ${startAfresh(home)}`
    throw new TenutoError('database_unavailable', message)
  }
}

/** Undefined for a home that has not used a server, and so may begin on an empty one. */
export function adviceOnEmptyServer(home: string): string | undefined {
  if (usedDatabase(home) !== 'server') return undefined
  return (
    `${home} keeps its chats on a PostgreSQL server, but the database in TENUTO_DATABASE_URL is empty. ` +
    `Name the right one, or fill this one with \`tenuto restore\`. ${startAfresh(home)}`
  )
}

export function rememberDatabaseChoice(home: string): void {
  const chosen = chosenDatabase(process.env)
  if (usedDatabase(home) !== chosen) writePrivateFile(path.join(home, KIND_FILE), `${chosen}\n`)
}

function usedDatabase(home: string): string | undefined {
  return readText(path.join(home, KIND_FILE))?.trim()
}

function chosenDatabase(env: NodeJS.ProcessEnv): Kind {
  return env.TENUTO_DATABASE_URL ? 'server' : 'embedded'
}

function startAfresh(home: string): string {
  return `To start without the chats, delete ${path.join(home, KIND_FILE)}.`
}
