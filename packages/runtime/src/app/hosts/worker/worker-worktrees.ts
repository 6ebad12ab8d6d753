import fs from 'node:fs/promises'
import path from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { tokenVariables } from '@tenuto/contracts'
import { ifPresent, type Origin, objectsOfOrigin, removeFolder, writeRules } from '@tenuto/worktrees'
import { KeyedQueue } from '../../../base/keyed-queue.ts'
import { scopeOf } from '../../../store/hooks.ts'
import type { KnownProjects } from '../../../store/known-projects.ts'
import type { ProjectRow } from '../../../store/project-row.ts'
import { keepExtras } from '../../../workspace/extras.ts'
import { markOf } from '../../../workspace/live-worktrees.ts'
import { setUpOutsideTurn } from '../../../workspace/previews.ts'
import { noteChangedInputs } from '../../../workspace/setup-inputs.ts'
import { EXTRAS, noteStage, ownerOf, type Stage } from '../../../workspace/stage.ts'
import { begun, type StagedFiles } from '../../../workspace/stages.ts'
import { groupOf, TaskWorktrees, type UpdatedWorktree, type Workspace } from '../../../workspace/task-worktrees.ts'
import type { ActiveTask, Checkpoint, ClaimedTask, Workplace } from '../../../workspace/worktrees.ts'
import type { BundleCopies, PackedBundle } from '../bundle-transfer.ts'
import { type Briefing, HOST_PATHS } from '../protocol.ts'
import type { FrontLink, LiveHold } from './front-link.ts'
import type { Holds } from './holds.ts'
import { type MirrorLayout, type MirrorSettings, pruneMirror, UNSENT } from './mirror.ts'
import type { WorkerHooks } from './worker-hooks.ts'

interface Dependencies extends Workspace {
  known: KnownProjects
  layout: MirrorLayout
  settings: MirrorSettings
  front: FrontLink
  holds: Holds
  hooks: WorkerHooks
  bundles: BundleCopies
}

/** What this worker has on disk for a chat. */
interface OnDisk {
  /** As it was at the latest briefing. By the end of the hold, its row and the chat's may be gone. */
  project: ProjectRow
  /** What its worktree's own git shows, once it has a worktree. */
  origin?: Origin
  /** The group of the copy that its latest read-only task read. */
  copy?: string
  /** A person has worked in its worktree, which so may change outside turns. */
  isEdited?: boolean
}

/** For whom a worktree is wanted: a task, or a person. */
type Wanted = Pick<ActiveTask, 'chat' | 'project'> & Partial<Pick<ActiveTask, 'task' | 'signal'>>

/** What the front told of a task, and whether the chat needs a new worktree here. */
interface Briefed {
  briefing: Briefing
  hold: LiveHold
  onDisk: OnDisk
  isNew: boolean
}

/** A worker's worktrees. They last as long as its hold, and follow what the front does to the chat between turns. */
export class WorkerWorktrees extends TaskWorktrees<Dependencies> {
  readonly #chats = new Map<string, OnDisk>()
  /** Keeps a turn's start apart from what is done for a person. */
  readonly #queue = new KeyedQueue()

  /** No hold outlives a worker, so whatever is on disk at start is stale. The user's history stays, and spares a transfer. */
  async clear(): Promise<void> {
    const { layout } = this.deps
    await removeFolder(layout.worktreesRoot)
    for (const projectId of (await ifPresent(fs.readdir(layout.projectsRoot))) ?? []) {
      await Promise.all([removeFolder(layout.copiesRoot(projectId)), layout.store(projectId).clearScratch()])
      await removeFolder(path.join(layout.store(projectId).projectFolder, 'indexes'))
      await this.#prune(projectId)
    }
  }

  /** Removes this worker's copy of each project that the user has removed, and unsent work of deleted chats. */
  async forgetRemovedProjects(): Promise<void> {
    const { sql, layout } = this.deps
    const ids = (await ifPresent(fs.readdir(layout.projectsRoot))) ?? []
    const known = await sql<{ id: string }[]>`select id from projects where id = any(${ids}::text[])`
    const kept = new Set([...known.map(({ id }) => id), ...[...this.#chats.values()].map(({ project }) => project.id)])
    for (const id of ids.filter((each) => !kept.has(each))) {
      await Promise.all([layout.projectsRoot, layout.worktreesRoot].map((root) => removeFolder(path.join(root, id))))
    }
    for (const { id } of known) if ((await layout.store(id).owners()).includes(UNSENT)) await this.#prune(id)
  }

  async #brief(active: Wanted): Promise<Briefed> {
    const { front, layout, settings, holds, stages } = this.deps
    const { task, chat, project } = active
    const onDisk: OnDisk = Object.assign(this.#chats.get(chat.id) ?? {}, { project })
    this.#chats.set(chat.id, onDisk)
    const hold = holds.of(chat.id, active.signal)
    const isNew = !onDisk.origin || !(await layout.worktree(chat).exists())
    // The guard must know of a project that the front has added meanwhile.
    const [briefing] = await Promise.all([front.brief(hold, task?.id ?? null, isNew), this.deps.known.reload()])
    for (const name of [...briefing.withheld, ...tokenVariables(this.deps.config)]) delete process.env[name]
    settings.byProject.set(project.id, briefing.settings)
    settings.frontSlides = briefing.slides
    if (task) {
      const fetch = (folder: string) =>
        front.call<PackedBundle | null>(hold, HOST_PATHS.bundle, { task: task.id, folder })
      const bundles = await this.deps.bundles.bring(briefing.bundles, fetch)
      settings.learnBundles({ agent: task.agent, projectId: project.id }, bundles)
      settings.learnProfile(project.id, task.agent, briefing.profile)
      this.deps.hooks.learn(scopeOf(task, project.id), briefing.hooked)
    }
    await stages.share(chat, async () => {
      await front.deepen(hold, layout.store(project.id), briefing.rules)
      await writeRules(layout.store(project.id), briefing.rules)
    })
    return { briefing, hold, onDisk, isNew }
  }

  /** Hand edits are staged first, since the front may sync the chat before its turn. */
  protected update(active: ActiveTask): Promise<UpdatedWorktree> {
    const { chat, project, signal } = active
    return this.#queue.run(chat.id, async () => {
      if (this.#chats.get(chat.id)?.isEdited) await this.#stageEdits({ chat, project, signal })
      return this.#update(active)
    })
  }

  /** The chat's worktree for a person, also during a turn. Null unless it is there and set up. */
  openByHand(chatId: string): Promise<Workplace | null> {
    const { stages, settings, live } = this.deps
    return this.#queue.run(chatId, async () => {
      const onDisk = this.#chats.get(chatId)
      if (!onDisk?.origin) return null
      const [files] = await Promise.all([stages.read(chatId), this.deps.known.reload()])
      if (!(await this.#hasTurn(chatId))) await this.#update(files)
      if (files.worktree.readiness() !== markOf(settings.read(files.project))) return null
      onDisk.isEdited = true
      return live.workplace(files.chat, files.project)
    })
  }

  /** The front holds the chat's slot. */
  async prepareByHand(chatId: string, signal: AbortSignal): Promise<void> {
    const files = await this.deps.stages.read(chatId)
    const { isSetUp } = await this.#queue.run(chatId, () => this.#update({ ...files, signal }))
    if (!isSetUp) await setUpOutsideTurn(this.deps, chatId, signal)
  }

  /** Follows the front, and sends it what changed outside turns. False during a turn. */
  stageEdits(chatId: string): Promise<boolean> {
    return this.#queue.run(chatId, async () => {
      if (await this.#hasTurn(chatId)) return false
      if (this.#chats.get(chatId)?.origin) await this.#stageEdits(await this.deps.stages.read(chatId))
      return true
    })
  }

  /** A turn pins its checkpoint before it stores it, so to follow the stored one then would undo its work. */
  async #hasTurn(chatId: string): Promise<boolean> {
    return (await this.deps.sql`select from tasks where chat_id = ${chatId} and state = 'running'`).length > 0
  }

  async #stageEdits(wanted: Wanted): Promise<void> {
    const { stages } = this.deps
    await this.#update(wanted)
    const files = begun(await stages.of(wanted.chat, wanted.project))
    // The pins say what the worktree has followed. Left ahead of the stage, they would have the edits undone.
    const { stage } = await stages
      .stageEdits(files)
      .catch((error) => this.#pin(files).then(() => Promise.reject(error)))
    await this.#sendExtras(wanted, stage.checkpoint)
  }

  async #update(active: Wanted): Promise<UpdatedWorktree> {
    const { front, stages } = this.deps
    const { chat, project } = active
    const { briefing, hold, onDisk, isNew } = await this.#brief(active)
    const files = begun(await stages.of(chat, project))
    await stages.share(chat, async () => {
      await front.fetch(hold, files.store, objectsOf(files.stage, briefing))
      await (isNew ? this.#create(files, briefing) : this.#follow(files, onDisk))
      await noteStage(files.store, files.stage)
    })
    onDisk.origin = files.stage.origin
    return { chat, isSetUp: files.worktree.readiness() === markOf(briefing.settings) }
  }

  /** A worker cannot read the checkout, so the front gives each read-only task a snapshot. */
  protected async placeToRead(active: ActiveTask): Promise<Workplace> {
    const { front, layout, stages } = this.deps
    const { briefing, hold, onDisk } = await this.#brief(active)
    if (!briefing.snapshot) throw new Error('The front sent no snapshot for a read-only task.')
    const { commit, head } = briefing.snapshot
    onDisk.copy = groupOf(active.task)
    return stages.share(active.chat, async () => {
      await front.fetch(hold, layout.store(active.project.id), [commit, head])
      return this.copyOf(active, commit, head)
    })
  }

  /** The project's variables come with the briefing, so nothing can start before it. */
  plannedWorkplace(): null {
    return null
  }

  /** A hold can end at any time, and nothing is sent after that. So the extras go with each checkpoint. */
  override async checkpoint(claimed: ClaimedTask): Promise<Checkpoint | null> {
    if (!this.#chats.get(claimed.chat.id)?.origin) return null
    const checkpoint = await super.checkpoint(claimed)
    if (checkpoint) await this.#sendExtras(claimed, checkpoint.commit)
    return checkpoint
  }

  async #sendExtras({ chat, project }: Wanted, checkpoint: string): Promise<void> {
    const { stages, settings, logger } = this.deps
    const send = async (): Promise<void> => {
      const { stage, ...files } = begun(await stages.of(chat, project))
      const options = { settings: settings.read(project), copies: stage.copied, isRemoval: false }
      if (await files.worktree.exists()) await keepExtras({ ...files, stage: { ...stage, checkpoint } }, options)
    }
    await stages
      .share(chat, send)
      .catch((err: unknown) => logger.warn({ err, chat: chat.id }, "could not send a worktree's extras"))
  }

  /** When a hold has ended, and its task with it. */
  drop(chatId: string): Promise<void> {
    return this.#queue.run(chatId, () => this.#drop(chatId))
  }

  async #drop(chatId: string): Promise<void> {
    const { layout, live, snapshots, known } = this.deps
    const onDisk = this.#chats.get(chatId)
    if (!onDisk) return
    const { project, origin, copy } = onDisk
    const worktree = layout.worktree({ id: chatId, project_id: project.id, worktree_path: null })
    // The guard can confine only a project that it still knows.
    const mayRun = !project.confined || (await known.find(project.id).catch(() => null))
    if (origin && mayRun) await live.cleanUps.run(project, worktree.path)
    this.#chats.delete(chatId)
    if (copy && ![...this.#chats.values()].some((other) => other.copy === copy)) {
      await snapshots.release(project.id, copy)
    }
    await worktree.remove()
    await this.#prune(project.id)
  }

  async #prune(projectId: string): Promise<void> {
    const { sql, layout, stages, logger } = this.deps
    await stages.locks
      .alone(projectId, () => pruneMirror(sql, layout, projectId, [...this.#chats.keys()]))
      .catch((err: unknown) => logger.warn({ err, project: projectId }, 'could not prune a store'))
  }

  async #create(files: StagedFiles, { copies, extras }: Briefing): Promise<void> {
    const { project, store, worktree, stage } = files
    await worktree.create({ commit: stage.checkpoint, origin: stage.origin }, extras?.commit)
    await this.#pin(files)
    if (extras) await this.deps.layout.store(project.id).pinReceived(ownerOf(stage.chat_id), EXTRAS, extras.commit)
    await store.withScratch(async (scratch) => {
      for (const { path: name, mode, data } of copies) {
        const [file, content] = [path.join(scratch, name), Buffer.from(data, 'base64')]
        const isLink = (mode & fs.constants.S_IFMT) === fs.constants.S_IFLNK
        await fs.mkdir(path.dirname(file), { recursive: true })
        await (isLink ? fs.symlink(content, file) : fs.writeFile(file, content, { mode }))
      }
      await worktree.extras.copyIn(scratch, stage.copied)
    })
  }

  /** After an apply, discard, rewind or sync at the front. */
  async #follow(files: StagedFiles, { origin }: OnDisk): Promise<void> {
    const { store, worktree, stage } = files
    const at = (await store.pinned(ownerOf(stage.chat_id), 'checkpoint')) ?? stage.checkpoint
    const rebased = (await store.pinned(ownerOf(stage.chat_id), 'baseline')) !== stage.baseline
    await noteChangedInputs(files, at, stage.checkpoint)
    if (at !== stage.checkpoint) await worktree.move(at, stage.checkpoint, () => this.#pin(files))
    else if (rebased) await this.#pin(files)
    if (!isDeepStrictEqual(origin, stage.origin) || !worktree.hasOwnGit()) await worktree.showOrigin(stage.origin)
  }

  async #pin({ project, stage }: StagedFiles): Promise<void> {
    const store = this.deps.layout.store(project.id)
    await store.pinReceived(ownerOf(stage.chat_id), 'baseline', stage.baseline)
    await store.pinReceived(ownerOf(stage.chat_id), 'checkpoint', stage.checkpoint)
  }
}

function objectsOf({ baseline, checkpoint, origin }: Stage, { extras }: Briefing): string[] {
  return [baseline, checkpoint, ...objectsOfOrigin(origin), ...(extras ? [extras.commit, ...extras.needs] : [])]
}
