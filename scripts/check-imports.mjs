// Imports run downward through the layers of docs/architecture.md, and reach another package only by its name.
import fs from 'node:fs'
import path from 'node:path'

const root = path.dirname(import.meta.dirname)

const BASE = ['contracts', 'formats', 'sandbox', 'db']
const DOMAIN = ['agents', 'worktrees', 'memory', 'hooks', 'conductor']

/** What each folder may import. */
const ALLOWED = {
  'packages/contracts': [],
  'packages/client': ['contracts'],
  'packages/formats': ['contracts'],
  'packages/db': ['contracts'],
  'packages/sandbox': ['contracts'],
  'packages/worktrees': ['contracts', 'sandbox'],
  'packages/agents': ['contracts', 'formats', 'sandbox'],
  'packages/hooks': ['contracts', 'sandbox'],
  'packages/memory': ['contracts', 'formats', 'db'],
  conductor: ['contracts', 'formats'],
  'packages/runtime': [...BASE, ...DOMAIN],
  'apps/server': [...BASE, ...DOMAIN, 'runtime'],
  'apps/cli': ['contracts', 'client', 'server'],
  'apps/web': ['contracts', 'client'],
}

/** Files at the root that belong to the whole product. */
const SHARED = ['package.json', 'schema.sql']
const SPECIFIER = /(?:\bfrom|\bimport)\s*\(?\s*'([^'?]+)[^']*'/g

function sourcesIn(folder) {
  const source = path.join(root, folder, 'src')
  const names = fs.existsSync(source) ? fs.readdirSync(source, { recursive: true }) : []
  return names.filter((name) => /\.tsx?$/.test(name)).map((name) => path.join(folder, 'src', name))
}

function isAllowed(folder, file, specifier) {
  const [, name] = /^@tenuto\/([^/]+)/.exec(specifier) ?? []
  if (name) return ALLOWED[folder].includes(name)
  if (!specifier.startsWith('.')) return true
  const target = path.join(path.dirname(file), specifier)
  return target.startsWith(folder + path.sep) || SHARED.includes(target)
}

function faultsIn(folder) {
  if (!ALLOWED[folder]) return [`${folder} has no place among the layers. Add it to scripts/check-imports.mjs.`]
  return sourcesIn(folder).flatMap((file) =>
    [...fs.readFileSync(path.join(root, file), 'utf8').matchAll(SPECIFIER)]
      .filter(([, specifier]) => !isAllowed(folder, file, specifier))
      .map(([, specifier]) => `${file} may not import ${specifier}`),
  )
}

const folders = ['apps', 'packages'].flatMap((group) =>
  fs.readdirSync(path.join(root, group)).map((name) => `${group}/${name}`),
)
const faults = [...folders, 'conductor'].flatMap(faultsIn)
for (const fault of faults) console.error(fault)
process.exitCode = faults.length > 0 ? 1 : 0
