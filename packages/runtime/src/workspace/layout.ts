import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import type { Config } from '@tenuto/contracts'
import { guardScriptIn, isWithin, type Sandbox } from '@tenuto/sandbox'
import { ChangeCache, type Checkout, locateCheckout, type Place, Store, Worktree } from '@tenuto/worktrees'
import { canonicalPath } from '../base/paths.ts'
import type { ChatRow } from '../store/chat-row.ts'
import type { ProjectRow } from '../store/project-row.ts'
import { Spare } from './scratch/spare.ts'

/** Where stores, worktrees and the copies that flows read are kept. */
export class Layout {
  /** Holds a folder for each project, with its store. */
  readonly projectsRoot: string
  /** Through which a store's git runs filters. */
  protected readonly guardScript: string
  protected readonly changeCache: ChangeCache = new ChangeCache()
  readonly #defaultRoot: string
  /** Names this home's folder in a location that other homes may share. */
  readonly #homeTag: string

  constructor(
    home: string,
    private readonly settings: Config['worktrees'],
  ) {
    const realHome = canonicalPath(home)
    this.projectsRoot = path.join(realHome, 'projects')
    this.guardScript = guardScriptIn(realHome)
    this.#defaultRoot = path.join(realHome, 'worktrees')
    this.#homeTag = `tenuto-${createHash('sha256').update(realHome).digest('hex').slice(0, 8)}`
  }

  /** Holds a folder for each project, with its chats' worktrees. Nothing but this home's is in it. */
  get worktreesRoot(): string {
    const { location } = this.settings
    return location ? path.join(canonicalPath(location), this.#homeTag) : this.#defaultRoot
  }

  store(projectId: string): Store {
    return new Store(path.join(this.projectsRoot, projectId), this.guardScript, this.changeCache)
  }

  /** A worktree stays put when the location changes, but one that another home made is never taken over. */
  worktree(chat: Pick<ChatRow, 'id' | 'project_id' | 'worktree_path'>): Worktree {
    const known = chat.worktree_path && path.resolve(chat.worktree_path, '../..')
    const isOurs = known && (known === this.#defaultRoot || path.basename(known) === this.#homeTag)
    const root = isOurs ? known : this.worktreesRoot
    return new Worktree(this.store(chat.project_id), path.join(root, chat.project_id, chat.id))
  }

  spare(chat: Pick<ChatRow, 'id' | 'project_id' | 'worktree_path'>): Spare {
    return new Spare(this.store(chat.project_id), this.worktree(chat), chat.id)
  }

  /** Away from the chats' worktrees, which a project's agents may write to. */
  copiesRoot(projectId: string): string {
    return path.join(this.projectsRoot, projectId, 'copies')
  }

  scratchRoot(projectId: string): string {
    return path.join(this.projectsRoot, projectId, 'scratch-copies')
  }

  copy(projectId: string, group: string): Worktree {
    return new Worktree(this.store(projectId), path.join(this.copiesRoot(projectId), group))
  }

  /** A checkout may hold the home, as a repo of dotfiles does, and must not count Tenuto's files as its own. */
  async hideFrom({ root }: Checkout): Promise<void> {
    for (const folder of [path.dirname(this.projectsRoot), this.worktreesRoot]) {
      const rules = path.join(folder, '.gitignore')
      if (folder === root || !isWithin(root, folder) || existsSync(rules)) continue
      await fs.mkdir(folder, { recursive: true })
      await fs.writeFile(rules, '*\n')
    }
  }

  protectedPathsOf(project: Place & { id: string }): string[] {
    return this.protectedPaths(project.id, reachableCheckout(project))
  }

  /** What an agent or a command may read and must not write. */
  protectedPaths(projectId: string, checkout: Checkout | null): string[] {
    return [...new Set([...foldersOf(checkout), this.store(projectId).folder])]
  }
}

/** Gives what tells the sandbox of every project's checkout, and of the worktrees, which may lie outside the home. */
export function guardProjects(deps: {
  home: string
  config: Config
  sandbox: Sandbox
}): (projects: ProjectRow[]) => void {
  const layout = new Layout(deps.home, deps.config.worktrees)
  const roots = new Set<string>()
  return (projects) => {
    roots.add(layout.worktreesRoot)
    const places = projects.map((project) => ({
      id: project.id,
      checkouts: [project.path, ...foldersOf(reachableCheckout(project))],
      folder: path.join(layout.projectsRoot, project.id),
      isConfined: project.confined,
    }))
    deps.sandbox.protect([...new Set([...roots, ...places.flatMap(({ checkouts }) => checkouts)])], places)
  }
}

/** On a worker, the checkout's path may lie in another account's home. What it cannot enter needs no guard. */
function reachableCheckout(place: Place): Checkout | null {
  try {
    return locateCheckout(place)
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error
    return null
  }
}

function foldersOf(checkout: Checkout | null): string[] {
  return checkout ? [checkout.root, ...checkout.repos.flatMap((repo) => [repo.gitFolder, repo.commonFolder])] : []
}
