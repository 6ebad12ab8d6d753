import fs from 'node:fs'
import path from 'node:path'
import type { SpawnRequest } from './adapter.ts'
import { isWithin, type Policy } from './mounts.ts'

/** What the sandbox knows of a project. Its id is the name of each folder that Tenuto keeps for it. */
export interface ProjectPlace {
  id: string
  /** The checkout and its git folders. */
  checkouts: string[]
  /** In Tenuto's home. It holds the store. */
  folder: string
  /** It has had members, so all that runs for it sees nothing of the host but the system's programs. */
  isConfined: boolean
}

/** Would lead a program to the settings and logins of the daemon's user. */
const HOME_VARIABLE = /^XDG_\w+_(HOME|DIR)$/

/** The project that a process in `cwd` works for. `home` is Tenuto's, which may lie in a checkout. */
export function projectAt(projects: ProjectPlace[], home: string, cwd: string): ProjectPlace | undefined {
  const named = projects.find((project) => isKeptFor(project, cwd))
  if (named || isWithin(home, cwd)) return named
  const depthIn = ({ checkouts }: ProjectPlace): number =>
    Math.max(0, ...checkouts.filter((folder) => isWithin(folder, cwd)).map((folder) => folder.length))
  return projects.filter(depthIn).sort((a, b) => depthIn(b) - depthIn(a))[0]
}

/**
 * The request, held to its project whatever it asked for. It can write only to the project's worktree or copy, and to
 * the home folders of the project and of its user. `checkouts` are those of all projects.
 */
export function confine(request: SpawnRequest, project: ProjectPlace, checkouts: string[]): SpawnRequest {
  const { policy, cwd } = request
  const isLimited = policy.kind === 'strict' && policy.limited
  const homes = isLimited && !request.container ? [] : makeHomes(project, request.user)
  const asked = pathsOf(policy)
  const own = asked.writable.filter((folder) => isKeptFor(project, folder))
  // What lies inside a writable folder can be swapped for a link, and the mount would follow that.
  const writable = own.filter((folder) => !own.some((outer) => outer !== folder && isWithin(outer, folder)))
  const others = othersOf(project, checkouts)
  const isOfAProject = (file: string): boolean => checkouts.some((folder) => isWithin(folder, file))
  const readable = asked.readable.filter((file) => isKeptFor(project, file) || !isOfAProject(file))
  const env = Object.fromEntries(Object.entries(request.env).filter(([name]) => !HOME_VARIABLE.test(name)))
  return {
    ...request,
    env: homes[0] ? { ...env, HOME: homes[0] } : env,
    policy: {
      kind: 'strict',
      writable: [...writable, ...homes],
      readable: isKeptFor(project, cwd) ? readable : [...readable, ...project.checkouts],
      hidden: policy.kind === 'none' ? [] : policy.hidden,
      network: policy.kind !== 'strict' || policy.network,
      limited: isLimited,
      others,
    },
  }
}

export function othersOf(project: ProjectPlace, checkouts: string[]): string[] {
  return checkouts.filter((folder) => !project.checkouts.includes(folder))
}

export function pathsOf(policy: Policy): { writable: string[]; readable: string[] } {
  if (policy.kind === 'none') return { writable: [], readable: [] }
  return { writable: policy.writable, readable: policy.kind === 'guard' ? policy.protectedPaths : policy.readable }
}

function isKeptFor({ id }: ProjectPlace, file: string): boolean {
  return file.split(path.sep).includes(id)
}

/** Holds a home folder for each user, with their agents' logins and sessions. */
export function userHomesIn(projectFolder: string): string {
  return path.join(projectFolder, 'users')
}

/** The first is HOME. The project's stays in view, since what the set-up installed there may be linked to. */
function makeHomes({ folder }: ProjectPlace, user: string | undefined): string[] {
  const homes = [...(user ? [path.join(userHomesIn(folder), user)] : []), path.join(folder, 'home')]
  for (const home of homes) fs.mkdirSync(home, { recursive: true, mode: 0o700 })
  return homes
}
