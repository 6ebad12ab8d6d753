import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { searchPath } from './environment.ts'
import { closedToOthers, strictPaths, toolchainsIn } from './strict.ts'

/** Under all but `none`, Tenuto's home is hidden but for the paths that the policy names. */
export type Policy =
  /** The machine as the user has it, with `protectedPaths` and every known checkout read-only. */
  | { kind: 'guard'; writable: string[]; protectedPaths: string[]; hidden?: string[] }
  /** Only `writable` and a private temp folder can be written. `readable` shows paths that would be hidden. */
  | { kind: 'read_only'; writable: string[]; readable: string[]; hidden?: string[] }
  /** As `read_only`, and of the rest only the system and toolchains are seen. */
  | {
      kind: 'strict'
      writable: string[]
      readable: string[]
      hidden?: string[]
      network: boolean
      /** Caps file size and open files. */
      limited: boolean
      /** Only for a confined project: the folders of all others, which no rule brings into view. */
      others?: string[]
    }
  | { kind: 'none' }

export type Confinement = Exclude<Policy, { kind: 'none' }>

/** Where two rules name one path, the later of these wins. Otherwise the deeper path wins. */
const PRECEDENCE = ['hidden', 'private', 'writable', 'readable', 'secret', 'link'] as const

export interface Mount {
  path: string
  access: (typeof PRECEDENCE)[number]
}

export interface MountRequest {
  policy: Confinement
  /** Tenuto's own files. */
  secrets: string[]
  /** Never writable, unless the policy names that very folder or one inside it. */
  checkouts: string[]
  /** Stands in for a hidden file. Git refuses to add a folder that holds a device such as `/dev/null`. */
  emptyFile: string
  program: string
  args: string[]
  helpers: string[]
  env: Record<string, string>
}

export type HostPaths = Pick<MountRequest, 'secrets' | 'checkouts' | 'emptyFile'>

/** Relative to the user's home. An agent gets its own back by naming it as writable. */
const CREDENTIALS = [
  '.ssh',
  '.gnupg',
  '.aws',
  '.azure',
  '.kube',
  '.docker',
  '.netrc',
  '.npmrc',
  '.pypirc',
  '.pgpass',
  '.git-credentials',
  '.password-store',
  '.cargo/credentials',
  '.cargo/credentials.toml',
  '.config/gh',
  '.config/gcloud',
  '.config/git/credentials',
  '.config/goose',
  '.local/share/keyrings',
  '.local/share/opencode',
  '.claude',
  '.claude.json',
  '.codex',
  '.copilot',
  '.cursor',
  '.config/cursor',
  '.gemini',
  '.qwen',
]

/** The resolver reads these, and they are often links into `/run`. */
const KEPT_UNDER_RUN = ['/etc/resolv.conf', '/etc/hosts']

/** The mounts that carry out a policy, outermost first. A path that does not exist is left out. */
export function planMounts(request: MountRequest): Mount[] {
  const named = inOrder([...mounts(request.secrets, 'secret'), ...policyMounts(request)])
  const shown = inOrder([...named, ...checkoutMounts(request, named), ...programMounts(request, named)])
  const others = mounts(othersIn(request.policy) ?? [], 'secret').filter(({ path }) => isInView(path, shown))
  return inOrder([...shown, ...others, ...linkMounts(request, shown)])
}

/** Whether a part of `folder` can be read. */
export function isShown(request: MountRequest, folder: string): boolean {
  const planned = planMounts(request)
  return isInView(folder, planned) || planned.some((mount) => isOpen(mount) && isWithin(folder, mount.path))
}

function isInView(file: string, planned: Mount[]): boolean {
  const cover = planned.findLast((mount) => isWithin(mount.path, file))
  return !cover || isOpen(cover)
}

function isOpen({ access }: Mount): boolean {
  return access === 'readable' || access === 'writable'
}

export function othersIn(policy: Policy): string[] | undefined {
  return policy.kind === 'strict' ? policy.others : undefined
}

export function isWithin(folder: string, file: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep)
}

function policyMounts(request: MountRequest): Mount[] {
  const { policy } = request
  const writable = mounts(policy.writable, 'writable')
  if (policy.kind === 'guard') {
    return [...writable, ...mounts(policy.protectedPaths, 'readable'), ...mounts(policy.hidden ?? [], 'secret')]
  }
  const homes = homesOf(request)
  const isConfined = othersIn(policy) !== undefined
  const credentials = homes.flatMap((home) => CREDENTIALS.map((name) => path.join(home, name)))
  const strict = policy.kind === 'strict' ? strictPaths(homes, isConfined) : { hidden: [], private: [], readable: [] }
  return [
    ...mounts(['/run', '/var/run', ...credentials, ...strict.hidden], 'hidden'),
    ...mounts(isConfined ? closedToOthers('/etc') : [], 'hidden'),
    ...mounts(policy.hidden ?? [], 'secret'),
    ...mounts(strict.private, 'private'),
    ...mounts(strict.readable, 'readable').filter(({ path }) => !writable.some((own) => isWithin(own.path, path))),
    ...mounts(['/tmp'], 'private'),
    ...writable,
    ...mounts(policy.readable, 'readable'),
    ...mounts(KEPT_UNDER_RUN, 'readable').filter((mount) => isWithin('/run', mount.path)),
  ]
}

/** Only for those that could otherwise be written, so that none which is hidden comes into view. */
function checkoutMounts({ checkouts, policy }: MountRequest, named: Mount[]): Mount[] {
  const planned = [...named]
  for (const checkout of inOrder(mounts(checkouts, 'readable'))) {
    const [cover] = planned
      .filter(({ path }) => isWithin(path, checkout.path))
      .sort((a, b) => b.path.length - a.path.length)
    const isWritable = cover ? cover.access === 'writable' && cover.path !== checkout.path : policy.kind === 'guard'
    if (isWritable) planned.push(checkout)
  }
  return planned.slice(named.length)
}

/** A confined project's own home is its members' to fill with links, so nothing is looked up in it. */
function homesOf({ policy, env }: MountRequest): string[] {
  return othersIn(policy) ? [os.homedir()] : [os.homedir(), env.HOME ?? os.homedir()]
}

/** In a confined project, only those that an admin named: no argument, and nothing that a member can make a link. */
function programFiles({ policy, checkouts, program, args, helpers, env }: MountRequest): string[] {
  if (!othersIn(policy))
    return [program, ...args, ...helpers, ...searchPath(env)].filter((file) => path.isAbsolute(file))
  const theirs = [...checkouts, ...policy.writable, ...(policy.kind === 'strict' ? policy.readable : [])]
  const isTheirs = (file: string | null): boolean => theirs.some((folder) => file && isWithin(folder, file))
  return [program, ...helpers.filter((file) => !isFolder(file)), ...searchPath(env)].filter(
    (file) => path.isAbsolute(file) && !stepsTo(file).some((step) => isTheirs(step) || isTheirs(realPath(step))),
  )
}

/** Shows the program, its scripts and the folders of its PATH again, where a mask would hide them. */
function programMounts(request: MountRequest, named: Mount[]): Mount[] {
  return programFiles(request)
    .flatMap((file) => {
      const real = realPath(file)
      if (!real) return []
      // A program that is a link may need what lies around the link too, as a virtualenv's python does.
      return isFolder(real) ? [real] : [placeOf(file), real]
    })
    .flatMap((file): Mount[] => {
      const mask = maskOver(file, named)
      return mask ? [{ path: installation(file, mask.path), access: 'readable' }] : []
    })
}

/**
 * Mounts are made at real paths, so that no second name leads past a mask. These are the links through which what is
 * shown is usually reached, such as a `~/.gitconfig` that leads into a repo of dotfiles.
 */
function linkMounts(request: MountRequest, shown: Mount[]): Mount[] {
  const { policy } = request
  const homes = homesOf(request)
  const named = [...policy.writable, ...(policy.kind === 'guard' ? policy.protectedPaths : policy.readable)]
  const usual = policy.kind === 'strict' ? [...homes, ...toolchainsIn(homes, othersIn(policy) !== undefined)] : []
  return [...new Set([...named, ...usual, ...programFiles(request)].filter(realPath).flatMap(stepsTo))]
    .filter((step) => fs.lstatSync(step).isSymbolicLink())
    .map(placeOf)
    .filter((link) => maskOver(link, shown))
    .map((link) => ({ path: link, access: 'link' }))
}

function maskOver(file: string, planned: Mount[]): Mount | undefined {
  const cover = planned.findLast((mount) => isWithin(mount.path, file))
  return !cover || cover.path === file || isOpen(cover) ? undefined : cover
}

/** The folder, strictly inside `mask`, that holds what `file` needs in order to run. */
function installation(file: string, mask: string): string {
  const folders = stepsTo(file).filter((folder) => folder.length > mask.length)
  const modules = folders.find((folder) => path.basename(folder) === 'node_modules')
  const project = folders.findLast((folder) => fs.existsSync(path.join(folder, 'package.json')))
  const prefix = folders[folders.findLastIndex((folder) => path.basename(folder) === 'bin') - 1]
  // Every desktop program keeps its data in ~/.local too.
  const ownPrefix = prefix && path.basename(prefix) !== '.local' ? prefix : undefined
  return modules ?? project ?? ownPrefix ?? (isFolder(file) ? file : (folders.at(-2) ?? file))
}

/** The folders that lead to `file`, outermost first, and then itself. */
function stepsTo(file: string): string[] {
  const whole = path.resolve(file)
  return path.dirname(whole) === whole ? [] : [...stepsTo(path.dirname(whole)), whole]
}

/** Where `file` itself is: links to its folder are followed, and it is not. */
function placeOf(file: string): string {
  return path.join(realPath(path.dirname(file)) ?? path.dirname(file), path.basename(file))
}

export function isFolder(file: string): boolean {
  const real = realPath(file)
  return real !== null && (fs.statSync(real, { throwIfNoEntry: false })?.isDirectory() ?? false)
}

/** Makes the file that stands in for a hidden one. */
export function emptyFileAt(file: string): string {
  fs.mkdirSync(path.dirname(file), { recursive: true })
  fs.writeFileSync(file, '')
  return file
}

export function mounts(paths: string[], access: Mount['access']): Mount[] {
  return paths.flatMap((file) => {
    const real = realPath(file)
    return real ? [{ path: real, access }] : []
  })
}

export function inOrder(unordered: Mount[]): Mount[] {
  const byPrecedence = unordered.toSorted((a, b) => PRECEDENCE.indexOf(a.access) - PRECEDENCE.indexOf(b.access))
  const winners = new Map(byPrecedence.map((mount) => [mount.path, mount]))
  return [...winners.values()].sort((a, b) => a.path.length - b.path.length)
}

export function realPath(file: string): string | null {
  try {
    return fs.realpathSync.native(file)
  } catch {
    // What the daemon cannot reach, its child cannot either.
    return null
  }
}
