// Imports run downward through the layers of docs/architecture.md, reach another package only by its name,
// and lead from no folder back to itself.
import fs from 'node:fs'
import path from 'node:path'

const root = path.dirname(import.meta.dirname)

const BASE = ['contracts', 'formats', 'sandbox', 'db']
const DOMAIN = ['agents', 'worktrees', 'memory', 'hooks', 'forges', 'channels', 'conductor']

/** What each folder may import. */
const ALLOWED = {
  'packages/contracts': [],
  'packages/client': ['contracts'],
  'packages/formats': ['contracts'],
  'packages/db': ['contracts'],
  'packages/sandbox': ['contracts'],
  'packages/worktrees': ['contracts', 'formats', 'sandbox'],
  'packages/agents': ['contracts', 'formats', 'sandbox'],
  'packages/hooks': ['contracts', 'sandbox'],
  'packages/forges': ['contracts'],
  'packages/channels': ['contracts'],
  'packages/memory': ['contracts', 'formats', 'db'],
  conductor: ['contracts', 'formats'],
  'packages/runtime': [...BASE, ...DOMAIN],
  'apps/server': [...BASE, ...DOMAIN, 'runtime'],
  'apps/cli': ['contracts', 'formats', 'client', 'server'],
  'apps/web': ['contracts', 'formats', 'client'],
}

/** The runtime's folders, each of which may import those before it. */
const LAYERS = ['base', 'store', 'workspace', 'engine', 'services', 'features', 'app']

/** Files at the root that belong to the whole product. */
const SHARED = ['package.json', 'schema.sql']
const SPECIFIER = /(?:\bfrom|\bimport)\s*\(?\s*'([^'?]+)[^']*'/g

function sourcesIn(folder) {
  const source = path.join(root, folder, 'src')
  const names = fs.existsSync(source) ? fs.readdirSync(source, { recursive: true }) : []
  return names.filter((name) => /\.tsx?$/.test(name)).map((name) => path.join(folder, 'src', name))
}

function importsIn(folder) {
  return sourcesIn(folder).flatMap((file) =>
    [...fs.readFileSync(path.join(root, file), 'utf8').matchAll(SPECIFIER)].map(([, specifier]) => {
      const target = specifier.startsWith('.') ? path.join(path.dirname(file), specifier) : null
      return { file, specifier, target }
    }),
  )
}

/** The runtime's `index.ts` is above every layer, and so is a folder that is none. */
function layerOf(file) {
  const layer = LAYERS.indexOf(file.split(path.sep)[3])
  return layer < 0 ? LAYERS.length : layer
}

function isAllowed(folder, { file, specifier, target }) {
  const [, name] = /^@tenuto\/([^/]+)/.exec(specifier) ?? []
  if (name) return ALLOWED[folder].includes(name)
  if (!target || SHARED.includes(target)) return true
  if (folder === 'packages/runtime' && layerOf(target) > layerOf(file)) return false
  return target.startsWith(folder + path.sep)
}

/** The two folders with one parent that an import leads between; null if one file's folder holds the other's. */
function siblingsOf({ file, target }) {
  const [from, to] = [file, target].map((name) => path.dirname(name).split(path.sep))
  const depth = from.findIndex((name, at) => name !== to[at])
  return depth < 0 || depth >= to.length ? null : [from, to].map((names) => path.join(...names.slice(0, depth + 1)))
}

/** Folders that import nothing that is left, or that nothing left imports, are taken away until only circles remain. */
function inCircles(imports) {
  let edges = imports.flatMap((each) => (each.target && siblingsOf(each) ? { ...each, pair: siblingsOf(each) } : []))
  for (let before = -1; before !== edges.length; ) {
    before = edges.length
    const [importing, imported] = [0, 1].map((side) => new Set(edges.map(({ pair }) => pair[side])))
    edges = edges.filter(({ pair: [from, to] }) => imported.has(from) && importing.has(to))
  }
  return edges
}

function faultsIn(folder) {
  if (!ALLOWED[folder]) return [`${folder} has no place among the layers. Add it to scripts/check-imports.mjs.`]
  const imports = importsIn(folder)
  return [
    ...imports
      .filter((each) => !isAllowed(folder, each))
      .map(({ file, specifier }) => `${file} may not import ${specifier}`),
    ...inCircles(imports).map(
      ({ file, specifier }) => `${file} imports ${specifier}, among folders that form a circle`,
    ),
  ]
}

const folders = ['apps', 'packages'].flatMap((group) =>
  fs.readdirSync(path.join(root, group)).map((name) => `${group}/${name}`),
)
const faults = [...folders, 'conductor'].flatMap(faultsIn)
for (const fault of faults) console.error(fault)
process.exitCode = faults.length > 0 ? 1 : 0
