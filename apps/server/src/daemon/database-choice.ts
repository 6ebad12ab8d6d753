import path from 'node:path'
import { type DaemonStatus, TenutoError } from '@tenuto/contracts'
import { readText } from '@tenuto/runtime'
import { writePrivateFile } from './private-file.ts'

type Kind = DaemonStatus['database']

const KIND_FILE = 'database.kind'

const MISMATCHES: Record<Kind, string> = {
  server:
    'keeps its chats on a PostgreSQL server, and TENUTO_DATABASE_URL is not set. Set it to that server and try again.',
  embedded:
    'keeps its chats in the embedded database, and TENUTO_DATABASE_URL names a server. If that is meant for another ' +
    'program, start Tenuto without it: `env -u TENUTO_DATABASE_URL tenuto restart`.',
}

/**
 * `TENUTO_DATABASE_URL` comes from whichever shell starts the daemon, and on the other database every chat would seem gone.
 * So a home keeps to the kind that it has been using.
 */
export function checkDatabaseChoice(home: string): void {
  const file = path.join(home, KIND_FILE)
  const used = readText(file)?.trim()
  if ((used !== 'server' && used !== 'embedded') || used === chosenDatabase()) return
  const change = `To change databases, use \`tenuto backup\` and \`tenuto restore\`; to do so without the chats, delete ${file}.`
  throw new TenutoError('invalid_config', `${home} ${MISMATCHES[used]} ${change}`)
}

export function rememberDatabaseChoice(home: string): void {
  writePrivateFile(path.join(home, KIND_FILE), `${chosenDatabase()}\n`)
}

function chosenDatabase(): Kind {
  return process.env.TENUTO_DATABASE_URL ? 'server' : 'embedded'
}
