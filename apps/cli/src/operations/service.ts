import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { parseEnv } from 'node:util'
import type { Endpoint } from '@tenuto/client'
import { TenutoError, type Worker } from '@tenuto/contracts'
import { decodeText } from '@tenuto/formats/text'
import { checkDatabaseChoice, refuseFrontsHome, SERVICE_ENVIRONMENT_FILE, serviceEnvironment } from '@tenuto/server'
import type { Invocation } from '../action.ts'
import { createApi } from '../connection/api.ts'
import { recallAddress, waitForDaemon } from '../connection/launch.ts'
import { findDaemon } from '../connection/locate.ts'
import { everyItem } from '../connection/pages.ts'
import { control, launchdDomain } from '../connection/service-manager.ts'
import { endDaemon } from '../daemon/control.ts'
import { runAttached } from '../terminal/attached.ts'
import { color, note, report, success } from '../terminal/output.ts'
import { fields } from '../terminal/table.ts'
import { readLink, workerName } from '../workers/link.ts'
import {
  type Account,
  type DefinedService,
  defineService,
  namedService,
  type Service,
  type ServiceOptions,
} from './service-definition.ts'

const LOG_LINES = '200'

const LINK_LINE = /^\s*(export\s+)?(TENUTO_DATABASE_URL|TENUTO_URL|TENUTO_TOKEN)\s*=/
/** Longer than a worker waits for the name of one that was killed. */
const START_WAIT_MS = 60_000
const POLL_MS = 250

export async function printService(invocation: Invocation, options: ServiceOptions): Promise<void> {
  const { file, text, home } = await defineService(invocation, options)
  report(invocation, { file, text }, () => text)
  const keys = path.join(home, SERVICE_ENVIRONMENT_FILE)
  if (options.worker) note(color.dim(`It reads TENUTO_DATABASE_URL, TENUTO_URL and TENUTO_TOKEN from ${keys}.`))
}

export async function install(invocation: Invocation, options: ServiceOptions): Promise<void> {
  const service = await defineService(invocation, options)
  const { manager, home } = service
  if (/\/_npx\/|\/dlx[/-]/.test(invocation.binPath)) {
    throw new TenutoError(
      'invalid_state',
      "This copy of Tenuto is in a package runner's cache. Install it with `npm install -g` first.",
    )
  }
  // Everything that can refuse does so before a running daemon is stopped.
  await (manager === 'launchd' ? control(manager, 'print', launchdDomain()) : control(manager, 'daemon-reload'))
  await (options.worker
    ? installWorker(invocation, service, workerName(options.name))
    : installDaemon(invocation, service))
  const keys = path.join(home, SERVICE_ENVIRONMENT_FILE)
  note(color.dim(`It does not see your shell's variables. Put API keys in ${keys}.`))
  if (manager === 'user') note(color.dim('To keep it running while you are logged out: loginctl enable-linger'))
}

async function installDaemon(invocation: Invocation, service: DefinedService): Promise<void> {
  const { manager, home, file } = service
  const old = await findDaemon(home)
  keepDatabase(home)
  await write(service)
  if (old && (await recallAddress(home)).service !== manager) await endDaemon(old.status)
  await activate(service)
  const { endpoint } = await waitForDaemon(home, old?.status.pid)
  report(invocation, { file, url: endpoint.url }, ({ url }) =>
    success(`Installed ${file}. Tenuto is running at ${url}`),
  )
}

async function installWorker(invocation: Invocation, service: DefinedService, name: string): Promise<void> {
  const { home, file, account } = service
  const cameUp = await prepareWorker(home, name, account)
  await write(service)
  await activate(service)
  await cameUp()
  report(invocation, { file, name }, () => success(`Installed ${file}. The worker ${name} is up.`))
}

async function write({ file, text }: DefinedService): Promise<void> {
  await fs.mkdir(path.dirname(file), { recursive: true })
  await fs.writeFile(file, `${text}\n`)
}

async function activate({ manager, home, file, unit, label }: DefinedService): Promise<void> {
  if (manager === 'launchd') {
    await fs.mkdir(home, { recursive: true, mode: 0o700 })
    if (await isLoaded(label)) await control(manager, 'bootout', `${launchdDomain()}/${label}`)
    await control(manager, 'bootstrap', launchdDomain(), file)
  } else {
    for (const words of [['daemon-reload'], ['enable', unit], ['restart', unit]]) await control(manager, ...words)
  }
}

export async function uninstall(invocation: Invocation, options: ServiceOptions): Promise<void> {
  const { manager, file, unit, label } = namedService(options)
  const removed = existsSync(file)
  if (removed && manager !== 'launchd') await control(manager, 'disable', '--now', unit)
  else if (removed && (await isLoaded(label))) await control(manager, 'bootout', `${launchdDomain()}/${label}`)
  await fs.rm(file, { force: true })
  if (removed && manager !== 'launchd') await control(manager, 'daemon-reload')
  report(invocation, { file, removed }, () =>
    removed ? success(`Removed ${file}. Your data is kept.`) : `There is no ${file}.`,
  )
}

export async function status(invocation: Invocation, options: ServiceOptions): Promise<void> {
  const service = namedService(options)
  const { file } = service
  const state = existsSync(file) ? await stateOf(service) : 'not installed'
  if (state !== 'running') process.exitCode = 1
  report(invocation, { file, state }, (shown) => fields({ Service: shown.state, File: file }))
}

export async function logs(invocation: Invocation, options: ServiceOptions & { follow?: boolean }): Promise<void> {
  const { manager, unit } = namedService(options)
  const follow = options.follow ? ['-f'] : []
  const journal = [manager === 'user' ? '--user-unit' : '--unit', unit, '-n', LOG_LINES, ...follow, '--no-pager']
  const shown = await (manager === 'launchd'
    ? runAttached('tail', ['-n', LOG_LINES, ...follow, path.join(invocation.home, 'daemon.log')])
    : runAttached('journalctl', [...journal, '-o', invocation.json ? 'json' : 'short']))
  process.exitCode = shown.status
}

/** A service that lost `TENUTO_DATABASE_URL` would refuse to start, with nobody there to read why. */
function keepDatabase(home: string): void {
  const variables = serviceEnvironment(home)
  checkDatabaseChoice(home, variables)
  if (!process.env.TENUTO_DATABASE_URL || variables.TENUTO_DATABASE_URL) return
  const advice = `Put a line TENUTO_DATABASE_URL=… in ${path.join(home, SERVICE_ENVIRONMENT_FILE)}, with mode 600, and install again.`
  throw new TenutoError('invalid_config', `The service would not see your TENUTO_DATABASE_URL. ${advice}`)
}

async function stateOf({ manager, unit, label }: Service): Promise<string> {
  if (manager !== 'launchd') return (await control(manager, 'show', '--property=SubState', '--value', unit)).trim()
  if (!(await isLoaded(label))) return 'not loaded'
  return /^\s*state = (.+)$/m.exec(await control(manager, 'print', `${launchdDomain()}/${label}`))?.[1] ?? 'unknown'
}

async function isLoaded(label: string): Promise<boolean> {
  return (await control('launchd', 'list')).split(/\s/).includes(label)
}

/**
 * Checks what a worker's service needs, from this shell or an earlier install, and keeps it in the home's private
 * file. Resolves to the function that waits for the worker to come up.
 */
async function prepareWorker(home: string, name: string, owner?: Account): Promise<() => Promise<void>> {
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
