import { execFile } from 'node:child_process'
import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import { userInfo } from 'node:os'
import path from 'node:path'
import { promisify } from 'node:util'
import { TenutoError } from '@tenuto/contracts'
import { checkSettings, SERVICE_ENVIRONMENT_FILE, serviceEnvironment } from '@tenuto/server'
import type { Invocation } from '../action.ts'
import { endDaemon } from '../daemon/control.ts'
import { type Address, recallAddress, waitForDaemon } from '../daemon/launch.ts'
import { findDaemon } from '../daemon/locate.ts'
import { runAttached } from '../terminal/attached.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, note, report, success } from '../terminal/output.ts'
import { fields } from '../terminal/table.ts'
import { launchdAgent, systemdUnit } from './service-files.ts'
import { control, LABEL, launchdDomain, type ServiceManager, serviceFile, UNIT } from './service-manager.ts'

interface ServiceOptions extends Address {
  system?: boolean
  launchd?: boolean
  user?: string
}

/** Beyond the drain: time to end the agents, record their turns and close the database. */
const STOP_MARGIN_SECONDS = 30
const LOG_LINES = '200'

export async function printService(invocation: Invocation, options: ServiceOptions): Promise<void> {
  const { manager, text } = await define(invocation, options)
  report(invocation, { file: serviceFile(manager), text }, () => text)
}

export async function install(invocation: Invocation, options: ServiceOptions): Promise<void> {
  const { manager, home, text } = await define(invocation, options)
  const file = serviceFile(manager)
  if (/\/_npx\/|\/dlx[/-]/.test(invocation.binPath)) {
    throw new TenutoError(
      'invalid_state',
      "This copy of Tenuto is in a package runner's cache. Install it with `npm install -g` first.",
    )
  }
  // Everything that can refuse does so before a running daemon is stopped.
  await (manager === 'launchd' ? control(manager, 'print', launchdDomain()) : control(manager, 'daemon-reload'))
  const old = await findDaemon(home)
  keepDatabase(home, old?.status.database === 'server')
  await fs.mkdir(path.dirname(file), { recursive: true })
  await fs.writeFile(file, `${text}\n`)
  if (old && (await recallAddress(home)).service !== manager) await endDaemon(old.status)
  if (manager === 'launchd') {
    await fs.mkdir(home, { recursive: true, mode: 0o700 })
    if (await isLoaded()) await control(manager, 'bootout', `${launchdDomain()}/${LABEL}`)
    await control(manager, 'bootstrap', launchdDomain(), file)
  } else {
    for (const words of [['daemon-reload'], ['enable', UNIT], ['restart', UNIT]]) await control(manager, ...words)
  }
  const { endpoint } = await waitForDaemon(home, old?.status.pid)
  report(invocation, { file, url: endpoint.url }, ({ url }) =>
    success(`Installed ${file}. Tenuto is running at ${url}`),
  )
  const keys = path.join(home, SERVICE_ENVIRONMENT_FILE)
  note(color.dim(`It does not see your shell's variables. Put API keys in ${keys}.`))
  if (manager === 'user') note(color.dim('To keep it running while you are logged out: loginctl enable-linger'))
}

export async function uninstall(invocation: Invocation, options: ServiceOptions): Promise<void> {
  const manager = managerOf(options)
  const file = serviceFile(manager)
  const removed = existsSync(file)
  if (removed && manager !== 'launchd') await control(manager, 'disable', '--now', UNIT)
  else if (removed && (await isLoaded())) await control(manager, 'bootout', `${launchdDomain()}/${LABEL}`)
  await fs.rm(file, { force: true })
  if (removed && manager !== 'launchd') await control(manager, 'daemon-reload')
  report(invocation, { file, removed }, () =>
    removed ? success(`Removed ${file}. Your data is kept.`) : `There is no ${file}.`,
  )
}

export async function status(invocation: Invocation, options: ServiceOptions): Promise<void> {
  const manager = managerOf(options)
  const file = serviceFile(manager)
  const state = existsSync(file) ? await stateOf(manager) : 'not installed'
  if (state !== 'running') process.exitCode = 1
  report(invocation, { file, state }, (shown) => fields({ Service: shown.state, File: file }))
}

export async function logs(invocation: Invocation, options: ServiceOptions & { follow?: boolean }): Promise<void> {
  const manager = managerOf(options)
  const follow = options.follow ? ['-f'] : []
  const unit = [manager === 'user' ? '--user-unit' : '--unit', UNIT]
  const shown = await (manager === 'launchd'
    ? runAttached('tail', ['-n', LOG_LINES, ...follow, path.join(invocation.home, 'daemon.log')])
    : runAttached('journalctl', [
        ...unit,
        '-n',
        LOG_LINES,
        ...follow,
        '--no-pager',
        '-o',
        invocation.json ? 'json' : 'short',
      ]))
  process.exitCode = shown.status
}

function managerOf({ system, launchd }: ServiceOptions): ServiceManager {
  if (system && process.platform === 'darwin')
    throw new UsageError('On macOS, Tenuto runs as an agent of your own. Leave out --system.')
  return launchd || process.platform === 'darwin' ? 'launchd' : system ? 'system' : 'user'
}

async function define(
  invocation: Invocation,
  options: ServiceOptions,
): Promise<{ manager: ServiceManager; home: string; text: string }> {
  const manager = managerOf(options)
  if (options.user && manager !== 'system') throw new UsageError('--user names the account of a --system service.')
  const account = manager === 'system' ? accountOf(options) : undefined
  const isDefaultHome = invocation.home === path.join(process.env.HOME ?? userInfo().homedir, '.tenuto')
  const accountHome = account && (await homeOf(account))
  const home = accountHome && isDefaultHome ? path.join(accountHome, '.tenuto') : invocation.home
  if (/\p{Cc}/u.test(home)) throw new UsageError("A service's home cannot have a control character in its path.")
  const { drain_timeout } = checkSettings(home).turns
  const address = [
    ...(options.host ? ['--host', options.host] : []),
    ...(options.port ? ['--port', String(options.port)] : []),
  ]
  const command = [
    process.execPath,
    invocation.binPath,
    'serve',
    '--no-open',
    '--home',
    home,
    ...address,
    '--service',
    manager,
  ]
  const stopSeconds = Math.ceil(drain_timeout / 1000) + STOP_MARGIN_SECONDS
  const definition = { command, path: lastingPath(), home, stopSeconds, account }
  return { manager, home, text: manager === 'launchd' ? launchdAgent(definition) : systemdUnit(definition) }
}

function accountOf({ user }: ServiceOptions): string {
  const account = user ?? process.env.SUDO_USER ?? userInfo().username
  if (!user && account === 'root') throw new UsageError('Name the account that the service runs as, with --user.')
  if (!/^\w[\w.@-]*$/.test(account)) throw new UsageError(`"${account}" is not the name of an account.`)
  return account
}

async function homeOf(account: string): Promise<string> {
  const entry = await promisify(execFile)('getent', ['passwd', account]).catch(() => null)
  const home = entry?.stdout.split(':')[5]
  if (!home)
    throw new UsageError(`This machine has no account "${account}". Make it first, or name another with --user.`)
  return home
}

/** This shell's PATH, on which the agents were found, with Node's own folder and without an active virtualenv. */
function lastingPath(): string {
  const { PATH = '', VIRTUAL_ENV } = process.env
  const folders = [...PATH.split(path.delimiter), path.dirname(process.execPath)]
  const lasting = folders.filter(
    (folder) => path.isAbsolute(folder) && !(VIRTUAL_ENV && folder.startsWith(`${VIRTUAL_ENV}/`)),
  )
  return [...new Set(lasting)].join(path.delimiter)
}

/** A service that lost `DATABASE_URL` would refuse to start, with nobody there to read why. */
function keepDatabase(home: string, usesServer: boolean): void {
  if (!(usesServer || process.env.DATABASE_URL) || serviceEnvironment(home).DATABASE_URL) return
  const advice = `Put a line DATABASE_URL=… in ${path.join(home, SERVICE_ENVIRONMENT_FILE)}, with mode 600, and install again.`
  throw new TenutoError('invalid_config', `The service would not see your DATABASE_URL. ${advice}`)
}

async function stateOf(manager: ServiceManager): Promise<string> {
  if (manager !== 'launchd') return (await control(manager, 'show', '--property=SubState', '--value', UNIT)).trim()
  if (!(await isLoaded())) return 'not loaded'
  return /^\s*state = (.+)$/m.exec(await control(manager, 'print', `${launchdDomain()}/${LABEL}`))?.[1] ?? 'unknown'
}

async function isLoaded(): Promise<boolean> {
  return (await control('launchd', 'list')).split(/\s/).includes(LABEL)
}
