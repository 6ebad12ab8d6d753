import { execFile } from 'node:child_process'
import { homedir } from 'node:os'
import path from 'node:path'
import { promisify } from 'node:util'
import { TenutoError } from '@tenuto/contracts'

/** systemd for the user, systemd for the machine, or macOS's launchd. */
export type ServiceManager = 'user' | 'system' | 'launchd'

/** What systemd and launchd call a service. */
export interface ServiceNames {
  unit: string
  label: string
}

export const DAEMON: ServiceNames = { unit: 'tenuto.service', label: 'dev.tenuto.daemon' }
export const WORKER: ServiceNames = { unit: 'tenuto-worker.service', label: 'dev.tenuto.worker' }

export function serviceFile(manager: ServiceManager, { unit, label }: ServiceNames = DAEMON): string {
  if (manager === 'launchd') return path.join(homedir(), 'Library/LaunchAgents', `${label}.plist`)
  if (manager === 'system') return path.join('/etc/systemd/system', unit)
  return path.join(process.env.XDG_CONFIG_HOME || path.join(homedir(), '.config'), 'systemd/user', unit)
}

export function launchdDomain(): string {
  return `gui/${process.getuid?.()}`
}

/** Runs `systemctl` or `launchctl`, and gives its output. Throws with its own words if it fails. */
export async function control(manager: ServiceManager, ...args: string[]): Promise<string> {
  const program = manager === 'launchd' ? 'launchctl' : 'systemctl'
  const words = manager === 'user' ? ['--user', ...args] : args
  try {
    return (await promisify(execFile)(program, words)).stdout
  } catch (cause) {
    const { code, stderr } = cause as { code?: unknown; stderr?: string }
    const why = code === 'ENOENT' ? `${program} is not installed` : stderr?.trim() || `status ${code}`
    const advice =
      manager === 'system'
        ? 'A system service needs systemd and sudo.'
        : 'Without a service manager, use `tenuto serve`.'
    throw new TenutoError('command_failed', `\`${program} ${words.join(' ')}\` failed: ${why}\n${advice}`, { cause })
  }
}

/** Does nothing to one that runs. */
export async function startService(manager: ServiceManager): Promise<void> {
  if (manager === 'launchd') await control(manager, 'kickstart', `${launchdDomain()}/${DAEMON.label}`)
  else await control(manager, 'start', DAEMON.unit)
}

export async function restartService(manager: ServiceManager): Promise<void> {
  if (manager === 'launchd') await control(manager, 'kickstart', '-k', `${launchdDomain()}/${DAEMON.label}`)
  else await control(manager, 'restart', DAEMON.unit)
}
