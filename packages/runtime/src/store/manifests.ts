import { readFileSync, statSync } from 'node:fs'
import path from 'node:path'
import { parse } from 'smol-toml'
import { z } from 'zod'

const MAX_MANIFEST_BYTES = 2 ** 20

/** What a repo's manifests suggest. */
export interface Proposal {
  setup: string | null
  checks: string[]
}

interface Repo {
  has(name: string): boolean
  /** Empty for a file that is missing, too large or unreadable. */
  read(name: string): string
}

const PackageJson = z.object({
  packageManager: z.string().catch(''),
  scripts: z.record(z.string(), z.unknown()).catch({}),
})

const Table = z.record(z.string(), z.unknown()).catch({})

/** The install with a lockfile, and one that writes none into the changes. */
const NODE_MANAGERS = [
  ['pnpm', ['pnpm-lock.yaml'], 'pnpm install --frozen-lockfile', 'pnpm install --no-lockfile'],
  ['yarn', ['yarn.lock'], 'yarn install --frozen-lockfile', 'yarn install'],
  ['bun', ['bun.lock', 'bun.lockb'], 'bun install --frozen-lockfile', 'bun install --no-save'],
  ['npm', ['package-lock.json', 'npm-shrinkwrap.json'], 'npm ci', 'npm install --no-package-lock'],
] as const
/** What Python projects call an extra, a group or a file with what their tests need. */
const FOR_TESTS = ['test', 'tests', 'testing', 'dev']
const REQUIREMENTS = [
  'requirements.txt',
  ...FOR_TESTS.flatMap((name) => [
    ...['-', '_', '/'].map((joint) => `requirements${joint}${name}.txt`),
    `${name}-requirements.txt`,
  ]),
]
const OTHERS = {
  'Cargo.toml': { setup: 'cargo fetch', checks: ['cargo test'] },
  'go.mod': { setup: 'go mod download', checks: ['go test ./...'] },
  Gemfile: { setup: 'bundle install', checks: [] },
  'composer.json': { setup: 'composer install', checks: [] },
  'mix.exs': { setup: 'mix deps.get', checks: ['mix test'] },
}

/** A repo of several languages gets the commands of each, and `make` if none has checks. */
export function proposeCommands(root: string): Proposal {
  const repo = repoAt(root)
  const others = Object.entries(OTHERS).flatMap(([manifest, proposal]) => (repo.has(manifest) ? proposal : []))
  const found: Proposal[] = [forNode(repo), forPython(repo), ...others].filter((each) => each !== null)
  const checks = found.flatMap((each) => each.checks)
  const setup = found.map((each) => each.setup).join(' && ') || null
  return { setup, checks: checks.length > 0 ? checks : forMake(repo) }
}

function forNode({ has, read }: Repo): Proposal | null {
  const { packageManager, scripts } = parsePackage(read('package.json'))
  const named = packageManager.split('@')[0] || (has('pnpm-workspace.yaml') ? 'pnpm' : '')
  const locked = NODE_MANAGERS.find(([, lockfiles]) => lockfiles.some(has))
  if (!locked && !has('package.json')) return null
  const manager = NODE_MANAGERS.find(([name]) => name === named) ?? locked ?? NODE_MANAGERS[3]
  const [name, lockfiles, frozen, loose] = manager
  const isReal = (script: string): boolean => !/no test specified/.test(String(scripts[script] ?? 'no test specified'))
  const checks = ['lint', 'typecheck', 'test']
    .filter(isReal)
    .map((script) => (script === 'test' && name !== 'bun' ? `${name} test` : `${name} run ${script}`))
  return { setup: lockfiles.some(has) ? frozen : loose, checks }
}

function parsePackage(text: string): z.infer<typeof PackageJson> {
  try {
    return PackageJson.parse(JSON.parse(text.trim()))
  } catch {
    // The package manager will say what is wrong with it.
    return { packageManager: '', scripts: {} }
  }
}

function forPython({ has, read }: Repo): Proposal | null {
  const project = read('pyproject.toml')
  const requirements = REQUIREMENTS.filter(has)
  const declared = [project, ...[...requirements, 'setup.cfg', 'setup.py', 'tox.ini', 'Pipfile'].map(read)].join('\n')
  const usesPytest = /\bpytest\b/.test(declared) || has('pytest.ini') || has('conftest.py')
  const folder = ['tests', 'test'].find(has)
  const tests = usesPytest ? 'pytest' : folder && `unittest discover -s ${folder}`
  const propose = (setup: string, python: string): Proposal => ({
    setup,
    checks: tests ? [`${python} -m ${tests}`] : [],
  })
  const { extras, groups } = testDependencies(project)
  const flags = (flag: string, names: string[]): string => names.map((name) => ` ${flag} ${name}`).join('')
  if (has('uv.lock') || /^\[tool\.uv[\].]/m.test(project)) {
    return propose(`uv sync${flags('--extra', extras)}${flags('--group', groups)}`, 'uv run python')
  }
  if (has('poetry.lock') || /^\[tool\.poetry[\].]/m.test(project)) {
    return propose(`poetry install${flags('--extras', extras)}`, 'poetry run python')
  }
  if (has('Pipfile.lock')) return propose('pipenv sync --dev', 'pipenv run python')
  const isPackage = has('setup.py') || /^\[(project|build-system)\]/m.test(project)
  if (!isPackage && requirements.length === 0) return null
  const itself = isPackage ? [extras.length > 0 ? `'.[${extras.join()}]'` : '.'] : []
  const wanted = flags('-r', requirements) + flags('-e', itself) + flags('--group', groups)
  // The pip that comes with Python may be too old for groups.
  const upgrade = groups.length > 0 ? ".venv/bin/pip install 'pip>=25.1' && " : ''
  const install = `${upgrade}.venv/bin/pip install${wanted}${usesPytest ? ' pytest' : ''}`
  return propose(`python3 -m venv .venv && echo '*' > .venv/.gitignore && ${install}`, '.venv/bin/python')
}

/** The extras and dependency groups of a `pyproject.toml` that its tests need. */
function testDependencies(text: string): { extras: string[]; groups: string[] } {
  const manifest = attempt<Record<string, unknown>>(() => parse(text), {})
  const forTests = (table: unknown): string[] => FOR_TESTS.filter((name) => name in Table.parse(table))
  const extras = forTests(Table.parse(manifest.project)['optional-dependencies'])
  return { extras, groups: forTests(manifest['dependency-groups']) }
}

function forMake({ read }: Repo): string[] {
  const text = read('GNUmakefile') || read('makefile') || read('Makefile')
  const target = ['test', 'check'].find((name) => new RegExp(`^${name} *:(?!=)`, 'm').test(text))
  return target ? [`make ${target}`] : []
}

function attempt<Value>(look: () => Value, otherwise: Value): Value {
  try {
    return look()
  } catch {
    return otherwise
  }
}

function repoAt(root: string): Repo {
  const stat = (name: string) => attempt(() => statSync(path.join(root, name), { throwIfNoEntry: false }), undefined)
  const read = (name: string): string => {
    const found = stat(name)
    if (!found?.isFile() || found.size > MAX_MANIFEST_BYTES) return ''
    return attempt(() => readFileSync(path.join(root, name), 'utf8'), '')
  }
  return { has: (name) => stat(name) !== undefined, read }
}
