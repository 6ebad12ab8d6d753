import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import { readTree } from '../../../test/support/tree.ts'

/** Few, and nested in each other, so that edits meet and files and folders trade places. One character a byte. */
const PATHS = ['a', 'a/b', 'a/b/c', 'b.txt', 'd/e f', 'd/-g', 'caf\xc3\xa9', 'latin\xe9', 'q"\n*', 'd/:h', 'kept.log']
const KINDS = ['text', 'text', 'text', 'crlf', 'unended', 'latin', 'binary', 'empty', 'link'] as const

const place = fc.constantFrom(...PATHS)
const pick = fc.nat(50)
const create = fc.record({ op: fc.constant('create' as const), to: place, kind: fc.constantFrom(...KINDS) })
const edit = fc.oneof(
  { weight: 2, arbitrary: create },
  {
    weight: 6,
    arbitrary: fc.record({
      op: fc.constant('lines' as const),
      pick,
      spots: fc.array(fc.record({ at: fc.nat(40), remove: fc.nat(2), add: fc.nat(2) }), { minLength: 1, maxLength: 3 }),
    }),
  },
  { weight: 1, arbitrary: fc.record({ op: fc.constantFrom('delete' as const, 'chmod' as const), pick }) },
  { weight: 1, arbitrary: fc.record({ op: fc.constant('move' as const), pick, to: place }) },
)

export const someFiles = fc.array(create, { minLength: 3, maxLength: 8 })
export const someEdits = (most: number) => fc.array(edit, { minLength: 1, maxLength: most })

type Edit = typeof edit extends fc.Arbitrary<infer Value> ? Value : never

/** Every line that it writes is unique, and starts with `who` and a dash. */
export function makeEdits(folder: string, who: string, edits: Edit[]): void {
  let count = 0
  const line = () => `${who}-${++count};`
  const at = (name: string) => Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(name, 'latin1')])
  const clearWayFor = (name: string) => {
    for (const file of Object.keys(readTree(folder))) if (name.startsWith(`${file}/`)) fs.unlinkSync(at(file))
    fs.mkdirSync(at(path.posix.dirname(name)), { recursive: true })
    fs.rmSync(at(name), { recursive: true, force: true })
  }
  for (const each of edits) {
    if (each.op === 'create') {
      clearWayFor(each.to)
      if (each.kind === 'link') fs.symlinkSync(line(), at(each.to))
      else fs.writeFileSync(at(each.to), contentOf(each.kind, line), 'latin1')
      continue
    }
    const files = Object.entries(readTree(folder)).filter(
      ([name, text]) => PATHS.includes(name) && !text.startsWith('link'),
    )
    const [name] = files[each.pick % files.length] ?? []
    if (!name) continue
    const content = fs.readFileSync(at(name), 'latin1')
    if (each.op === 'chmod') fs.chmodSync(at(name), fs.statSync(at(name)).mode ^ 0o111)
    if (each.op === 'delete' || each.op === 'move') fs.unlinkSync(at(name))
    if (each.op === 'move') {
      clearWayFor(each.to)
      fs.writeFileSync(at(each.to), content, 'latin1')
    }
    if (each.op === 'lines') {
      const lines = content.split('\n')
      for (const spot of each.spots) lines.splice(spot.at, spot.remove, ...Array.from({ length: spot.add }, line))
      fs.writeFileSync(at(name), lines.join('\n'), 'latin1')
    }
  }
}

function contentOf(kind: Exclude<(typeof KINDS)[number], 'link'>, line: () => string): string {
  const lines = Array.from({ length: 40 }, line)
  const ending = { text: '\n', crlf: '\r\n', latin: '\xe9\xff\n', binary: '\0\n' }
  if (kind === 'empty') return ''
  return kind === 'unended' ? lines.join('\n') : lines.map((text) => text + ending[kind]).join('')
}
