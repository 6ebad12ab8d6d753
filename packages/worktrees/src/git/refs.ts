import fs from 'node:fs'
import path from 'node:path'
import { ifPresentNow, statNow } from '../files/disk.ts'
import { isObjectId, type Repo } from './repo.ts'

const KINDS = ['refs/heads', 'refs/tags', 'refs/remotes']
/** Past these, git is faster. */
const MOST_LOOSE = 100
const MAX_PACKED_BYTES = 2 ** 17
const PLAIN_NAME = /^(?!.*(\.\.|\.$|\.lock$))\w[\w.+-]*$/
const PACKED_REF = /^([0-9a-f]+) (refs\/(?:heads|tags|remotes)\/.+)$/gm

/** A line of `ID NAME` for each branch, tag and remote's branch. Git is started unless they are few, in plain files. */
export async function listRefs(repo: Repo): Promise<Buffer> {
  const read = ifPresentNow(() => readRefFiles(repo.commonFolder))
  return read ?? repo.git.bytes(['for-each-ref', '--format=%(objectname) %(refname)', ...KINDS])
}

function readRefFiles(folder: string): Buffer | null {
  // Loose refs go first: one that a running `git gc` takes away is packed by then.
  const loose = readLooseRefs(folder)
  const file = path.join(folder, 'packed-refs')
  const packedBytes = statNow(file)?.size
  if (!loose || (packedBytes ?? 0) > MAX_PACKED_BYTES || statNow(path.join(folder, 'reftable'))) return null
  const packed = [...(packedBytes ? fs.readFileSync(file, 'latin1') : '').matchAll(PACKED_REF)]
  const refs = new Map([...packed.map(([, id = '', name = '']) => [name, id] as const), ...loose])
  let lines = ''
  for (const [name, held] of [...refs].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const id = held.startsWith('ref: ') ? (refs.get(held.slice('ref: '.length)) ?? '') : held
    if (!isObjectId(id) || /^0+$/.test(id)) return null
    lines += `${id} ${name}\n`
  }
  return Buffer.from(lines, 'latin1')
}

function readLooseRefs(folder: string): Map<string, string> | null {
  const refs = new Map<string, string>()
  const folders = KINDS.filter((kind) => statNow(path.join(folder, kind)))
  for (const outer of folders) {
    for (const entry of fs.readdirSync(path.join(folder, outer), { withFileTypes: true })) {
      const name = `${outer}/${entry.name}`
      if (!PLAIN_NAME.test(entry.name) || refs.size + folders.length > MOST_LOOSE) return null
      if (entry.isDirectory()) folders.push(name)
      else if (entry.isFile()) refs.set(name, fs.readFileSync(path.join(folder, name), 'latin1').trimEnd())
      else return null
    }
  }
  return refs
}
