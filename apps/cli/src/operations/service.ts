import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { checkDatabaseChoice, SERVICE_ENVIRONMENT_FILE, serviceEnvironment } from '@tenuto/server'
import type { Invocation } from '../action.ts'
import { recallAddress, waitForDaemon } from '../connection/launch.ts'
import { findDaemon } from '../connection/locate.ts'
import { control, launchdDomain } from '../connection/service-manager.ts'
import { endDaemon } from '../daemon/control.ts'
import { runAttached } from '../terminal/attached.ts'
import { color, note, report, success } from '../terminal/output.ts'
import { fields } from '../terminal/table.ts'
import { workerName } from '../workers/link.ts'
import {
  type DefinedService,
  defineService,
  namedService,
  type Service,
  type ServiceOptions,
} from './service-definition.ts'
import { prepareWorker } from './worker-service.ts'

const LOG_LINES = '200'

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
