import fs from 'node:fs/promises'
import path from 'node:path'
import { AwakeTimer, MINUTE_MS, TenutoError } from '@tenuto/contracts'
import { isWithin, type Sandbox } from '@tenuto/sandbox'
import { folderBytes } from '@tenuto/worktrees'
import type { GitSource } from './source.ts'

/** Of one commit, both as it is fetched and as it is unpacked. */
export const MOST_REPO_BYTES = 300 * 2 ** 20
const MOST_REPO_FILES = 50_000
const MOST_PRINTED_BYTES = 16 * 2 ** 20
const TIMEOUT_MS = 3 * MINUTE_MS
const WEIGH_EVERY_MS = 500
const NO_SETTINGS = { GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' }
/** The files are to be the commit's own bytes, whatever its `.gitattributes` say. */
const NO_CONVERSIONS = '* -text -filter -ident -working-tree-encoding\n'
const ANSWER_LOGIN = `!f() { test "$1" = get && printf 'username=%s\\npassword=%s\\n' "$SOURCE_NAME" "$SOURCE_PASSWORD"; }; f`

export interface Fetched {
  folder: string
  commit: string | null
  /** Their paths below `folder`. They are never fetched. */
  submodules: string[]
}

export interface FetchOptions {
  /** In place of the source's ref. */
  commit?: string | null
  /** With none of the user's credentials or git settings, for what an agent asks. */
  isAnonymous?: boolean
}

/** Puts one commit's files under `scratch`. Nothing of the repo runs: no hook, filter or submodule. */
export async function fetchRepo(
  sandbox: Sandbox,
  scratch: string,
  source: GitSource,
  options: FetchOptions,
): Promise<Fetched> {
  const [store, tree] = [path.join(scratch, 'git'), path.join(scratch, 'tree')]
  const git = (args: string[], env: Record<string, string> = NO_SETTINGS): Promise<string> =>
    runGit(sandbox, scratch, source, args, { ...env, GIT_DIR: store })
  await git(['init', '--quiet', '--bare', '--template='])
  const { settings, env } = accessOf(source, options, scratch)
  const wanted = options.commit ?? (source.ref || 'HEAD')
  const how = ['--quiet', '--depth=1', '--no-tags', '--no-recurse-submodules', '--no-auto-maintenance']
  await git([...settings, 'fetch', ...how, '--', source.url, wanted], env)
  const commit = (await git(['rev-parse', '--verify', 'FETCH_HEAD^{commit}'])).trim()

  const missing = new TenutoError('not_found', `${source.url} has no folder "${source.folder}".`)
  const top = `${commit}:${source.folder}`
  if ((await git(['cat-file', '-t', top]).catch(() => '')).trim() !== 'tree') throw missing
  const entries = (await git(['ls-tree', '-r', '-l', '-z', top])).split('\0').filter(Boolean)
  const bytes = entries.reduce((sum, entry) => sum + (Number.parseInt(entry.split(/ +/)[3] ?? '', 10) || 0), 0)
  if (bytes > MOST_REPO_BYTES || entries.length > MOST_REPO_FILES) throw tooLarge(source)
  await Promise.all([fs.mkdir(tree), fs.mkdir(path.join(store, 'info'), { recursive: true })])
  await fs.writeFile(path.join(store, 'info/attributes'), NO_CONVERSIONS)
  await git([`--work-tree=${tree}`, 'read-tree', '--reset', '-u', top])
  const submodules = entries.filter((entry) => entry.startsWith('160000')).map((entry) => entry.replace(/^.*?\t/, ''))
  return { folder: tree, commit, submodules }
}

/** Those of a fetched repo's submodules that are inside one of its folders. */
export function submodulesIn({ folder, submodules }: Fetched, inner: string): string[] {
  return submodules.filter((name) => isWithin(inner, path.join(folder, name)))
}

/** A login goes by the environment and only to the source's own host, so no command line or message of git's has it. */
function accessOf(
  { url, login }: GitSource,
  { isAnonymous }: FetchOptions,
  scratch: string,
): { settings: string[]; env: Record<string, string> } {
  const env = { GIT_TERMINAL_PROMPT: '0', GIT_ALLOW_PROTOCOL: 'https:http:ssh:git:file' }
  if (isAnonymous) {
    const nobody = { HOME: scratch, GIT_ASKPASS: '', SSH_ASKPASS: '', GIT_CONFIG_COUNT: '0' }
    return { settings: [], env: { ...env, ...NO_SETTINGS, ...nobody, GIT_ALLOW_PROTOCOL: 'https:http' } }
  }
  if (!login) return { settings: [], env }
  return {
    settings: ['-c', 'credential.helper=', '-c', `credential.${new URL(url).origin}.helper=${ANSWER_LOGIN}`],
    env: { ...env, SOURCE_NAME: login.name, SOURCE_PASSWORD: login.password },
  }
}

async function runGit(
  sandbox: Sandbox,
  cwd: string,
  source: GitSource,
  args: string[],
  env: Record<string, string>,
): Promise<string> {
  const safe = ['-c', 'core.hooksPath=/dev/null', '-c', 'fetch.unpackLimit=1']
  const child = sandbox.spawn({ command: 'git', args: [...safe, ...args], cwd, env, policy: { kind: 'none' } })
  child.stdin.end()
  const causes: TenutoError[] = []
  const stop = (cause: TenutoError): void => void (causes.push(cause) === 1 && child.end())
  const timer = new AwakeTimer(TIMEOUT_MS, () => stop(failure(source, 'It took over three minutes.')))
  const weigh = async (): Promise<unknown> =>
    (await folderBytes(path.join(cwd, 'git')).catch(() => 0)) > MOST_REPO_BYTES && stop(tooLarge(source))
  const watch = setInterval(weigh, WEIGH_EVERY_MS)
  let [output, complaint] = ['', '']
  child.stdout.setEncoding('utf8').on('data', (text: string) => {
    if (output.length > MOST_PRINTED_BYTES) stop(tooLarge(source))
    else output += text
  })
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    complaint = (complaint + text).slice(-1000)
  })
  const { code } = await child.exited
  timer.clear()
  clearInterval(watch)
  if (causes[0]) throw causes[0]
  if (code !== 0) throw failure(source, complaint.trim())
  return output
}

function failure({ shown, url, login }: GitSource, said: string): TenutoError {
  const secret = login?.password || login?.name
  const words = secret ? said.replaceAll(secret, '[hidden]') : said
  const advice = url.startsWith('http')
    ? "\nA private repo needs git's credential helper, or credentials in the URL. Those are not kept, so give them each time."
    : ''
  return new TenutoError('source_failed', `Could not fetch ${shown}. ${words}${advice}`)
}

function tooLarge({ url }: GitSource): TenutoError {
  const most = `${MOST_REPO_BYTES / 2 ** 20} MiB or ${MOST_REPO_FILES} files`
  return new TenutoError(
    'too_large',
    `${url} is over ${most}. Clone it yourself, and install from the folder that you need.`,
  )
}
