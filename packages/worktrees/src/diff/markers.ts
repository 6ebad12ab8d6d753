import type { ConflictSide } from '@tenuto/contracts'
import { type Entry, MAX_TEXT_BYTES, type Store } from '../store/store.ts'
import { listChanges } from './diff.ts'

/** A commit is git's own label, and stays in a file that is too large to rewrite. */
const LABEL = "([0-9a-f]{40}|the agent's side|the checkout's side)"
/** Git and JavaScript read this pattern alike. */
export const MARKER = `^(<{3,}|>{3,}) ${LABEL}`
const BLOCK = new RegExp(`^(?<opening><{3,}) ${LABEL}.*\\r?\\n(?<both>[\\s\\S]*?)^>{3,} ${LABEL}.*(\\r?\\n|$)`, 'gm')

/** Gives a merged tree with the sides of each conflict named in words. `ours` is the agent's. */
export async function nameSides(store: Store, ours: string, tree: string, conflicts: string[]): Promise<string> {
  const conflicted = new Set(conflicts)
  const changes = await listChanges(store, ours, tree, { renames: false })
  const files = changes.flatMap(({ path, after }) => (after && conflicted.has(path) ? after : []))
  const sizes = await store.sizes(files.map(({ id }) => id))
  const named: Entry[] = []
  for (const file of files.filter((_, at) => (sizes[at] ?? Infinity) <= MAX_TEXT_BYTES)) {
    const text = (await store.readBlob(file.id)).toString('latin1')
    const renamed = text
      .replace(/^(<{3,}) [0-9a-f]{40,64}\b/gm, "$1 the agent's side")
      .replace(/^(>{3,}) [0-9a-f]{40,64}\b/gm, "$1 the checkout's side")
    if (renamed !== text) named.push({ ...file, id: await store.writeBlob(Buffer.from(renamed, 'latin1')) })
  }
  return named.length > 0 ? store.editTree(tree, [], named) : tree
}

/**
 * Takes one side of each marked conflict in a file, and keeps what merged. `checkouts` is the checkout's version, which
 * tells the line between the sides from a heading's underline that looks the same.
 */
export function withSide(content: Buffer, side: ConflictSide, checkouts: Buffer | null): Buffer {
  const theirs = checkouts?.toString('latin1') ?? ''
  const settled = content.toString('latin1').replace(BLOCK, (block: string, ...rest) => {
    const { opening, both }: { opening: string; both: string } = rest.at(-1)
    const splits = [...both.matchAll(new RegExp(`^={${opening.length}}\\r?\\n`, 'gm'))].map((line) => ({
      agent: both.slice(0, line.index),
      mine: both.slice(line.index + line[0].length),
    }))
    const fitting = splits.length > 1 ? splits.find(({ mine }) => theirs.includes(mine.trimEnd())) : undefined
    return (fitting ?? splits[0])?.[side] ?? block
  })
  return Buffer.from(settled, 'latin1')
}
