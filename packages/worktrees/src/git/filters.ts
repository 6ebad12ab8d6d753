import path from 'node:path'
import { statOf } from '../files/disk.ts'
import type { Setting } from './git-config.ts'

const FILTER_COMMAND = /^filter\..+\.(clean|smudge|process)$/
/** A shell word with its quotes, or what lies between two. */
const TOKENS = /(?:"[^"]*"|'[^']*'|[^\s;&|<>()"'])+|[\s\S]/g

/**
 * Git runs a filter in the folder of the files, so `./scripts/filter` would be the copy that an agent can write. These
 * settings run the checkout's copy, and under the guard, since no reading of a command finds all that it may load.
 */
export function anchorFilters(settings: Setting[], root: string): Promise<Setting[]> {
  return Promise.all(
    settings.map(async ([key, command]): Promise<Setting> => {
      const kind = FILTER_COMMAND.exec(key)?.[1]
      if (!kind || !command.trim()) return [key, command]
      return [key, guarded(await anchor(command, kind === 'process', root), kind === 'process')]
    }),
  )
}

/**
 * A filter that has only its input runs in the checkout. One that is told the file's name may look at that file, as
 * LFS does, so it stays beside it, and the files that its command names are taken from the checkout.
 */
async function anchor(command: string, isProcess: boolean, root: string): Promise<string> {
  // Git expands `%` in all but a process's command.
  const quote = (text: string): string => shellQuote(text).replaceAll('%', isProcess ? '%' : '%%')
  // A worker has no checkout, and git would take a filter that fails there for one that changes nothing.
  const found = `checkout=${quote(root)}; [ -d "$checkout" ] || checkout=$PWD;`
  // For a command that asks git where the repo is.
  const locate = isProcess ? found : `${found} export GIT_WORK_TREE="$checkout";`
  if (!isProcess && !command.includes('%f')) return `${locate} cd "$checkout"; ${command}`
  const words = (command.match(TOKENS) ?? []).map(async (word) => {
    const name = word.replace(/["']/g, '')
    const isPath = /[./]/.test(name) && !path.isAbsolute(name) && name.length < 256
    const stat = isPath && (await statOf(path.join(root, name)))
    return stat && !stat.isDirectory() ? `"$checkout"/${quote(name)}` : word
  })
  return `${locate} ${(await Promise.all(words)).join('')}`
}

/**
 * The guard's script is named by `TENUTO_GUARD`, since a worker gets this config and has its own. A file's name is an
 * agent's text, so it passes as an argument, and only inside the guard is it quoted and put where the command has `%f`.
 */
function guarded(command: string, isProcess: boolean): string {
  const pieces = isProcess ? [command] : command.split(/(?<=(?<!%)(?:%%)*)%f/)
  const named = `name=$(git rev-parse --sq-quote "$1"); shift; eval ${pieces.map(shellQuote).join(`"\${name# }"`)}`
  const run = pieces.length > 1 ? `${shellQuote(named)} sh %f` : shellQuote(command)
  const guard = `sh "$TENUTO_GUARD" "\${GIT_DIR${isProcess ? '%' : '%%'}/*}" "$GIT_DIR/lfs"`
  const lfs = /\blfs\b/.test(command) ? 'mkdir -p "$GIT_DIR/lfs"; ' : ''
  return `${lfs}set -- sh -c ${run}; [ -z "$TENUTO_GUARD" ] || exec ${guard} "$@"; exec "$@"`
}

function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`
}
