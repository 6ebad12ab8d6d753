import path from 'node:path'
import { splitRecords } from '../files/file-names.ts'
import { type Checkout, underRoot } from '../git/checkout.ts'
import { listPlainFolder, refuseHuge } from '../git/plain-folder.ts'
import { locateRepo, type Repo } from '../git/repo.ts'
import { type IndexEntry, readIndex } from './staging.ts'
import { SUBMODULE_MODE } from './store.ts'

export interface Listed {
  path: string
  /** Its entry in the index of a repo that tracks it. */
  tracked?: IndexEntry
}

/** The checkout's files, tracked or not, less the ignored ones. */
export async function listCheckoutFiles(checkout: Checkout): Promise<string[]> {
  return [...new Set((await listRoots(checkout)).map((file) => file.path))]
}

/** Each root is listed by its own ignore rules. Throws `too_large` if those with no git hold too much. */
export async function listRoots(checkout: Checkout): Promise<Listed[]> {
  const loose = (await Promise.all(checkout.folders.map((folder) => listFolder(checkout, folder)))).flat()
  await refuseHuge(
    checkout.root,
    loose.map((file) => file.path),
  )
  return loose.concat((await Promise.all(checkout.repos.map((repo) => listRepo(checkout.root, repo)))).flat())
}

/** Beside repos, the top's `.gitignore` is left out, as it would rule in them too. The store's rules take its place. */
async function listFolder({ root, repos }: Checkout, folder: string): Promise<Listed[]> {
  const leftOut = new Set(repos.flatMap((repo) => [`${repo.path}/`, '.gitignore']))
  const names = (await listPlainFolder(path.join(root, folder))).map((name) => underRoot(folder, name))
  return withNested(
    root,
    names.filter((name) => !leftOut.has(name)),
  )
}

export async function listRepo(root: string, repo: Repo): Promise<Listed[]> {
  const [entries, others] = await Promise.all([
    readIndex(repo.git),
    repo.git.bytes(['ls-files', '--others', '--exclude-standard', '-z']),
  ])
  const links = entries.flatMap((entry) => (entry.mode === SUBMODULE_MODE ? `${entry.path}/` : []))
  const names = [...new Set(links), ...splitRecords(others)].map((name) => underRoot(repo.path, name))
  return entries
    .filter((entry) => entry.mode !== SUBMODULE_MODE)
    .map((tracked): Listed => ({ path: underRoot(repo.path, tracked.path), tracked }))
    .concat(await withNested(root, names))
}

/** The files of a submodule, or of any other repo inside a root, count as that root's. */
async function withNested(root: string, names: string[]): Promise<Listed[]> {
  let files = names.filter((name) => !name.endsWith('/')).map((name): Listed => ({ path: name }))
  for (const folder of names.filter((name) => name.endsWith('/'))) {
    const nested = locateRepo(root, folder.slice(0, -1))
    if (nested) files = files.concat(await listRepo(root, nested))
  }
  return files
}
