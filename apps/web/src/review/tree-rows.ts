import type { ChangedFile } from '@tenuto/contracts'

export interface TreeRow {
  path: string
  name: string
  depth: number
  /** Absent for a folder. */
  file?: ChangedFile
}

/** Files in the order of a tree: at each level the folders first, then by name. */
export function inTreeOrder(files: ChangedFile[]): ChangedFile[] {
  const keyOf = (path: string): string => path.replace(/([^/]*)(\/?)/g, (_, name, slash) => `${slash ? 0 : 1}${name}\0`)
  return files
    .map((file) => ({ file, key: keyOf(file.path) }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ file }) => file)
}

/** The rows of the tree, for files in its order. Folders that hold only one folder share a row with it. */
export function treeRows(files: ChangedFile[], folded: ReadonlySet<string>, prefix = '', depth = 0): TreeRow[] {
  const folders = new Map<string, ChangedFile[]>()
  const leaves: TreeRow[] = []
  for (const file of files) {
    const [name = '', below] = file.path.slice(prefix.length).split('/', 2)
    if (below === undefined) leaves.push({ path: file.path, name, depth, file })
    else if (!folders.get(name)?.push(file)) folders.set(name, [file])
  }
  const branches = [...folders.values()].flatMap((inside) => {
    const path = sharedFolder(inside)
    const row = { path, name: path.slice(prefix.length, -1), depth }
    return folded.has(path) ? [row] : [row, ...treeRows(inside, folded, path, depth + 1)]
  })
  return [...branches, ...leaves]
}

/** With its final slash. In tree order, whatever the first and the last share, all do. */
function sharedFolder(files: ChangedFile[]): string {
  const [first = [], last = []] = [files[0], files.at(-1)].map((file) => file?.path.split('/').slice(0, -1))
  const differs = first.findIndex((name, at) => name !== last[at])
  return `${first.slice(0, differs < 0 ? undefined : differs).join('/')}/`
}
