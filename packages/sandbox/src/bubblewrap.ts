import { execFile } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { promisify } from 'node:util'
import { awakeTimeout, messageOf } from '@tenuto/contracts'
import { childEnvironment, findProgram } from './environment.ts'
import {
  type Confinement,
  emptyFileAt,
  type HostPaths,
  isFolder,
  type Mount,
  type MountRequest,
  othersIn,
  planMounts,
} from './mounts.ts'
import { systemRoots, WITH_LIMITS } from './strict.ts'

/** `nests`: whether it also runs inside itself, which Ubuntu's AppArmor profile forbids. */
export type Bubblewrap = { program: string; reason: null; nests: boolean } | { program: null; reason: string }

const PROBE_TIMEOUT_MS = 20_000
/** From a user namespace of its own, a process can read neither the environment nor the mounts of those outside it. */
const INNER_ISOLATION = ['--unshare-user', '--cap-drop', 'ALL', '--dev-bind', '/', '/']

/** The namespace is made, and then denied its capabilities. This shows even where the host's setting cannot be read. */
const APPARMOR_SYMPTOM = /setting up uid map: Permission denied|Failed RTM_NEWADDR/
const APPARMOR_COMMANDS = [
  'sudo apt install bubblewrap apparmor-profiles',
  'sudo install -m 0644 /usr/share/apparmor/extra-profiles/bwrap-userns-restrict /etc/apparmor.d/',
  'sudo apparmor_parser -r /etc/apparmor.d/bwrap-userns-restrict',
]
const APPARMOR_REMEDY = `AppArmor stops it until /usr/bin/bwrap has a profile. Run \`${APPARMOR_COMMANDS.join(' && ')}\`, then \`tenuto restart\`.`

/** Runs bubblewrap once, because being installed says little: kernels and containers often forbid its namespaces. */
export async function findBubblewrap(): Promise<Bubblewrap> {
  if (process.platform !== 'linux') return { program: null, reason: 'The sandbox needs Linux and bubblewrap.' }
  const program = findProgram('bwrap', childEnvironment({}))
  if (!program) {
    const remedy = isRestricted() ? APPARMOR_REMEDY : 'Install it, for example with `apt install bubblewrap`.'
    return { program: null, reason: `bubblewrap is not installed. ${remedy}` }
  }
  const probe = (...args: string[]): Promise<unknown> =>
    promisify(execFile)(program, [...args, '/bin/sh', '-c', ':'], { signal: awakeTimeout(PROBE_TIMEOUT_MS) })
  const nests = probe(...isolation('guard', true), program, ...INNER_ISOLATION).then(
    () => true,
    () => false,
  )
  try {
    await probe(...isolation('read_only', true))
    return { program, reason: null, nests: await nests }
  } catch (error) {
    const cause = messageOf(error).trim().split('\n').at(-1) ?? ''
    const isAppArmor = isRestricted() || APPARMOR_SYMPTOM.test(cause)
    const remedy = isAppArmor ? APPARMOR_REMEDY : 'Allow unprivileged user namespaces.'
    return { program: null, reason: `bubblewrap cannot run here (${cause}). ${remedy}` }
  }
}

/** As Ubuntu does from 24.04 on. */
function isRestricted(): boolean {
  try {
    return fs.readFileSync('/proc/sys/kernel/apparmor_restrict_unprivileged_userns', 'utf8').trim() === '1'
  } catch {
    return false
  }
}

/** `variables` are set inside it. */
export function bubblewrapArguments(request: MountRequest, cwd: string, variables: [string, string][]): string[] {
  const limits = request.policy.kind === 'strict' && request.policy.limited ? WITH_LIMITS : []
  return [
    ...policyArguments(request),
    ...variables.flatMap((variable) => ['--setenv', ...variable]),
    ...['--chdir', cwd, '--', ...limits, request.program, ...request.args],
  ]
}

/** The same without a command, so that more mounts can be added. With `isSealed`, not inside a mask. */
export function policyArguments(request: MountRequest, isSealed = true): string[] {
  const mounts = planMounts(request)
  const strict = request.policy.kind === 'strict' ? request.policy : null
  return [
    ...isolation(request.policy.kind, !strict?.limited, othersIn(request.policy) ? systemOnly() : undefined),
    ...mounts.flatMap((mount) => mountArguments(mount, request.emptyFile)),
    // Last, since the mounts inside a mask need their mount points made in it.
    ...mounts.filter((mount) => isSealed && isMaskedFolder(mount)).flatMap((mount) => ['--remount-ro', mount.path]),
    ...(request.policy.kind === 'guard' ? [] : ['--setenv', 'TMPDIR', '/tmp']),
    ...(strict && !strict.network ? ['--unshare-net'] : []),
  ]
}

/** The guard's arguments, to which more mounts can be added. */
export function mountedGuard(paths: HostPaths): string[] {
  const policy: Confinement = { kind: 'guard', writable: [], protectedPaths: [] }
  const mounts = planMounts({ ...paths, policy, program: '', args: [], helpers: [], env: childEnvironment({}) })
  return [...isolation('guard', false), ...mounts.flatMap((mount) => mountArguments(mount, paths.emptyFile))]
}

export function innerGuardArguments(shared: string, own: string): string[] {
  if (shared === own) return INNER_ISOLATION
  return [...INNER_ISOLATION, '--tmpfs', shared, '--bind', own, own, '--remount-ro', shared]
}

function systemOnly(): string[] {
  const { folders, links } = systemRoots()
  return [
    ...folders.flatMap((folder) => ['--ro-bind', folder, folder]),
    ...links.flatMap((link) => ['--symlink', fs.readlinkSync(link), link]),
  ]
}

function isolation(kind: Confinement['kind'], mayNest: boolean, root = ['--ro-bind', '/', '/']): string[] {
  // Root needs this one to start a sandbox inside ours, as codex does for each command. It gives no hold on mounts.
  const nesting = mayNest ? ['--cap-add', 'CAP_SETFCAP'] : []
  return [
    // With a process namespace of its own, no descendant outlives the first, and the daemon's /proc entry is unseen.
    ...['--unshare-pid', '--die-with-parent'],
    // Root could otherwise undo the mounts.
    ...(process.getuid?.() === 0 ? ['--unshare-user', '--cap-drop', 'ALL', ...nesting] : []),
    ...(kind === 'guard' ? ['--dev-bind', '/', '/'] : [...root, '--dev', '/dev', '--unshare-ipc']),
    ...['--proc', '/proc'],
  ]
}

function mountArguments(mount: Mount, emptyFile: string): string[] {
  if (mount.access === 'writable') return ['--bind', mount.path, mount.path]
  if (mount.access === 'readable') return ['--ro-bind-try', mount.path, mount.path]
  if (mount.access === 'link') {
    // Relative, since bubblewrap may follow it before the new root is in place.
    return ['--symlink', path.relative(path.dirname(mount.path), fs.realpathSync.native(mount.path)) || '.', mount.path]
  }
  if (isFolder(mount.path)) return ['--tmpfs', mount.path]
  return ['--ro-bind', emptyFileAt(emptyFile), mount.path]
}

function isMaskedFolder(mount: Mount): boolean {
  return (mount.access === 'hidden' || mount.access === 'secret') && isFolder(mount.path)
}
