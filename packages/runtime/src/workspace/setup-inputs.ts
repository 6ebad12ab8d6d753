import { createHash } from 'node:crypto'
import type { ProjectSettings } from '@tenuto/contracts'
import type { Store } from '@tenuto/worktrees'

/** The manifests and lockfiles of the common package managers, in any folder. */
const MANIFEST = new RegExp(
  `(^|/)(${[
    'package(-lock)?\\.json|npm-shrinkwrap\\.json|pnpm-(lock|workspace)\\.yaml|yarn\\.lock|bun\\.lockb?',
    '\\.npmrc|\\.yarnrc(\\.yml)?|patches/[^/]+\\.patch',
    'pyproject\\.toml|setup\\.(py|cfg)|(uv|poetry|pdm)\\.lock|Pipfile(\\.lock)?',
    '[^/]*(requirements|constraints)[^/]*\\.txt|requirements/[^/]+\\.txt',
    'Cargo\\.(toml|lock)|go\\.(mod|sum|work)|Gemfile(\\.lock)?|[^/]+\\.gemspec|composer\\.(json|lock)|mix\\.(exs|lock)',
  ].join('|')})$`,
)
const MAKEFILE = /^(GNUm|M|m)akefile$/

/** A digest of the files in `commit` on which the set-up depends: manifests, lockfiles, and those that it names. */
export async function setupInputs(store: Store, commit: string, { setup }: ProjectSettings): Promise<string> {
  if (!setup) return ''
  const words = new Set(setup.split(/[\s;&|<>()'"=]+/).map((word) => word.replace(/^\.\//, '')))
  const isInput = (file: string): boolean =>
    MANIFEST.test(file) || words.has(file) || (words.has('make') && MAKEFILE.test(file))
  const inputs = (await store.entries(commit)).filter((entry) => isInput(entry.path))
  return createHash('sha256').update(JSON.stringify(inputs)).digest('hex')
}
