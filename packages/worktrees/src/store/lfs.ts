import path from 'node:path'
import { inBatches, statOf } from '../files/disk.ts'
import type { Store } from './store.ts'

const MAX_POINTER_BYTES = 1024

export interface LfsObject {
  /** The pointer's id in git. */
  blob: string
  id: string
  /** Where its content is under a git folder. */
  file: string
  isHeld: boolean
}

/** What the LFS pointers among these objects stand for. */
export async function lfsObjectsOf(store: Store, objects: string[]): Promise<LfsObject[]> {
  const sizes = await store.sizes(objects)
  const small = objects.filter((_, at) => (sizes[at] ?? Infinity) < MAX_POINTER_BYTES)
  const found = await inBatches(await store.readObjects(small), async (content, at) => {
    const id = /^version https:\/\/git-lfs.*\noid sha256:([0-9a-f]{64})\n/.exec(content?.toString('latin1') ?? '')?.[1]
    if (!id) return []
    const file = path.join('lfs/objects', id.slice(0, 2), id.slice(2, 4), id)
    return [{ blob: small[at] ?? '', id, file, isHeld: (await statOf(path.join(store.folder, file))) !== null }]
  })
  return found.flat()
}
