import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { hasCode } from '@tenuto/contracts'
import { type Change, takeChanges } from '../diff/diff.ts'
import { blockingAncestor, ifPresent } from '../files/disk.ts'
import { splitRecords } from '../files/file-names.ts'
import { alternatesOf, asLines, linesOf } from '../store/reachable.ts'
import { originAt } from '../store/roots.ts'
import type { Origin } from '../store/snapshot.ts'
import { type Store, SUBMODULE_MODE } from '../store/store.ts'
import { unpackObjects } from '../store/transfer.ts'
import { restoreGit } from '../worktree/extras-commit.ts'
import { readRefs, readText } from '../worktree/own-git.ts'
import type { Worktree } from '../worktree/worktree.ts'

/** What earlier ones changed goes with the work that was left uncommitted. */
const MOST_COMMITS = 200

export interface Author {
  name: string
  email: string
  /** Seconds and a zone, as git writes them. */
  date: string
}

export interface AgentCommit {
  /** Names it through a rebase and a sync, which change its id. */
  key: string
  message: string
  author: Author
  changes: Change[]
}

/** Where an agent's git is: in its worktree, or for want of one in the `extras` that were kept of it. */
export interface AgentGit {
  worktree: Worktree
  extras: string | null
  /** The whole project's, and the root whose git is meant. */
  origin: Origin
  root: string
}

/** The commits on the agent's HEAD that are not the user's or a remote's, oldest first. Their files enter the store. */
export async function readAgentCommits(store: Store, git: AgentGit): Promise<AgentCommit[]> {
  const { worktree, extras, root } = git
  const origin = originAt(git.origin, root)
  try {
    if (await worktree.exists()) return await readFrom(store, worktree.path, root, origin)
    return await store.withScratch(async (scratch) => {
      if (extras && (await restoreGit(store, extras, scratch, git))) {
        return readFrom(store, scratch, root, origin)
      }
      return origin.tip ? listCommits(store, [origin.tip, ...excluding([origin.commit])], {}) : []
    })
  } catch (error) {
    // An agent can break its git. Its files are in the checkpoint all the same.
    if (hasCode(error, 'git_failed')) return []
    throw error
  }
}

/** The folder is only read as files and objects, since its config is the agent's to change. */
async function readFrom(store: Store, top: string, root: string, origin: Origin): Promise<AgentCommit[]> {
  const gitFolder = path.join(top, root, '.git')
  const { head, remote } = await readRefs(gitFolder)
  if (!head || head === origin.commit || !(await hasOwnObjects(store, top, root))) return []
  const env = alternatesOf([path.join(gitFolder, 'objects')])
  const commits = await listCommits(store, [head, ...excluding([origin.commit, ...remote])], env)
  const ids = [...new Set(commits.flatMap(({ changes }) => changes.flatMap(({ after }) => after?.id ?? [])))]
  const sizes = await store.sizes(ids)
  const lacking = ids.filter((_, at) => sizes[at] === null)
  if (lacking.length > 0) {
    const input = asLines(lacking)
    await unpackObjects(store, store.git.stream(['pack-objects', '--quiet', '--stdout'], { input, env }))
  }
  return commits
}

/** Through a link or an alternate, the commits of any repo on the machine could pass for the agent's. */
async function hasOwnObjects(store: Store, top: string, root: string): Promise<boolean> {
  const alternates = path.join(root, '.git/objects/info/alternates')
  if (await blockingAncestor(top, alternates)) return false
  const entries = await ifPresent(
    fs.readdir(path.join(top, root, '.git/objects'), { recursive: true, withFileTypes: true }),
  )
  if (entries?.some((entry) => !entry.isFile() && !entry.isDirectory())) return false
  const borrowed = linesOf(Buffer.from(await readText(path.join(top, alternates)), 'latin1').toString())
  // A home that has moved leaves the old path of its store.
  const isGone = (folder: string): boolean => /^\/[^\0\uFFFD]*$/.test(folder) && !existsSync(folder)
  return borrowed.every((folder) => folder === path.join(store.folder, 'objects') || isGone(folder))
}

function excluding(ids: (string | null)[]): string[] {
  return ids.flatMap((id) => (id ? `^${id}` : []))
}

async function listCommits(store: Store, range: string[], env: Record<string, string>): Promise<AgentCommit[]> {
  const which = ['--ignore-missing', '--no-merges', '--topo-order', `--max-count=${MOST_COMMITS}`, '--reverse']
  const ids = await store.git.text(['rev-list', ...which, '--stdin'], { input: asLines(range), env })
  if (!ids) return []
  const shown = ['--root', '--always', '-r', '-z', '--no-renames', '--date=raw', '--format=%an%n%ae%n%ad%n%B']
  const output = await store.git.bytes(['diff-tree', '--stdin', ...shown], { input: `${ids}\n`, env })
  const records = splitRecords(output).reverse()
  const commits: AgentCommit[] = []
  while (records.length > 0) {
    const [name = '', email = '', date = '', ...lines] = (records.pop() ?? '').split('\n')
    // A newline stands between a commit and its first change.
    if (records.at(-1)?.startsWith('\n:')) records.push(records.pop()?.slice(1) ?? '')
    const changes = takeChanges(records).filter(({ after }) => after?.mode !== SUBMODULE_MODE)
    const message = lines.join('\n').trim()
    const key = createHash('sha256').update(`${date}\n${message}`).digest('hex').slice(0, 16)
    commits.push({ key, message, author: { name, email, date }, changes })
  }
  return commits
}
