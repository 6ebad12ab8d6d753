import { randomUUID } from 'node:crypto'
import fs from 'node:fs/promises'
import path from 'node:path'
import { constants, deflateSync } from 'node:zlib'
import { inBatches } from '../files/disk.ts'
import { syncAllToDisk } from '../files/sync-all.ts'
import { OWN_SIGNATURE, type Store } from '../store/store.ts'
import { type RawObject, rawObject } from './index-trees.ts'

/**
 * Commits a tree as a checkpoint, with no git process. The store must have all that it names but for the trees
 * `made`, which come innermost first. Everything is on disk when this resolves.
 */
export async function commitCheckpoint(store: Store, tree: string, parent: string, made: RawObject[]): Promise<string> {
  const signed = `${OWN_SIGNATURE} ${Math.floor(Date.now() / 1000)} +0000`
  const body = `tree ${tree}\nparent ${parent}\nauthor ${signed}\ncommitter ${signed}\n\nCheckpoint\n`
  const commit = rawObject('commit', body, tree)
  await writeObjects(path.join(store.folder, 'objects'), [...made, commit])
  return commit.id
}

/** As with git, an object gets its name only once it is on disk, and after those that it refers to. */
async function writeObjects(objects: string, all: RawObject[]): Promise<void> {
  const files = await inBatches(all, async ({ id, content }) => {
    const folder = path.join(objects, id.slice(0, 2))
    // A prune removes what a crash leaves under such a name.
    const temporary = path.join(folder, `tmp_obj_${randomUUID()}`)
    const packed = deflateSync(Buffer.from(content, 'latin1'), { level: constants.Z_BEST_SPEED })
    await fs.mkdir(folder, { recursive: true })
    await fs.writeFile(temporary, packed, { mode: 0o444 })
    return { temporary, file: path.join(folder, id.slice(2)) }
  })
  await syncAllToDisk(
    files.map(({ temporary }) => temporary),
    objects,
  )
  for (const { temporary, file } of files) await fs.rename(temporary, file)
}
