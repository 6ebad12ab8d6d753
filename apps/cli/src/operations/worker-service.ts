import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { parseEnv } from 'node:util'
import { createApi, type Endpoint } from '@tenuto/client'
import { TenutoError, type Worker } from '@tenuto/contracts'
import { decodeText } from '@tenuto/formats/text'
import { refuseFrontsHome, SERVICE_ENVIRONMENT_FILE, serviceEnvironment } from '@tenuto/server'
import { everyItem } from '../connection/pages.ts'
import { readLink } from '../workers/link.ts'
import type { Account } from './service-definition.ts'

const LINK_LINE = /^\s*(export\s+)?(TENUTO_DATABASE_URL|TENUTO_URL|TENUTO_TOKEN)\s*=/
/** Longer than a worker waits for the name of one that was killed. */
const START_WAIT_MS = 60_000
const POLL_MS = 250

/**
 * Checks what a worker's service needs, from this shell or an earlier install, and keeps it in the home's private
 * file. Resolves to the function that waits for the worker to come up.
 */
export async function prepareWorker(home: string, name: string, owner?: Account): Promise<() => Promise<void>> {
  refuseFrontsHome(home)
  const { databaseUrl, front } = await readLink(home, { ...serviceEnvironment(home), ...process.env })
  const before = await findWorker(front, name)
  await keepVariables(
    home,
    { TENUTO_DATABASE_URL: databaseUrl, TENUTO_URL: front.url, TENUTO_TOKEN: front.token },
    owner,
  )
  return async () => {
    for (const deadline = Date.now() + START_WAIT_MS; Date.now() < deadline; await sleep(POLL_MS)) {
      const worker = await findWorker(front, name)
      if (worker?.status === 'up' && worker.started_at !== before?.started_at) return
    }
    throw new TenutoError('daemon_unreachable', 'The worker did not come up. See `tenuto service logs --worker`.')
  }
}

async function findWorker(front: Endpoint, name: string): Promise<Worker | undefined> {
  return (await everyItem(createApi(front).listWorkers)).find((worker) => worker.name === name)
}

/** The file's other lines, such as API keys, stay as they are. */
async function keepVariables(home: string, variables: Record<string, string>, owner?: Account): Promise<void> {
  const file = path.join(home, SERVICE_ENVIRONMENT_FILE)
  const old = existsSync(file)
    ? decodeText(await fs.readFile(file), file)
        .trimEnd()
        .split(/\r?\n/)
    : []
  // Under any other name, such as DATABASE_URL, the database's address and password would reach the agents.
  const isReplaced = (line: string): boolean =>
    LINK_LINE.test(line) || Object.values(parseEnv(line)).includes(variables.TENUTO_DATABASE_URL)
  const lines = [...old.filter((line) => !isReplaced(line)), ...Object.entries(variables).map(lineOf)]
  const made = await fs.mkdir(home, { recursive: true, mode: 0o700 })
  // A new file, so that under sudo no link in the account's home is written through.
  const draft = `${file}.${process.pid}`
  const handle = await fs.open(draft, 'wx', 0o600)
  try {
    await handle.writeFile(`${lines.join('\n')}\n`)
    if (owner) await handle.chown(owner.uid, owner.gid)
    await handle.sync()
  } finally {
    await handle.close()
  }
  await fs.rename(draft, file)
  if (owner && made) await fs.lchown(home, owner.uid, owner.gid)
}

function lineOf([name, value]: [string, string]): string {
  const quote = ["'", '`', '"'].find((mark) => !value.includes(mark))
  if (quote && !/[\r\n]/.test(value)) return `${name}=${quote}${value}${quote}`
  throw new TenutoError('invalid_config', `${name} has a line break or every kind of quote. Percent-encode them.`)
}
