import fs from 'node:fs'
import os from 'node:os'
import type { SpawnRequest } from '../adapter.ts'
import { pathsOf } from '../confinement.ts'
import { emptyFileAt, type HostPaths, inOrder, isFolder, isWithin, type Mount, mounts, othersIn } from '../mounts.ts'
import type { ContainerSettings, Engine } from './engine.ts'

/** All that is fixed as a container starts. Requests with equal plans share one. */
export interface ContainerPlan {
  settings: ContainerSettings
  /** The worktree or copy that it is for, and that folder's identity, since one that is made anew needs a new mount. */
  folder: string
  identity: string
  mounts: Mount[]
  network: boolean
  port?: number
}

export function planContainer(request: SpawnRequest, settings: ContainerSettings, paths: HostPaths): ContainerPlan {
  const { policy, cwd, container } = request
  const { writable, readable } = pathsOf(policy)
  const shown = [...mounts(writable, 'writable'), ...mounts(readable, 'readable')]
  const others = othersIn(policy) ?? []
  const isInView = ({ path }: Mount): boolean => shown.some((mount) => isWithin(mount.path, path))
  const secret = mounts([...paths.secrets, ...others, ...((policy.kind !== 'none' && policy.hidden) || [])], 'secret')
  const isWritable = ({ path }: Mount): boolean =>
    shown.some((mount) => mount.access === 'writable' && mount.path !== path && isWithin(mount.path, path))
  const checkouts = mounts(paths.checkouts, 'readable').filter(isWritable)
  const folder = [...writable, ...readable].find((each) => isWithin(each, cwd)) ?? cwd
  return {
    settings: { ...settings, network: false },
    folder,
    identity: identityOf(folder),
    mounts: inOrder([...shown, ...checkouts, ...secret.filter(isInView)]),
    network: container ? (container.network ?? false) : false,
    port: container ? container.port : undefined,
  }
}

export function identityOf(folder: string): string {
  const stats = fs.statSync(folder, { throwIfNoEntry: false })
  return stats ? `${stats.dev} ${stats.ino}` : ''
}

/** What follows `run`, up to the shell's script. Podman and Docker take the same, but where this says otherwise. */
export function runArguments(
  engine: Engine,
  plan: Pick<ContainerPlan, 'settings' | 'mounts' | 'network' | 'port'>,
  emptyFile: string,
): string[] {
  const { image = '', memory_mb, cpus, processes } = plan.settings
  return [
    ...['--rm', '--pull=never', '--log-driver=none', '--no-healthcheck', '--stop-timeout=0', '--workdir=/'],
    ...['--cap-drop=ALL', '--security-opt=no-new-privileges'],
    // SELinux would refuse the mounts, and the other remedy relabels the user's checkout.
    '--security-opt=label=disable',
    ...userArguments(engine),
    // Podman would pass on the daemon's proxy variables, which may hold a password.
    ...(engine.isPodman ? ['--http-proxy=false'] : []),
    ...(plan.network ? [] : ['--network=none']),
    ...(plan.port ? [`--publish=127.0.0.1:${plan.port}:${plan.port}`] : []),
    ...(memory_mb ? [`--memory=${memory_mb}m`, `--memory-swap=${memory_mb}m`] : []),
    // Docker refuses more than it has.
    ...(cpus ? [`--cpus=${Math.min(cpus, engine.cpus)}`] : []),
    `--pids-limit=${processes || -1}`,
    ...homeArguments(plan.mounts),
    ...plan.mounts.map((mount) => mountArgument(engine, mount, emptyFile)),
    ...['--entrypoint=sh', image, '-c'],
  ]
}

/** So that what is written belongs to the daemon's user. */
function userArguments({ isPodman, isRootless }: Engine): string[] {
  if (isRootless && !isPodman) return ['--user=0:0']
  return [`--user=${process.getuid?.()}:${process.getgid?.()}`, ...(isRootless ? ['--userns=keep-id'] : [])]
}

/** An empty home at the path of the user's own, in which agents find their state. Root can write to the image's. */
function homeArguments(planned: Mount[]): string[] {
  const home = os.homedir()
  const isThere = process.getuid?.() === 0 || home === '/' || planned.some(({ path }) => isWithin(path, home))
  return [`--env=HOME=${home}`, ...(isThere ? [] : [`--tmpfs=${home}:rw,exec,mode=1777`])]
}

/** Each path is where it is on the host, so that git finds the store, and names in output need no translating. */
function mountArgument({ isPodman }: Engine, { path, access }: Mount, emptyFile: string): string {
  const isMask = access === 'secret'
  const source = isMask ? emptyFileAt(emptyFile) : path
  // Podman would otherwise fill a mask with a copy of what it covers.
  const fields =
    isMask && isFolder(path)
      ? ['type=tmpfs', `target=${path}`, ...(isPodman ? ['notmpcopyup'] : [])]
      : ['type=bind', `source=${source}`, `target=${path}`, ...(access === 'writable' ? [] : ['readonly'])]
  return `--mount=${fields.map((field) => (/[",\n]/.test(field) ? `"${field.replaceAll('"', '""')}"` : field)).join(',')}`
}
