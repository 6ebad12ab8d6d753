import fs from 'node:fs'
import path from 'node:path'
import { innerGuardArguments, mountedGuard, policyArguments } from './bubblewrap.ts'
import { othersOf, type ProjectPlace, userHomesIn } from './confinement.ts'
import { withheldVariables } from './environment.ts'
import type { Confinement, HostPaths } from './mounts.ts'
import { memberEnvironment } from './strict.ts'

const SHOWN = '--ro-bind "$own" "$own" --ro-bind "$readable" "$readable" --bind-try "$writable" "$writable"'
const REFUSAL = 'This project has members, so its git filters and hooks need bubblewrap.'

/**
 * For a command that another program starts, as git does a filter. `sh SCRIPT READABLE WRITABLE COMMAND…` runs it under
 * the guard, and shows it those two folders of the home and its working folder.
 */
export function guardScriptIn(home: string): string {
  return path.join(home, 'run', 'guard.sh')
}

export function writeGuardScript(
  home: string,
  bubblewrap: string | null,
  paths: HostPaths,
  projects: ProjectPlace[],
): void {
  const start = bubblewrap ? `${shellWords([bubblewrap, ...mountedGuard(paths)])} ${SHOWN} --` : ''
  const text = [
    `unset ${withheldVariables().join(' ')}`,
    'readable=$1 writable=$2 own=$(pwd -P)',
    'shift 2',
    // A checkout can be seen already, and may hold the home.
    `case $own in ${shellWords([fs.realpathSync.native(home)])}/*) ;; *) own=$readable ;; esac`,
    ...projects.filter(({ isConfined }) => isConfined).map((project) => confinedCase(bubblewrap, paths, project)),
    `exec ${start} "$@"\n`,
  ].join('\n')
  const file = guardScriptIn(home)
  if (fs.existsSync(file) && fs.readFileSync(file, 'utf8') === text) return
  fs.mkdirSync(path.dirname(file), { recursive: true })
  fs.writeFileSync(`${file}.new`, text)
  fs.renameSync(`${file}.new`, file)
}

/** For a confined project, whose members can write the scripts that a filter loads. */
function confinedCase(bubblewrap: string | null, paths: HostPaths, project: ProjectPlace): string {
  const test = `[ "$readable" != ${shellWords([project.folder])} ] ||`
  if (!bubblewrap) return `${test} { echo ${shellWords([REFUSAL])} >&2; exit 1; }`
  const others = othersOf(project, paths.checkouts)
  const policy: Confinement = {
    kind: 'strict',
    writable: [],
    readable: project.checkouts,
    network: true,
    limited: false,
    others,
  }
  const env = memberEnvironment()
  const mounts = policyArguments({ ...paths, policy, program: '', args: [], helpers: [], env }, false)
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`)
  const ofGit = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE'].map((name) => `\${${name}:+"${name}=$${name}"}`)
  // A worktree outside the home is among the others' folders.
  const own = `case $(pwd -P)/ in */${project.id}/*) own=$(pwd -P) ;; esac`
  const start = `env -i ${ofGit.join(' ')} ${shellWords([...variables, bubblewrap, ...mounts])}`
  const homes = shellWords([userHomesIn(project.folder)])
  return `${test} { ${own}; mkdir -p ${homes}; exec ${start} ${SHOWN} --tmpfs ${homes} -- "$@"; }`
}

/** A shell's words that start a command, from inside a sandbox, with only `own` left of `shared`. */
export function innerGuard(bubblewrap: string, shared: string, own: string): string {
  // Left to itself, bubblewrap would go on in another folder if this one is hidden.
  return `${shellWords([bubblewrap, ...innerGuardArguments(shared, own)])} --chdir "$(pwd -P)" --`
}

export function shellWords(words: string[]): string {
  return words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(' ')
}
