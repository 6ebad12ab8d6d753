import { execFile } from 'node:child_process'
import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { promisify } from 'node:util'
import { type AgentInfo, Config, type DaemonStatus, messageOf } from '@tenuto/contracts'
import { checkSettings, inspectAgents, inspectDatabase } from '@tenuto/server'
import prettyBytes from 'pretty-bytes'
import type { Invocation } from '../action.ts'
import { traitsOf, triedAgents } from '../agents/agents.ts'
import { createApi } from '../connection/api.ts'
import { daemonWithoutDatabase, type LocalDaemon, reachDaemon } from '../connection/locate.ts'
import { color, report } from '../terminal/output.ts'
import { dotted, indent } from '../terminal/words.ts'
import { version } from '../version.ts'

/** `absent` is for what is optional and not there. Only `failed` fails the command. */
interface Finding {
  name: string
  status: 'ok' | 'absent' | 'warning' | 'failed'
  detail: string
  remedy?: string
}

const MARKS = { ok: color.green('✓'), absent: color.dim('○'), warning: color.yellow('!'), failed: color.red('✗') }
/** For `merge-tree --write-tree`. */
const OLDEST_GIT = { major: 2, minor: 38 }
const DISK_LOW = 2e9
const DISK_FULL = 2e8

const DATABASE_AWAY: Finding = {
  name: 'Database',
  status: 'failed',
  detail: 'does not answer the daemon',
  remedy:
    'The daemon restarts its embedded database within seconds, and waits for a PostgreSQL server to come back. ' +
    'If this lasts, check that server, and see daemon.log in the home.',
}

/** Asks the daemon if one runs, since its PATH and database are the ones that count, and starts none. */
export async function doctor(invocation: Invocation): Promise<void> {
  const findings: Finding[] = [{ name: 'Node', status: 'ok', detail: process.version }, await checkGit()]
  const attempt = async <Result>(name: string, check: () => Result | Promise<Result>): Promise<Result | undefined> => {
    try {
      return await check()
    } catch (error) {
      findings.push({ name, status: 'failed', detail: messageOf(error) })
      return undefined
    }
  }
  const config = await attempt('Settings', () => checkSettings(invocation.home))
  const file = path.join(invocation.home, 'config.toml')
  if (config) findings.push({ name: 'Settings', status: 'ok', detail: existsSync(file) ? file : 'the defaults' })
  const stranded = await attempt('Daemon', () => daemonWithoutDatabase(invocation.home))
  const daemon = stranded === null ? await attempt('Daemon', () => reachDaemon(invocation.home)) : undefined
  if (daemon !== undefined) findings.push(checkDaemon(daemon))
  if (stranded) findings.push({ name: 'Daemon', status: 'ok', detail: stranded }, DATABASE_AWAY)
  else await attempt('Database', async () => findings.push(await checkDatabase(invocation, daemon)))
  await attempt('Disk', async () => findings.push(await checkDisk(invocation.home)))
  await attempt('Agents', async () => {
    const { sandbox, agents } = await (daemon
      ? askAboutAgents(daemon)
      : inspectAgents(invocation.home, config ?? Config.parse({})))
    findings.push(...checkSandbox(sandbox), ...checkAgents(agents))
  })
  const ok = findings.every(({ status }) => status !== 'failed')
  if (!ok) process.exitCode = 1
  report(invocation, { ok, findings }, (shown) => render(shown.findings))
}

async function checkGit(): Promise<Finding> {
  const answer = await promisify(execFile)('git', ['--version']).catch(() => null)
  const [found, major, minor] = /(\d+)\.(\d+)[\d.]*/.exec(answer?.stdout ?? '') ?? []
  const recent = (Number(major) - OLDEST_GIT.major || Number(minor) - OLDEST_GIT.minor) >= 0
  if (found && recent) return { name: 'git', status: 'ok', detail: found }
  const remedy = `Install git ${OLDEST_GIT.major}.${OLDEST_GIT.minor} or later.`
  return { name: 'git', status: 'failed', detail: found ? `${found} is too old` : 'not found', remedy }
}

function checkDaemon(daemon: LocalDaemon | null): Finding {
  if (!daemon) return { name: 'Daemon', status: 'absent', detail: 'not running; most commands start it' }
  const detail = dotted(daemon.status.version, daemon.endpoint.url)
  if (daemon.status.version === version) return { name: 'Daemon', status: 'ok', detail }
  const remedy = `This command is ${version}. Run \`tenuto restart --when-idle\`.`
  return { name: 'Daemon', status: 'warning', detail, remedy }
}

async function checkDatabase(invocation: Invocation, daemon: LocalDaemon | null | undefined): Promise<Finding> {
  const name = 'Database'
  if (daemon) return { name, status: 'ok', detail: dotted(daemon.status.database, 'answering') }
  const { kind, version: found, wanted } = await inspectDatabase(invocation)
  const outdated = found !== null && found < wanted && 'the next start backs it up and migrates it'
  const detail = dotted(kind, found === null ? 'made at the first start' : `schema ${found}`, outdated)
  return { name, status: 'ok', detail }
}

async function checkDisk(home: string): Promise<Finding> {
  let folder = home
  while (!existsSync(folder)) folder = path.dirname(folder)
  const writable = await fs.access(folder, fs.constants.W_OK).then(
    async () => (await fs.stat(folder)).isDirectory(),
    () => false,
  )
  if (!writable) {
    const remedy = 'Pass a folder of your own as --home.'
    return { name: 'Disk', status: 'failed', detail: `cannot write in ${folder}`, remedy }
  }
  const { bavail, bsize } = await fs.statfs(folder)
  const free = bavail * bsize
  const detail = `${prettyBytes(free)} free for ${home}`
  if (free >= DISK_LOW) return { name: 'Disk', status: 'ok', detail }
  const remedy = 'Free some space. `tenuto project` shows what a project uses, and archiving a chat frees its worktree.'
  return { name: 'Disk', status: free < DISK_FULL ? 'failed' : 'warning', detail, remedy }
}

async function askAboutAgents({ endpoint, status }: LocalDaemon): ReturnType<typeof inspectAgents> {
  return { sandbox: status.sandbox, agents: await triedAgents(createApi(endpoint)) }
}

function checkSandbox({ available, reason, container }: DaemonStatus['sandbox']): Finding[] {
  const bubblewrap: Finding = available
    ? { name: 'Sandbox', status: 'ok', detail: 'bubblewrap works' }
    : { name: 'Sandbox', status: 'warning', detail: 'agents run unguarded', remedy: reason ?? undefined }
  if (!container) return [bubblewrap]
  const containers: Finding = container.problem
    ? { name: 'Containers', status: 'failed', detail: 'nothing can run in one', remedy: container.problem }
    : { name: 'Containers', status: 'ok', detail: dotted(container.engine, container.image) }
  return container.for_all ? [containers] : [bubblewrap, containers]
}

function checkAgents(agents: AgentInfo[]): Finding[] {
  const findings = agents.map((agent): Finding => {
    const { name, available, warning, install, is_default } = agent
    if (available && !warning) return { name, status: 'ok', detail: traitsOf(agent) }
    if (available && warning) {
      const canSignIn = agent.status === 'signed_out' && agent.sign_in_methods.length > 0
      const remedy = canSignIn ? `Run \`tenuto agents sign-in ${name}\`.` : undefined
      return { name, status: 'warning', detail: dotted(traitsOf(agent), warning), remedy }
    }
    if (install && !is_default) return { name, status: 'absent', detail: dotted('not installed', install) }
    const remedy = install ?? `Check agents.${name} in config.toml.`
    return { name, status: is_default ? 'failed' : 'warning', detail: 'not found', remedy }
  })
  if (agents.some(({ available }) => available)) return findings
  const remedy = 'Install one of those above, or take a first look with `tenuto demo`.'
  return [...findings, { name: 'Agents', status: 'failed', detail: 'none is installed', remedy }]
}

function render(findings: Finding[]): string {
  const width = Math.max(...findings.map(({ name }) => name.length))
  const margin = ' '.repeat(width + 4)
  const lines = findings.map(({ name, status, detail, remedy }) => {
    const text = [status === 'absent' ? color.dim(detail) : detail, ...(remedy ? [color.cyan(remedy)] : [])].join('\n')
    return `${MARKS[status]} ${name.padEnd(width)}  ${indent(text, margin).trimStart()}`
  })
  return lines.join('\n')
}
