import fs from 'node:fs/promises'
import os from 'node:os'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { ifPresent, statOf } from '../files/disk.ts'
import type { Checkout } from '../git/checkout.ts'
import { anchorFilters } from '../git/filters.ts'
import { carriedSettings, formatConfig, readSettings, type Setting } from '../git/git-config.ts'
import { attributesUnder, ignoresUnder, PLAIN_IGNORES } from '../git/patterns.ts'
import { withFolderGit } from '../git/plain-folder.ts'
import { remoteSettings } from '../git/remotes.ts'
import type { Repo } from '../git/repo.ts'

/** Copied from a repo's git folder to the store, and from there to each worktree's. */
export const MIRRORED_FILES = ['shallow', 'info/exclude', 'info/attributes']
/** Where git-crypt's filter looks for its keys. It is linked and not copied, so that no key ends up in a backup. */
export const FILTER_KEYS = 'git-crypt'
/** In the store of a plain project, the folders that it includes. */
export const INCLUDED = 'checkout/include'

/** What the store's git runs with, beside the user's settings. */
export const OWN_SETTINGS: Setting[] = [
  ['core.bare', 'true'],
  ['core.fsync', 'loose-object,reference'],
  ['core.fsyncMethod', 'batch'],
  ['core.safecrlf', 'false'],
  ['core.splitIndex', 'false'],
  ['core.untrackedCache', 'false'],
  ['checkout.workers', '0'],
  // Below this, starting a worker for each core costs more than it saves.
  ['checkout.thresholdForParallelism', '1000'],
  ['merge.directoryRenames', 'false'],
  ['lfs.skipDownloadErrors', 'true'],
]

/** One git reads all of a project's files, so its repos must agree on these. Each has git's default. */
const SHARED = { 'extensions.objectformat': 'sha1', 'core.autocrlf': 'false', 'core.eol': 'native' }
const REFS = ['for-each-ref', '--format=%(objectname) %(refname)', 'refs/heads', 'refs/tags', 'refs/remotes']

/** What makes Tenuto's git, and an agent's, treat a root's files as the user's git does. */
export interface Rules {
  /** The root that they are for. */
  path: string
  settings: Setting[]
  /** The settings with their filters as the store runs them. */
  anchored: Setting[]
  /** The folder of git-crypt's keys, if there is one. */
  keys: string | null
  /** By their names in the store; null for one that is not there. */
  files: Record<string, Buffer | string | null>
}

type RepoRules = Rules & { repo: Repo }

/** The rules of the whole project, and then those of each repo inside it. */
export async function readCheckoutRules(checkout: Checkout): Promise<[Rules, ...Rules[]]> {
  const repos = await Promise.all(checkout.repos.map(rulesOfRepo))
  return repos[0] && !checkout.isPlain ? [repos[0]] : [await joinRules(checkout, repos), ...repos]
}

async function rulesOfRepo(repo: Repo): Promise<RepoRules> {
  const read = async (file: string) => [file, await ifPresent(fs.readFile(path.join(repo.commonFolder, file)))] as const
  const [all, refs, ...mirrored] = await Promise.all([
    readSettings(repo),
    repo.git.bytes(REFS),
    ...MIRRORED_FILES.map(read),
  ])
  const settings = carriedSettings(all)
  const keys = path.join(repo.commonFolder, FILTER_KEYS)
  return {
    repo,
    path: repo.path,
    settings,
    anchored: await anchorFilters(settings, repo.root),
    keys: (await statOf(keys)) && keys,
    files: {
      ...Object.fromEntries(mirrored),
      'checkout/config': formatConfig(settings),
      'checkout/remotes': formatConfig(remoteSettings(all, repo.root)),
      'checkout/packed-refs': refs,
    },
  }
}

async function joinRules(checkout: Checkout, repos: RepoRules[]): Promise<Rules> {
  refuseDisagreement(repos)
  const own = await withFolderGit(checkout.root, (git) => readSettings({ git }))
  const general = carriedSettings(own).filter(([key]) => /^user\.|^core\.(excludesfile|repositoryf)/.test(key))
  const isFilter = ([key]: Setting): boolean => key.startsWith('filter.')
  const agreed = (repos[0]?.settings ?? []).filter(
    ([key, value]) => !isFilter([key, value]) && repos.every((rules) => settingOf(rules, key) === value),
  )
  const common = [...general, ...agreed.filter(([key]) => key !== 'core.excludesfile')]
  const settings = [...common, ...repos.flatMap((rules) => rules.settings.filter(isFilter))]
  const text = (rules: Rules, file: string): string => rules.files[file]?.toString() ?? ''
  const attributes = repos.flatMap((rules) => attributesUnder(rules.path, text(rules, 'info/attributes')))
  return {
    path: '',
    settings,
    anchored: [...common, ...repos.flatMap((rules) => rules.anchored.filter(isFilter))],
    keys: repos.find((rules) => rules.keys)?.keys ?? null,
    files: {
      shallow: repos.map((rules) => text(rules, 'shallow')).join('') || null,
      'info/exclude': `${(await joinIgnores(checkout, repos)).join('\n')}\n`,
      'info/attributes': attributes.length > 0 ? `${attributes.join('\n')}\n` : null,
      'checkout/config': formatConfig(settings),
      [INCLUDED]: JSON.stringify(checkout.include),
    },
  }
}

/** A later rule wins, so each repo's begin by taking back all that came before. */
async function joinIgnores({ root, include }: Checkout, repos: RepoRules[]): Promise<string[]> {
  const top = repos.length > 0 && include.length === 0 ? await readText(path.join(root, '.gitignore')) : ''
  const own = repos.map(async (rules) => {
    const named = settingOf(rules, 'core.excludesfile')?.replace(/^~(?=\/)/, os.homedir()) ?? usualIgnoreFile()
    const lines = ['!/**', await readText(path.resolve(rules.repo.root, named)), rules.files['info/exclude'] ?? '']
    const [everything = '', ...rest] = ignoresUnder(rules.path, lines.join('\n'))
    const folder = everything.slice(0, -'**'.length)
    return [folder, everything, ...rest]
  })
  return [...PLAIN_IGNORES, top, ...(await Promise.all(own)).flat()]
}

/** The user's own ignore rules, unless `core.excludesFile` names another file. */
export function usualIgnoreFile(): string {
  return path.join(process.env.XDG_CONFIG_HOME || path.join(os.homedir(), '.config'), 'git/ignore')
}

async function readText(file: string): Promise<string> {
  return (await fs.stat(file).catch(() => null))?.isFile() ? fs.readFile(file, 'utf8') : ''
}

function settingOf({ settings }: Rules, wanted: string): string | undefined {
  return settings.findLast(([key]) => key === wanted)?.[1]
}

function refuseDisagreement(repos: Rules[]): void {
  const filters = repos.flatMap(({ settings }) => settings.flatMap(([key]) => (key.startsWith('filter.') ? key : [])))
  const refuse = (what: string, read: (rules: Rules) => string | null | undefined): void => {
    const [first, ...others] = repos.filter(read)
    const other = first && others.find((rules) => read(rules) !== read(first))
    if (!other) return
    const message = `The repos ${first.path} and ${other.path} differ in ${what}, and one project's repos must agree in that. Make them alike, or add each as a project of its own.`
    throw new TenutoError('unsupported_repo', message)
  }
  for (const [key, usual] of Object.entries(SHARED)) refuse(key, (rules) => settingOf(rules, key) ?? usual)
  for (const key of new Set(filters)) refuse(key, (rules) => settingOf(rules, key))
  refuse("git-crypt's keys", (rules) => rules.keys)
}

/** The whole project's rules are the store's own. */
export function ruleFileOf(root: string, name: string): string {
  return root ? `roots/${Buffer.from(root).toString('base64url')}/${name}` : name
}
