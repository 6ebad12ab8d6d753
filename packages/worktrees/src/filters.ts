import path from 'node:path'
import { statOf } from './disk.ts'
import type { Setting } from './git-config.ts'

const FILTER_COMMAND = /^filter\..+\.(clean|smudge|process)$/
/** A shell word with its quotes, or what lies between two. */
const TOKENS = /(?:"[^"]*"|'[^']*'|[^\s;&|<>()"'])+|[\s\S]/g

/**
 * Git runs a filter in the folder of the files, outside the guard, so `./scripts/filter` would be the copy that an
 * agent can write. These settings run the checkout's copy.
 */
export function anchorFilters(settings: Setting[], root: string): Promise<Setting[]> {
  return Promise.all(
    settings.map(async ([key, command]): Promise<Setting> => {
      const kind = FILTER_COMMAND.exec(key)?.[1]
      return [key, kind && command.trim() ? await anchor(command, kind === 'process', root) : command]
    }),
  )
}

/**
 * A filter that has only its input runs in the checkout. One that is told the file's name may look at that file, as
 * LFS does, so it stays beside it, and the files that its command names are taken from the checkout.
 */
async function anchor(command: string, isProcess: boolean, root: string): Promise<string> {
  // Git expands `%` in all but a process's command.
  const quote = (text: string): string => `'${text.replaceAll("'", `'\\''`).replaceAll('%', isProcess ? '%' : '%%')}'`
  // A worker has no checkout, and git would take a filter that fails there for one that changes nothing.
  const locate = `checkout=${quote(root)}; [ -d "$checkout" ] || checkout=.;`
  if (!isProcess && !command.includes('%f')) return `${locate} cd "$checkout"; ${command}`
  const words = (command.match(TOKENS) ?? []).map(async (word) => {
    const name = word.replace(/["']/g, '')
    const isPath = /[./]/.test(name) && !path.isAbsolute(name) && name.length < 256
    const stat = isPath && (await statOf(path.join(root, name)))
    return stat && !stat.isDirectory() ? `"$checkout"/${quote(name)}` : word
  })
  return `${locate} ${(await Promise.all(words)).join('')}`
}
