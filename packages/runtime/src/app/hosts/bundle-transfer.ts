import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { removeFolder } from '@tenuto/worktrees'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import { readFiles, writeFiles } from '../../features/installs/files.ts'
import type { Bundle } from '../../store/bundles.ts'

/** A bundle's files as JSON, with their data in base64. */
export type PackedBundle = [name: string, data: string, executable: boolean][]

export async function packBundle(folder: string): Promise<PackedBundle> {
  return [...(await readFiles(folder))].map(([name, { data, executable }]) => [
    name,
    data.toString('base64'),
    executable,
  ])
}

/** A worker's copies of the front's bundles. A folder's name changes with its content, so each is fetched once. */
export class BundleCopies {
  readonly #root: string
  readonly #queue = new KeyedQueue()

  constructor(home: string) {
    this.#root = path.join(home, 'run', 'installed')
  }

  clear(): Promise<void> {
    return removeFolder(this.#root)
  }

  /** Gives the same bundles, with their folders on this host. */
  async bring(bundles: Bundle[], fetch: (folder: string) => Promise<PackedBundle | null>): Promise<Bundle[]> {
    const here: Bundle[] = []
    for (const bundle of bundles) {
      const folder = path.join(this.#root, path.basename(bundle.folder))
      await this.#queue.run(folder, async () => {
        const packed = existsSync(folder) ? null : await fetch(bundle.folder)
        if (packed) await unpack(packed, folder)
      })
      if (existsSync(folder)) here.push({ ...bundle, folder })
    }
    return here
  }
}

async function unpack(packed: PackedBundle, folder: string): Promise<void> {
  const partial = `${folder}.partial`
  await removeFolder(partial)
  const files = packed.map(
    ([name, data, executable]) => [name, { data: Buffer.from(data, 'base64'), executable }] as const,
  )
  await writeFiles(partial, new Map(files))
  await fs.rename(partial, folder)
}
