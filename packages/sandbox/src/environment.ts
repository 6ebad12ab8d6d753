import fs from 'node:fs'
import path from 'node:path'
import querystring from 'node:querystring'

/** Tenuto's own secrets, and what would tie a child to the daemon's service manager. */
const DAEMON_VARIABLES = ['TENUTO_TOKEN', 'TENUTO_URL', 'TENUTO_HOME', 'TENUTO_DATABASE_URL', 'NOTIFY_SOCKET']

/** Set when the daemon was started from a git hook or alias; they would point a child's git at that repository. */
const GIT_REPOSITORY_VARIABLES = [
  'GIT_DIR',
  'GIT_WORK_TREE',
  'GIT_INDEX_FILE',
  'GIT_COMMON_DIR',
  'GIT_OBJECT_DIRECTORY',
  'GIT_ALTERNATE_OBJECT_DIRECTORIES',
  'GIT_NAMESPACE',
  'GIT_PREFIX',
  'GIT_GRAFT_FILE',
  'GIT_SHALLOW_FILE',
  'GIT_IMPLICIT_WORK_TREE',
  'GIT_QUARANTINE_PATH',
]

/**
 * The daemon's environment without what belongs to the daemon alone, then `added`. An active virtualenv goes too:
 * through an editable install, it would run the checkout's code in place of the worktree's.
 */
export function childEnvironment(
  added: Record<string, string>,
  inherited: NodeJS.ProcessEnv = process.env,
): Record<string, string> {
  const dropped = new Set([
    ...withheldVariables(inherited),
    ...GIT_REPOSITORY_VARIABLES,
    'VIRTUAL_ENV',
    'VIRTUAL_ENV_PROMPT',
  ])
  const kept: Record<string, string> = {}
  for (const [name, value] of Object.entries(inherited)) {
    if (value !== undefined && !dropped.has(name)) kept[name] = value
  }
  if (inherited.VIRTUAL_ENV && kept.PATH) {
    const programs = path.resolve(inherited.VIRTUAL_ENV, 'bin')
    kept.PATH = searchPath(kept)
      .filter((folder) => path.resolve(folder) !== programs)
      .join(path.delimiter)
  }
  return { ...kept, ...added }
}

/** `DATABASE_URL` and `PGPASSWORD` belong to the user's own program, unless they open Tenuto's database. */
export function withheldVariables(env: NodeJS.ProcessEnv = process.env): string[] {
  if (!env.TENUTO_DATABASE_URL) return DAEMON_VARIABLES
  const own = databaseIn(env.TENUTO_DATABASE_URL)
  const password = own.password === '' || own.password === env.PGPASSWORD ? ['PGPASSWORD'] : []
  const address = databaseIn(env.DATABASE_URL ?? '').place === own.place ? ['DATABASE_URL'] : []
  return [...DAEMON_VARIABLES, ...password, ...address]
}

/** Not by `URL`, which refuses a list of hosts. */
function databaseIn(url: string): { password: string; place: string } {
  const [, password = '', place = '', query] =
    /^(?:\w+:\/\/)?(?:[^:@/]*(?::([^/]*))?@)?([^?]*)(.*)$/s.exec(url.trim()) ?? []
  return {
    password: new URLSearchParams(query).get('password') ?? querystring.unescape(password),
    place: place.replace(':5432/', '/').replace(/^localhost\b/, '127.0.0.1'),
  }
}

export function searchPath(env: Record<string, string>): string[] {
  return (env.PATH ?? '').split(path.delimiter).filter(Boolean)
}

/** The executable file that `command` names under `env`, or null. A relative path starts at `cwd`. */
export function findProgram(command: string, env: Record<string, string>, cwd: string = process.cwd()): string | null {
  const folders = command.includes('/') ? [cwd] : searchPath(env)
  return folders.map((folder) => path.resolve(cwd, folder, command)).find(isExecutable) ?? null
}

function isExecutable(file: string): boolean {
  try {
    // Most folders lack it, and an exception for each would cost more than the look.
    if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return false
    fs.accessSync(file, fs.constants.X_OK)
    return true
  } catch {
    return false
  }
}
