import fs from 'node:fs'
import path from 'node:path'
import { innerGuardArguments, mountedGuard } from './bubblewrap.ts'
import { withheldVariables } from './environment.ts'
import type { HostPaths } from './mounts.ts'

/**
 * For a command that another program starts, as git does a filter. `sh SCRIPT READABLE WRITABLE COMMAND…` runs it under
 * the guard, and shows it those two folders of the home and its working folder.
 */
export function guardScriptIn(home: string): string {
  return path.join(home, 'run', 'guard.sh')
}

export function writeGuardScript(home: string, bubblewrap: string | null, paths: HostPaths): void {
  const shown = '--ro-bind "$own" "$own" --ro-bind "$readable" "$readable" --bind-try "$writable" "$writable"'
  const start = bubblewrap ? `${shellWords([bubblewrap, ...mountedGuard(paths)])} ${shown} --` : ''
  const text = [
    `unset ${withheldVariables().join(' ')}`,
    'readable=$1 writable=$2 own=$(pwd -P)',
    'shift 2',
    // A checkout can be seen already, and may hold the home.
    `case $own in ${shellWords([fs.realpathSync.native(home)])}/*) ;; *) own=$readable ;; esac`,
    `exec ${start} "$@"\n`,
  ].join('\n')
  const file = guardScriptIn(home)
  if (fs.existsSync(file) && fs.readFileSync(file, 'utf8') === text) return
  fs.mkdirSync(path.dirname(file), { recursive: true })
  fs.writeFileSync(`${file}.new`, text)
  fs.renameSync(`${file}.new`, file)
}

/** A shell's words that start a command, from inside a sandbox, with only `own` left of `shared`. */
export function innerGuard(bubblewrap: string, shared: string, own: string): string {
  // Left to itself, bubblewrap would go on in another folder if this one is hidden.
  return `${shellWords([bubblewrap, ...innerGuardArguments(shared, own)])} --chdir "$(pwd -P)" --`
}

export function shellWords(words: string[]): string {
  return words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(' ')
}
