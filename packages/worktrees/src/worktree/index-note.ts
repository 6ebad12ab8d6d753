import { createHash } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { indexChecksum, readSmallFile, statNow } from '../files/disk.ts'
import { hexOf, type IndexFile } from '../store/index-file.ts'
import { type Tree, treeOf } from '../store/index-trees.ts'
import { looseTreeOf } from '../store/loose-objects.ts'
import type { Store } from '../store/store.ts'

/**
 * Says which commit a worktree's index last matched. With it go a digest of the repo's own ignore rules, the index's
 * checksum and, if known, the commit's tree. A note that is lost or torn matches nothing, and only costs a comparison.
 */
export class IndexNote {
  readonly #file: string

  constructor(
    private readonly store: Store,
    private readonly index: string,
  ) {
    this.#file = path.join(path.dirname(index), 'indexed')
  }

  /** Every note is as long as the last, and is written over it: a file that is emptied first, ext4 sends to disk at once. */
  write(commit: string, tree = ''): void {
    const note = [commit, this.#rules(), indexChecksum(this.index), tree.padEnd(commit.length)].join(' ')
    fs.writeFileSync(this.#file, note, { flag: statNow(this.#file) ? 'r+' : 'w' })
  }

  /** The commit, if there is a note. */
  commits(): string[] {
    return readSmallFile(this.#file)?.match(/^[0-9a-f]+/) ?? []
  }

  /** Whether the ignore rules are those under which the index matched `commit`. */
  hasRules(commit: string): boolean {
    return this.#about(commit).rules === this.#rules()
  }

  isUnchanged(commit: string): boolean {
    return this.hasRules(commit) && this.#about(commit).checksum === indexChecksum(this.index)
  }

  /** The index's tree, if it is the very tree of `commit`, and so is all in the store. */
  treeOf(commit: string, index: IndexFile | null): Tree | null {
    const tree = this.#about(commit).tree?.trim() || looseTreeOf(this.store, commit)
    const found = tree && treeOf(index)
    return found && hexOf(found.id) === tree ? found : null
  }

  #about(commit: string): Partial<Record<'rules' | 'checksum' | 'tree', string>> {
    const [noted, rules = '', checksum = '', tree = ''] = readSmallFile(this.#file)?.split(' ') ?? []
    return noted === commit ? { rules, checksum, tree } : {}
  }

  #rules(): string {
    const rules = readSmallFile(path.join(this.store.folder, 'info/exclude')) ?? ''
    return createHash('sha256').update(rules).digest('hex')
  }
}
