import fs from 'node:fs/promises'
import path from 'node:path'
import type { AgentProfile } from '@tenuto/agents'
import { type Config, messageOf, type ProjectSettings, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { type ChangeCache, ifPresent, Store } from '@tenuto/worktrees'
import type { Audience, Bundle } from '../../../store/bundles.ts'
import type { ProjectRow } from '../../../store/project-row.ts'
import { ProjectSettingsReader } from '../../../store/project-settings.ts'
import { Layout } from '../../../workspace/layout.ts'
import { rootsOfChat } from '../../../workspace/pruner.ts'
import { withoutRows } from '../../../workspace/set-aside.ts'
import { CHAT_OWNER_PREFIX, chatsIn, EXTRAS, ownerOf } from '../../../workspace/stage.ts'

/** The owner of refs to commits that a worker's store is known to hold whole. */
export const SHARED = 'shared'
export const UNSENT = 'unsent'

type Push = (chatId: string, store: Store, name: string, commit: string) => Promise<void>

/** A worker's copy of a store. Every commit is pinned before a row names it, and here that sends it to the front. */
export class MirrorStore extends Store {
  constructor(
    projectFolder: string,
    guardScript: string,
    changeCache: ChangeCache,
    private readonly push: Push,
  ) {
    super(projectFolder, guardScript, changeCache)
  }

  override async pin(owner: string, name: string, commit: string): Promise<void> {
    if (owner.startsWith(CHAT_OWNER_PREFIX) && (await this.pinned(owner, name)) !== commit) {
      await this.#send(owner.slice(CHAT_OWNER_PREFIX.length), name, commit)
    }
    await super.pin(owner, name, commit)
  }

  /** The worktree goes when the hold ends, so work that the front did not take is kept where a person can find it. */
  async #send(chatId: string, name: string, commit: string): Promise<void> {
    try {
      await this.push(chatId, this, name, commit)
    } catch (cause) {
      if (name === EXTRAS) throw cause
      await super.pin(UNSENT, chatId, commit)
      const kept = `The worker keeps them as refs/tenuto/${UNSENT}/${chatId} in ${this.folder}.`
      throw new TenutoError(cause instanceof TenutoError ? cause.code : 'internal', `${messageOf(cause)} ${kept}`, {
        cause,
      })
    }
  }

  /** For a commit that came from the front. */
  pinReceived(owner: string, name: string, commit: string): Promise<void> {
    return super.pin(owner, name, commit)
  }
}

export class MirrorLayout extends Layout {
  constructor(
    home: string,
    config: Config,
    private readonly push: Push,
  ) {
    super(home, config.worktrees)
  }

  override store(projectId: string): MirrorStore {
    return new MirrorStore(path.join(this.projectsRoot, projectId), this.guardScript, this.changeCache, this.push)
  }
}

/** A project's settings as the front last gave them. */
export class MirrorSettings extends ProjectSettingsReader {
  readonly byProject = new Map<string, ProjectSettings>()
  frontSlides = false
  /** By project and agent, as they were at its latest task here. */
  readonly #bundles = new Map<string, Bundle[]>()

  /** By project and agent: the front's definitions, as each was at its latest task here. */
  readonly #briefed = new Map<string, Map<string, AgentProfile | undefined>>()

  learnProfile(projectId: string, agent: string, profile: AgentProfile | undefined): void {
    this.#briefed.set(projectId, (this.#briefed.get(projectId) ?? new Map()).set(agent, profile))
  }

  /** A worker's own come first, as its own agents do. */
  override agentProfiles(home: string, project: ProjectRow | null): AgentProfile[] {
    const briefed = [...(this.#briefed.get(project?.id ?? '')?.values() ?? [])]
    return [...super.agentProfiles(home, null), ...briefed.filter((profile) => profile !== undefined)]
  }

  learnBundles({ projectId, agent }: Audience, bundles: Bundle[]): void {
    this.#bundles.set(`${projectId} ${agent}`, bundles)
  }

  override bundles(audience: Audience | null): Bundle[] {
    return (audience && this.#bundles.get(`${audience.projectId} ${audience.agent}`)) ?? []
  }

  override slides(): boolean {
    return this.frontSlides
  }

  override read(project: ProjectRow): ProjectSettings {
    return this.byProject.get(project.id) ?? {}
  }
}

/**
 * Leaves in a worker's store the user's history, what the chats `held` need, and unsent work of chats that exist. So
 * nothing of a chat outlasts its hold here, and one that is deleted later need not be looked for. Nothing may write
 * to the store meanwhile.
 */
export async function pruneMirror(sql: Sql, layout: MirrorLayout, projectId: string, held: string[]): Promise<void> {
  const store = layout.store(projectId)
  if (!(await ifPresent(fs.stat(store.folder)))) return
  const needed: string[][] = []
  for (const id of await chatsIn(store)) {
    const worktree = layout.worktree({ id, project_id: projectId, worktree_path: null })
    if (held.includes(id)) needed.push(await rootsOfChat(store, worktree, id))
    else await store.unpin(ownerOf(id))
  }
  for (const group of (await ifPresent(fs.readdir(layout.copiesRoot(projectId)))) ?? []) {
    needed.push(await layout.copy(projectId, group).borrowed(null))
  }
  const refs = await store.refs()
  const roots = new Set([...needed.flat(), ...refs.flatMap((ref) => (ref.owner === SHARED ? [] : ref.id))])
  for (const { owner, name, id, isOwn } of refs) {
    if (owner === SHARED && isOwn && !roots.has(id)) await store.unpin(SHARED, name)
  }
  const unsent = refs.flatMap((ref) => (ref.owner === UNSENT ? ref.name : []))
  const deleted = await withoutRows(sql, unsent)
  if (deleted.length === 0) return store.prune([...roots], null)
  for (const chatId of deleted) await store.unpin(UNSENT, chatId)
  await pruneMirror(sql, layout, projectId, held)
}
