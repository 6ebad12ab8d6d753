import fs from 'node:fs/promises'
import path from 'node:path'
import type { Head } from './checkout.ts'
import { blockingAncestor, copyIndex, mirrorAsLink, mirrorFile, replaceFile, statOf } from './disk.ts'
import { formatConfig } from './git-config.ts'
import type { Origin } from './snapshot.ts'
import { FILTER_KEYS, MIRRORED_FILES, type Store } from './store.ts'

/** An index that knows the files' times, which spares the agent's first `git status` from reading them all. */
interface StatIndex {
  file: string
  /** The tree or commit that it is known to hold. */
  holds?: string
}

/**
 * Makes the `.git` that an agent sees, or moves it on, so that it shows `origin`. The agent's other branches and its
 * stash stay. It is written as plain files: git is never run in it, since its config is the agent's to change.
 */
export async function writeOwnGit(store: Store, root: string, origin: Origin, statIndex: StatIndex): Promise<void> {
  const folder = path.join(root, '.git')
  await writeGitFolder(store, folder, origin)
  for (const file of MIRRORED_FILES) {
    await mirrorFile(path.join(store.folder, file), path.join(folder, file))
  }
  await mirrorAsLink(path.join(store.folder, FILTER_KEYS), path.join(folder, FILTER_KEYS))
  await mergeRefs(path.join(store.folder, 'checkout/packed-refs'), path.join(folder, 'packed-refs'))
  await writeIndex(store, folder, origin.staged ?? origin.commit, statIndex)

  for (const submodule of origin.submodules) {
    const nested = `${submodule.path}/.git`
    if (await blockingAncestor(root, nested)) continue
    await fs.mkdir(path.join(root, submodule.path), { recursive: true })
    if (!submodule.commit) continue
    await writeGitFolder(store, path.join(root, nested), { branch: null, commit: submodule.commit })
    await writeIndex(store, path.join(root, nested), submodule.commit, null)
  }
}

async function writeGitFolder(store: Store, folder: string, head: Head): Promise<void> {
  const at = (file: string): string => path.join(folder, file)
  if (!(await statOf(folder))?.isDirectory()) await fs.rm(folder, { force: true })
  await fs.mkdir(at('refs/heads'), { recursive: true })
  if (!(await statOf(at('config')))) {
    const carried = await fs.readFile(path.join(store.folder, 'checkout/config'), 'utf8')
    await replaceFile(at('config'), carried + formatConfig([['core.bare', 'false']]))
  }
  await replaceFile(at('objects/info/alternates'), `${path.join(store.folder, 'objects')}\n`)
  if (head.branch && head.commit) await replaceFile(at(`refs/heads/${head.branch}`), `${head.commit}\n`)
  await replaceFile(at('HEAD'), head.branch ? `ref: refs/heads/${head.branch}\n` : `${head.commit}\n`)
}

/** The checkout's refs win; those that only the agent has, and has packed, are kept. */
async function mergeRefs(from: string, to: string): Promise<void> {
  const refs = new Map<string, string>()
  for (const file of [to, from]) {
    const text = (await statOf(file))?.isFile() ? await fs.readFile(file, 'latin1') : ''
    for (const [line, name = ''] of text.matchAll(/^[0-9a-f]+ (.+)\n/gm)) refs.set(name, line)
  }
  await replaceFile(to, Buffer.from([...refs.values()].join(''), 'latin1'))
}

function writeIndex(store: Store, folder: string, tree: string | null, statIndex: StatIndex | null): Promise<void> {
  const install = async (index: string): Promise<void> => {
    await fs.rm(path.join(folder, 'index'), { force: true })
    await copyIndex(index, path.join(folder, 'index'))
  }
  if (statIndex?.holds === tree) return install(statIndex.file)
  return store.withScratch(async (scratch) => {
    const index = path.join(scratch, 'index')
    if (statIndex) await copyIndex(statIndex.file, index)
    const git = store.git.withIndex(index).withWorkTree(scratch)
    await git.run(tree ? ['read-tree', '--reset', '-i', tree] : ['read-tree', '--empty'])
    await install(index)
  })
}
