import { TenutoError } from '@tenuto/contracts'
import type { Store } from '@tenuto/worktrees'

/** A browser holds all of a file that it shows. */
export const MAX_DOWNLOAD_BYTES = 100 * 2 ** 20

export interface StoredFile {
  path: string
  id: string
  size: number
}

export function download(store: Store, { path, id, size }: StoredFile): AsyncIterable<Buffer> {
  if (size <= MAX_DOWNLOAD_BYTES) return store.streamBlob(id)
  throw new TenutoError('too_large', `"${path}" is over 100 MiB. Open it in the worktree or the checkout instead.`)
}
