import { createHash } from 'node:crypto'
import { lstatSync, type Stats, statSync } from 'node:fs'
import path from 'node:path'
import type { ProjectSettings } from '@tenuto/contracts'
import { changedPaths, type Store, type Worktree } from '@tenuto/worktrees'
import { STORE_NOTES } from './stage.ts'

/** The manifests and lockfiles of the common package managers, in any folder. */
const MANIFEST = new RegExp(
  `(^|/)(${[
    'package(-lock)?\\.json|npm-shrinkwrap\\.json|pnpm-(lock|workspace)\\.yaml|yarn\\.lock|bun\\.lockb?',
    '\\.npmrc|\\.yarnrc(\\.yml)?|patches/[^/]+\\.patch',
    'pyproject\\.toml|setup\\.(py|cfg)|(uv|poetry|pdm)\\.lock|Pipfile(\\.lock)?',
    '[^/]*(requirements|constraints)[^/]*\\.txt|requirements/[^/]+\\.txt',
    'Cargo\\.(toml|lock)|go\\.(mod|sum|work)|Gemfile(\\.lock)?|[^/]+\\.gemspec|composer\\.(json|lock)|mix\\.(exs|lock)',
    'pom\\.xml|[^/]+\\.gradle(\\.kts)?|[^/]+\\.[cf]sproj|deno\\.(jsonc?|lock)|pubspec\\.(yaml|lock)|environment\\.ya?ml',
    '\\.tool-versions|\\.nvmrc|\\.(node|python|ruby)-version|\\.?mise\\.toml',
  ].join('|')})$`,
)
const MAKEFILE = /^(GNUm|M|m)akefile$/

/** In place of a worktree's mark of readiness, once an input of its set-up has changed. */
export const SETUP_OUTDATED = '{"isOutdated":true}'

/** A digest of the files in `commit` on which the set-up depends. */
export async function setupInputs(store: Store, commit: string, { setup }: ProjectSettings): Promise<string> {
  if (!setup) return ''
  const isInput = inputsOf(setup)
  const inputs = (await store.entries(commit)).filter((entry) => isInput(entry.path))
  return createHash('sha256').update(JSON.stringify(inputs)).digest('hex')
}

/** A digest of all that a set-up's result rests on: the command, its variables, its `inputs` and the files copied in. */
export function setupKey({ setup, env }: ProjectSettings, inputs: string, checkout: string, copies: string[]): string {
  const stamps = copies.map((file) => {
    const stat = sourceOf(path.join(checkout, file))
    return [file, stat?.size, stat?.mtimeMs]
  })
  return createHash('sha256')
    .update(JSON.stringify([setup, env, inputs, stamps]))
    .digest('hex')
}

/** A symlink to a file may be copied as that file. */
function sourceOf(file: string): Stats | undefined {
  try {
    const followed = statSync(file)
    if (followed.isFile()) return followed
  } catch {
    // It is gone, or a link that leads nowhere.
  }
  return lstatSync(file, { throwIfNoEntry: false })
}

/** The latest set-up that a chat of the project has needed. */
export interface KnownSetup {
  inputs: string
  took_ms: number
  used_at: number
}

export function knownSetup(store: Store): KnownSetup | null {
  return JSON.parse(store.readNote(STORE_NOTES, 'setup') || 'null')
}

export function noteSetup(store: Store, { inputs, took_ms }: Omit<KnownSetup, 'used_at'>): Promise<void> {
  return store.writeNote(STORE_NOTES, 'setup', JSON.stringify({ inputs, took_ms, used_at: Date.now() }))
}

/** Has a worktree's set-up run again before its next use, if one of its inputs differs between the two commits. */
export async function noteChangedInputs(
  { store, worktree }: { store: Store; worktree: Worktree },
  from: string,
  to: string,
): Promise<void> {
  const setup = from === to ? undefined : setupIn(worktree.readiness())
  if (setup && (await changedPaths(store, from, to)).some(inputsOf(setup))) await worktree.markReady(SETUP_OUTDATED)
}

/** The set-up that a worktree was made ready with. */
export function setupIn(mark: string | null): string | undefined {
  return mark === null ? undefined : JSON.parse(mark).setup
}

/** Manifests, lockfiles, and the files that the command names: from the top, or from a folder that it names too. */
function inputsOf(setup: string): (file: string) => boolean {
  const words = new Set(setup.split(/[\s;&|<>()'"=]+/).map((word) => word.replace(/^(\.\.?\/)+|\/$/g, '')))
  const isNamed = (file: string): boolean => words.has(file) || (words.has('make') && MAKEFILE.test(file))
  const folders = [...words].map((word) => `${word}/`)
  return (file) =>
    MANIFEST.test(file) ||
    isNamed(file) ||
    folders.some((folder) => file.startsWith(folder) && isNamed(file.slice(folder.length)))
}
