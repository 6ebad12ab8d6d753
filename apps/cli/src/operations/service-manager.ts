import { execFile } from 'node:child_process'
import { homedir } from 'node:os'
import path from 'node:path'
import { promisify } from 'node:util'
import { TenutoError } from '@tenuto/contracts'

/** systemd for the user, systemd for the machine, or macOS's launchd. */
export type ServiceManager = 'user' | 'system' | 'launchd'

export const UNIT = 'tenuto.service'
export const LABEL = 'dev.tenuto.daemon'

export function serviceFile(manager: ServiceManager): string {
  if (manager === 'launchd') return path.join(homedir(), 'Library/LaunchAgents', `${LABEL}.plist`)
  if (manager === 'system') return path.join('/etc/systemd/system', UNIT)
  return path.join(process.env.XDG_CONFIG_HOME || path.join(homedir(), '.config'), 'systemd/user', UNIT)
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
  if (manager === 'launchd') await control(manager, 'kickstart', `${launchdDomain()}/${LABEL}`)
  else await control(manager, 'start', UNIT)
}

export async function restartService(manager: ServiceManager): Promise<void> {
  if (manager === 'launchd') await control(manager, 'kickstart', '-k', `${launchdDomain()}/${LABEL}`)
  else await control(manager, 'restart', UNIT)
}
