import fs from 'node:fs/promises'
import path from 'node:path'
import type { Readable } from 'node:stream'
import { ifPresent, replaceFile } from '../files/disk.ts'
import { INCLUDED, ruleFileOf } from './rules.ts'
import type { Store } from './store.ts'

/** What makes git treat files in a copy of the store as it does in the store. */
const RULE_FILES = [
  'HEAD',
  'config',
  'checkout/config',
  'checkout/remotes',
  INCLUDED,
  'shallow',
  'info/exclude',
  'info/attributes',
]
/** Fewer objects than this are stored loose, so that a store does not gain a pack for every turn. */
const SMALL_PACK = 100
const PACK_HEADER_BYTES = 12

/** By file name, in base64. */
export type StoreRules = Record<string, string>

export async function readRules(store: Store): Promise<StoreRules> {
  const rules: StoreRules = {}
  for (const name of ['', ...store.innerRoots()].flatMap((root) => RULE_FILES.map((file) => ruleFileOf(root, file)))) {
    const content = await ifPresent(fs.readFile(path.join(store.folder, name), 'base64'))
    if (content !== null) rules[name] = content
  }
  return rules
}

/** Makes `store` an empty copy of the one that the rules came from, or brings its rules up to date. */
export async function writeRules(store: Store, rules: StoreRules): Promise<void> {
  for (const folder of ['objects/pack', 'refs']) await fs.mkdir(path.join(store.folder, folder), { recursive: true })
  const present = await readRules(store)
  const names = Object.keys({ ...present, ...rules }).filter((name) =>
    RULE_FILES.includes(name.replace(/^roots\/[\w-]+\//, '')),
  )
  for (const name of names.filter((name) => present[name] !== rules[name])) {
    const [file, content] = [path.join(store.folder, name), rules[name]]
    await (content === undefined ? fs.rm(file, { force: true }) : replaceFile(file, Buffer.from(content, 'base64')))
  }
}

/** The commits at which this store's history is cut off, and by `rules` no longer is. */
export async function liftedBoundary(store: Store, rules: StoreRules): Promise<string[]> {
  const next = Buffer.from(rules.shallow ?? '', 'base64').toString()
  const present = (await ifPresent(fs.readFile(path.join(store.folder, 'shallow'), 'utf8'))) ?? ''
  const lifted = present.split('\n').filter((id) => id && !next.includes(id))
  const sizes = await store.sizes(lifted)
  return lifted.filter((_, at) => sizes[at] !== null)
}

/** A pack of what `wanted` needs and `known` does not reach. A known id that this store lacks is ignored. */
export async function packObjects(store: Store, wanted: string[], known: string[]): Promise<Readable> {
  const sizes = await store.sizes(known)
  const revisions = [...wanted, ...known.flatMap((id, at) => (sizes[at] === null ? [] : `^${id}`))]
  return store.withScratch(async (scratch) => {
    const base = path.join(scratch, 'pack')
    const name = await store.git.text(['pack-objects', '--quiet', '--revs', base], {
      input: `${revisions.join('\n')}\n`,
    })
    return (await fs.open(`${base}-${name}.pack`)).createReadStream()
  })
}

/** The objects are on disk when this resolves. A pack that was cut short is refused. */
export function unpackObjects(store: Store, pack: AsyncIterable<Uint8Array>): Promise<void> {
  return store.withScratch(async (scratch) => {
    const file = path.join(scratch, 'received')
    await fs.writeFile(file, pack)
    const received = await fs.open(file)
    const { buffer } = await received.read(Buffer.alloc(PACK_HEADER_BYTES), 0, PACK_HEADER_BYTES, 0)
    const command = buffer.readUInt32BE(8) < SMALL_PACK ? ['unpack-objects', '-q'] : ['index-pack', '--stdin']
    const input = received.createReadStream({ start: 0 })
    await store.git.run(['-c', 'core.fsync=objects', ...command], { input }).finally(() => input.destroy())
  })
}
