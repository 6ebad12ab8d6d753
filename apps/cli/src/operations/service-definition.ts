import { execFile } from 'node:child_process'
import { userInfo } from 'node:os'
import path from 'node:path'
import { promisify } from 'node:util'
import { checkSettings } from '@tenuto/server'
import type { Invocation } from '../action.ts'
import { DAEMON, type ServiceManager, type ServiceNames, serviceFile, WORKER } from '../connection/service-manager.ts'
import { UsageError } from '../terminal/failure.ts'
import { workerName } from '../workers/link.ts'

export interface ServiceOptions {
  system?: boolean
  launchd?: boolean
  user?: string
  host?: string
  port?: number
  worker?: boolean
  name?: string
  capacity?: number
}

export interface Service extends ServiceNames {
  manager: ServiceManager
  file: string
}

export interface DefinedService extends Service {
  home: string
  text: string
  /** Of a system service. */
  account?: Account
}

export interface Account {
  name: string
  home: string
  uid: number
  gid: number
}

/** Beyond the drain: time to end the agents, record their turns and close the database. */
const STOP_MARGIN_SECONDS = 30

export interface ServiceDefinition {
  /** The program and its arguments. */
  command: string[]
  path: string
  home: string
  stopSeconds: number
  worker: boolean
  /** Only for a system service. */
  account?: string
}

export function namedService(options: ServiceOptions): Service {
  const manager = managerOf(options)
  const names = options.worker ? WORKER : DAEMON
  return { ...names, manager, file: serviceFile(manager, names) }
}

export async function defineService(invocation: Invocation, options: ServiceOptions): Promise<DefinedService> {
  const service = namedService(options)
  const { manager } = service
  if (options.user && manager !== 'system') throw new UsageError('--user names the account of a --system service.')
  const account = manager === 'system' ? await readAccount(accountOf(options)) : undefined
  const isDefaultHome = invocation.home === path.join(process.env.HOME ?? userInfo().homedir, '.tenuto')
  const home = account && isDefaultHome ? path.join(account.home, '.tenuto') : invocation.home
  if (/\p{Cc}/u.test(home)) throw new UsageError("A service's home cannot have a control character in its path.")
  const command = [process.execPath, invocation.binPath, ...argumentsOf(options, home, manager)]
  const stopSeconds = Math.ceil(checkSettings(home).turns.drain_timeout / 1000) + STOP_MARGIN_SECONDS
  const worker = options.worker === true
  const definition = { command, path: servicePath(), home, stopSeconds, account: account?.name, worker }
  return { ...service, home, account, text: manager === 'launchd' ? launchdAgent(definition) : systemdUnit(definition) }
}

function argumentsOf(options: ServiceOptions, home: string, manager: ServiceManager): string[] {
  const flag = (name: 'host' | 'port' | 'capacity'): string[] =>
    options[name] ? [`--${name}`, String(options[name])] : []
  if (options.worker)
    return ['worker', '--home', home, '--name', workerName(options.name), ...flag('capacity'), '--service']
  if (options.name || options.capacity) throw new UsageError('--name and --capacity are for a --worker service.')
  return ['serve', '--no-open', '--home', home, ...flag('host'), ...flag('port'), '--service', manager]
}

function managerOf({ system, launchd }: ServiceOptions): ServiceManager {
  if (system && process.platform === 'darwin')
    throw new UsageError('On macOS, Tenuto runs as an agent of your own. Leave out --system.')
  return launchd || process.platform === 'darwin' ? 'launchd' : system ? 'system' : 'user'
}

function accountOf({ user }: ServiceOptions): string {
  const account = user ?? process.env.SUDO_USER ?? userInfo().username
  if (!user && account === 'root') throw new UsageError('Name the account that the service runs as, with --user.')
  if (!/^\w[\w.@-]*$/.test(account)) throw new UsageError(`"${account}" is not the name of an account.`)
  return account
}

async function readAccount(name: string): Promise<Account> {
  const entry = await promisify(execFile)('getent', ['passwd', name]).catch(() => null)
  const [, , uid, gid, , home] = entry?.stdout.split(':') ?? []
  if (!home) throw new UsageError(`This machine has no account "${name}". Make it first, or name another with --user.`)
  return { name, home, uid: Number(uid), gid: Number(gid) }
}

/** This shell's PATH, on which the agents were found, with Node's own folder and without an active virtualenv. */
function servicePath(): string {
  const { PATH = '', VIRTUAL_ENV } = process.env
  const folders = [...PATH.split(path.delimiter), path.dirname(process.execPath)]
  const lasting = folders.filter(
    (folder) => path.isAbsolute(folder) && !(VIRTUAL_ENV && folder.startsWith(`${VIRTUAL_ENV}/`)),
  )
  return [...new Set(lasting)].join(path.delimiter)
}

function systemdUnit({ command, path, stopSeconds, account, worker }: ServiceDefinition): string {
  return [
    '[Unit]',
    `Description=${worker ? 'Tenuto worker' : 'Tenuto, a runtime for coding agents'}`,
    ...(account === undefined ? [] : ['Wants=network-online.target', 'After=network-online.target postgresql.service']),
    // A worker cannot start while its front or database is away, however long that is, so it must keep trying.
    ...(worker ? ['StartLimitIntervalSec=0'] : ['StartLimitIntervalSec=120', 'StartLimitBurst=10']),
    '',
    '[Service]',
    'Type=exec',
    ...(account === undefined ? [] : [`User=${account}`]),
    `ExecStart=${command.map((word, at) => unitWord(at === 0 ? word : word.replaceAll('$', '$$$$'))).join(' ')}`,
    `Environment=${unitWord(`PATH=${path}`)}`,
    'Restart=on-failure',
    `RestartSec=${worker ? 10 : 2}`,
    '# Only the daemon is told to stop. It lets turns settle, then ends its agents and its database in order.',
    'KillMode=mixed',
    `TimeoutStopSec=${stopSeconds}`,
    '# One agent that runs out of memory must not take the others with it.',
    'OOMPolicy=continue',
    '# Nothing here may hide files, cover parts of /proc or forbid namespaces: apply and bubblewrap need them.',
    'NoNewPrivileges=yes',
    'LockPersonality=yes',
    'RestrictRealtime=yes',
    '',
    '[Install]',
    `WantedBy=${account === undefined ? 'default.target' : 'multi-user.target'}`,
  ].join('\n')
}

function launchdAgent({ command, path, home, stopSeconds, worker }: ServiceDefinition): string {
  const text = (value: string): string =>
    `<string>${value.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</string>`
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">',
    '<plist version="1.0">',
    '<dict>',
    `  <key>Label</key>${text((worker ? WORKER : DAEMON).label)}`,
    '  <key>ProgramArguments</key>',
    '  <array>',
    ...command.map((word) => `    ${text(word)}`),
    '  </array>',
    `  <key>EnvironmentVariables</key><dict><key>PATH</key>${text(path)}</dict>`,
    '  <key>RunAtLoad</key><true/>',
    '  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>',
    `  <key>ExitTimeOut</key><integer>${stopSeconds}</integer>`,
    `  <key>StandardErrorPath</key>${text(`${home}/daemon.log`)}`,
    '</dict>',
    '</plist>',
  ].join('\n')
}

/** systemd reads a quoted word much as JSON does, and `%` anywhere as the start of a specifier. */
function unitWord(word: string): string {
  return (/^[\w@:=+,./-]+$/.test(word) ? word : JSON.stringify(word)).replaceAll('%', '%%')
}
