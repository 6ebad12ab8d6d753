import { joinRecords, splitEntry, splitRecords } from '../files/file-names.ts'
import type { Origin, RootOrigin } from './snapshot.ts'
import type { Store } from './store.ts'

const TRAILER = 'Tenuto-roots: '
/** So that the same files and HEADs always make the same commit. */
const FIXED_DATE = { GIT_AUTHOR_DATE: '@0 +0000', GIT_COMMITTER_DATE: '@0 +0000' }

/** What the git of one root shows. For a repo that has joined the project since, that is nothing. */
export function originAt(origin: Origin, root: string): Origin {
  if (root === '') return origin
  const found = origin.roots?.find(({ path }) => path === root)
  if (!found) return { branch: null, commit: null, staged: null, submodules: [] }
  const { path: _, ...own } = found
  return own
}

export function withOriginAt(origin: Origin, root: string, own: Origin): Origin {
  if (root === '') return own
  return { ...origin, roots: origin.roots?.map((each) => (each.path === root ? { ...own, path: root } : each)) ?? [] }
}

/** The objects that a worktree's gits need in order to show it. */
export function objectsOfOrigin({ commit, tip, staged, submodules, roots = [] }: Origin): string[] {
  const own = [commit, tip, staged, ...submodules.map((submodule) => submodule.commit)]
  return [...own.flatMap((id) => id ?? []), ...roots.flatMap(objectsOfOrigin)]
}

/** A root's part of a tree or commit of the project. */
export async function treeAt(store: Store, tree: string, root: string): Promise<string> {
  if (root === '') return tree
  const found = await store.git.text(['cat-file', '--batch-check', '-z'], { input: joinRecords([`${tree}:${root}`]) })
  return /^([0-9a-f]+) tree \d+$/.exec(found)?.[1] ?? emptyTree(store)
}

/** `tree`, with `part` as all that is in a root. */
export async function withTreeAt(store: Store, tree: string, root: string, part: string): Promise<string> {
  if (root === '') return part
  const [name = '', ...rest] = root.split('/')
  const inner = rest.length > 0 ? await withTreeAt(store, await treeAt(store, tree, name), rest.join('/'), part) : part
  const [listed, found] = await Promise.all([
    store.git.bytes(['ls-tree', '-z', tree]),
    store.git.text(['cat-file', '--batch-check'], { input: `${inner}^{tree}\n` }),
  ])
  const [id, , size] = found.split(' ')
  const others = splitRecords(listed).filter((record) => splitEntry(record).path !== name)
  const input = joinRecords(size === '0' ? others : [...others, `040000 tree ${id}\t${name}`])
  return store.git.text(['mktree', '-z', '--missing'], { input })
}

export function emptyTree(store: Store): Promise<string> {
  return store.git.text(['mktree'], { input: '' })
}

/**
 * The origin of a plain project. Its commit is `tree` with each repo's files as its `commit` has them. It descends from
 * the repos' HEADs and names them, so that whoever has just this commit has all of their histories.
 */
export async function joinRoots(
  store: Store,
  tree: string,
  parts: { path: string; commit: string | null; origin: Origin }[],
): Promise<Origin & { commit: string }> {
  let joined = tree
  for (const { path, commit } of parts)
    joined = await withTreeAt(store, joined, path, commit ?? (await emptyTree(store)))
  const roots = parts.map(({ path, origin }) => ({ ...origin, path }))
  const heads = roots.map(({ path, branch, commit }) => ({ path, branch, commit }))
  const parents = [...new Set(heads.map(({ commit }) => commit))].flatMap((id) => (id ? ['-p', id] : []))
  const input = `The project's files\n\n${TRAILER}${JSON.stringify(heads)}\n`
  const commit = await store.git.text(['commit-tree', `${joined}^{tree}`, ...parents], { input, env: FIXED_DATE })
  return { branch: null, commit, staged: null, submodules: [], roots }
}

/** The repos that a commit of `joinRoots` names. Null for any other commit, and in an ordinary project. */
export async function readRoots(store: Store, commit: string | null): Promise<RootOrigin[] | null> {
  if (!commit || !store.isPlain()) return null
  const [text] = await store.readObjects([commit])
  const line = text?.toString().split('\n').at(-2)
  if (!line?.startsWith(TRAILER)) return null
  const heads: Pick<RootOrigin, 'path' | 'branch' | 'commit'>[] = JSON.parse(line.slice(TRAILER.length))
  return heads.map((head) => ({ ...head, staged: null, submodules: [] }))
}
