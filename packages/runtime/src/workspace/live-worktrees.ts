import path from 'node:path'
import type { AgentEvent } from '@tenuto/agents'
import { type Notice, type ProjectSettings, withTimeout } from '@tenuto/contracts'
import {
  findFilesToCopy,
  locateCheckout,
  type Snapshot,
  snapshotCheckout,
  snapshotRef,
  type snapshotWithFingerprint,
} from '@tenuto/worktrees'
import { type ChatWrite, systemMessage, together } from '../store/chat-log.ts'
import type { ChatRow } from '../store/chat-row.ts'
import type { ProjectRow } from '../store/project-row.ts'
import { CleanUps } from './clean-ups.ts'
import { describeExit, runCommand } from './commands.ts'
import { droppedNotice, keepExtras } from './extras.ts'
import { outdatesAgent } from './scratch/spare.ts'
import { setupAdvice } from './setup-advice.ts'
import { noteSetup, setupIn, setupInputs } from './setup-inputs.ts'
import { EXTRAS, emptyStage, ownerOf, SETUP, type Stage } from './stage.ts'
import { begun, type ChatFiles, type StagedFiles } from './stages.ts'
import { folderIn, makeFolder } from './start-folder.ts'
import type { Workspace } from './task-worktrees.ts'
import type { Workplace } from './worktrees.ts'

/** How the title of the set-up's call in a reply begins. */
export const SETUP_TITLE = 'Set-up: '

/** Whoever waits for a worktree: it can stop the set-up, and is shown its output. */
export interface Watcher {
  signal: AbortSignal
  emit(event: AgentEvent): void
}

interface Plan {
  stage: Stage
  start: Snapshot
  copies: string[]
}

interface Dependencies
  extends Pick<
    Workspace,
    | 'sql'
    | 'config'
    | 'logger'
    | 'log'
    | 'pool'
    | 'sandbox'
    | 'settings'
    | 'layout'
    | 'stages'
    | 'checkouts'
    | 'occupants'
  > {
  onBuilt(): void
}

/** Makes and removes chats' worktrees, which are a cache of their stages. The caller holds the chat's slot. */
export class LiveWorktrees {
  readonly cleanUps: CleanUps

  constructor(private readonly deps: Dependencies) {
    this.cleanUps = new CleanUps(deps)
  }

  workplace(chat: ChatRow, project: ProjectRow): Workplace {
    const { layout, settings } = this.deps
    const cwd = layout.worktree(chat).path
    const protectedPaths = layout.protectedPathsOf(project)
    return {
      cwd,
      folder: folderIn(cwd, chat.folder),
      group: project.id,
      groupRoot: path.dirname(cwd),
      protectedPaths,
      env: settings.read(project).env ?? {},
    }
  }

  /** Whether it is there, and set up by today's settings. It reads a few files, and needs no slot. */
  isReady(chat: ChatRow, project: ProjectRow): boolean {
    const { layout, settings } = this.deps
    const worktree = layout.worktree(chat)
    return worktree.path === chat.worktree_path && worktree.readiness() === markOf(settings.read(project))
  }

  /** Makes, rebuilds or mends the worktree, and leaves it without set-up unless it was a spare. */
  async build(chat: ChatRow, project: ProjectRow): Promise<StagedFiles> {
    const { stages, pool, occupants, onBuilt } = this.deps
    const files = await stages.of(chat, project)
    const { worktree } = files
    if (files.stage && (await worktree.exists())) return this.#mend(begun(await stages.stageEdits(files)))

    // Warm agents and the dev command would go on in the folder that is gone.
    if (files.stage) await Promise.all([pool.close(chat.id), occupants.stop(chat.id)])
    const built = await stages.share(chat, async () => {
      const plan = await this.plan(files)
      const taken = files.stage ? null : await this.#takeSpare(files, plan)
      if (taken) return taken
      await worktree.create(plan.start, await files.store.pinned(ownerOf(chat.id), EXTRAS))
      return this.#finish(files, plan)
    })
    if (!files.stage) await this.deps.layout.spare(chat).unpin()
    onBuilt()
    return built
  }

  /** What a new worktree starts from: the chat's stage, which is not stored yet, and the ignored files to copy in. */
  async plan(files: ChatFiles, snapshot = snapshotCheckout): Promise<Plan> {
    const start = await this.#startOf(files, snapshot)
    const stage = files.stage ?? emptyStage(files.chat.id, start)
    const copies = await this.#filesToCopy(files, stage)
    return { stage: { ...stage, copied: [...new Set([...stage.copied, ...copies])] }, start, copies }
  }

  /** A set-up that fails is reported and not tried again, and the work goes on: the agent may be asked to mend it. */
  async setUp(chatId: string, { signal, emit }: Watcher): Promise<void> {
    const { config, sandbox, settings, stages } = this.deps
    const files = begun(await stages.read(chatId))
    const { chat, project, worktree } = files
    const current = settings.read(project)
    const { setup } = current
    const last = worktree.readiness()
    const isNew = last === null || last === markOfSpare(current)
    if (isNew) for (const notice of await setupAdvice(this.deps, files)) emit({ type: 'notice', ...notice })
    const untold = await worktree.extras.untold()
    const lost = untold && droppedNotice({ ...untold, generated: [] })
    if (lost) emit({ type: 'notice', ...lost })
    if (!setup || setup === setupIn(last)) {
      await worktree.extras.finishRestore()
      return worktree.markReady(markOf(current))
    }

    const startedAt = performance.now()
    const result = await worktree.extras.duringSetup(files.stage.checkpoint, () =>
      withTimeout(config.worktrees.setup_timeout, async (timeout) => {
        const options = { signal: AbortSignal.any([signal, timeout]), emit, title: SETUP_TITLE + setup }
        return {
          ...(await runCommand(sandbox, this.workplace(chat, project), setup, options)),
          isLate: timeout.aborted,
        }
      }),
    )
    const took_ms = Math.round(performance.now() - startedAt)
    await stages.stageEdits(files, SETUP)
    signal.throwIfAborted()
    if (result.code !== 0) {
      const how = result.isLate ? 'ran past worktrees.setup_timeout' : describeExit(result)
      const text = `The set-up command ${how}. To try it again, send: !${setup}`
      emit({ type: 'notice', level: 'warning', code: 'setup_failed', text })
    } else if (!chat.base) {
      await noteSetup(files.store, { inputs: await setupInputs(files.store, files.stage.baseline, current), took_ms })
    }
    await worktree.markReady(markOf(current))
  }

  /** Keeps all that cannot be made again, runs the clean-up command, removes the folder and says what went. */
  async remove(chatId: string): Promise<void> {
    const { log, pool, stages, occupants } = this.deps
    await Promise.all([pool.close(chatId), occupants.stop(chatId)])
    const files = await stages.stageEdits(await stages.read(chatId))
    if (!files.stage) return this.#removeSpare(files)
    let notice: Notice | null = null
    if (await files.worktree.exists()) {
      await files.worktree.makeReadable(files.stage.unreadable)
      const staged = begun(files.stage.unreadable.length > 0 ? await stages.stageEdits(files) : files)
      const dropped = await this.keepExtras(staged, { isRemoval: true })
      notice = droppedNotice({
        ...dropped,
        unreadable: [...new Set([...staged.stage.unreadable, ...dropped.unreadable])],
      })
      await this.cleanUp(chatId)
    }
    await this.deps.sandbox.release(files.worktree.path)
    await files.worktree.remove()
    if (files.chat.worktree_path === null) return
    await log.write(chatId, together(placeWrite(chatId, null), notice ? systemMessage(chatId, notice) : {}))
  }

  /** For a chat that is being deleted: nothing is kept, and so nothing is written. */
  async discard(chatId: string): Promise<void> {
    const { pool, stages, occupants } = this.deps
    await Promise.all([pool.close(chatId), occupants.stop(chatId)])
    const { chat, worktree } = await stages.read(chatId)
    if (await worktree.exists().catch(() => false)) await this.cleanUp(chatId)
    await this.deps.sandbox.release(worktree.path)
    await worktree.remove()
    await this.deps.layout.spare(chat).unpin()
  }

  /** Saves the agent's git and the ignored files of a worktree that exists. */
  keepExtras(files: StagedFiles, { isRemoval = false } = {}): ReturnType<typeof keepExtras> {
    const { settings, stages } = this.deps
    return stages.share(files.chat, async () => {
      const copies = files.stage.copied.length > 0 ? await this.#filesToCopy(files, files.stage) : []
      return keepExtras(files, { settings: settings.read(files.project), copies, isRemoval })
    })
  }

  /** Null if the chat has no spare that fits. An agent that was warmed in it is ended if what it read at its start is gone. */
  async #takeSpare(files: ChatFiles, plan: Plan): Promise<StagedFiles | null> {
    const { layout, settings, pool, stages, logger } = this.deps
    const { chat, project, store, worktree } = files
    if (!(await worktree.exists())) return null
    const wanted = { ...plan, settings: settings.read(project) }
    const warn = (err: unknown): void => logger.warn({ err, chat: chat.id }, 'could not use a spare worktree')
    const spare = await layout.spare(chat).takeOver(project, wanted).catch(warn)
    if (!spare || outdatesAgent(spare.moved)) await pool.close(chat.id)
    if (!spare) {
      await this.cleanUps.run(project, worktree.path)
      return null
    }
    const saved = await this.#finish(files, plan)
    if (wanted.settings.setup && !chat.base) await noteSetup(store, spare)
    const staged = spare.changed.length > 0 ? await stages.stageEdits(saved, SETUP) : saved
    await worktree.markReady(markOfSpare(wanted.settings))
    return staged
  }

  async #removeSpare({ chat, worktree }: ChatFiles): Promise<void> {
    if (await worktree.exists()) await this.discard(chat.id)
    if (chat.worktree_path !== null) await this.deps.log.write(chat.id, placeWrite(chat.id, null))
  }

  async #startOf(
    { chat, project, store, stage }: ChatFiles,
    snapshot: typeof snapshotWithFingerprint,
  ): Promise<Snapshot> {
    if (stage) return { commit: stage.checkpoint, origin: stage.origin }
    const { layout, checkouts } = this.deps
    const spare = layout.spare(chat).note()?.snapshot
    return checkouts.use(project, async (checkout) => {
      if (chat.base) return snapshotRef(store, checkout, chat.base)
      return spare && (await checkouts.isCurrent(project.id, checkout, spare)) ? spare : snapshot(store, checkout)
    })
  }

  /** A file that the chat already has as its own is not one to copy. */
  async #filesToCopy({ project, store }: ChatFiles, stage: Stage): Promise<string[]> {
    const checkout = locateCheckout(project)
    const found = checkout ? await findFilesToCopy(store, checkout, this.deps.settings.read(project).copy ?? []) : []
    if (found.length === 0) return []
    const entries = await Promise.all([store.entries(stage.baseline), store.entries(stage.checkpoint)])
    const own = new Set(entries.flat().map((entry) => entry.path))
    return found.filter((file) => !own.has(file))
  }

  /** For a worktree whose `.git` was deleted, that moved with the home, or whose project names more files to copy. */
  async #mend(files: StagedFiles): Promise<StagedFiles> {
    const { chat, worktree, stage } = files
    if (chat.worktree_path !== worktree.path || !worktree.hasOwnGit())
      await worktree.showOrigin(stage.origin, { keep: true })
    return this.#finish(files, await this.plan(files))
  }

  /** The copies are recorded before they are made, so that no crash can leave one to be staged. */
  async #finish(files: ChatFiles, { stage, copies }: Plan): Promise<StagedFiles> {
    const { chat, project, worktree } = files
    const saved = await this.deps.stages.save(files, stage, placeWrite(chat.id, worktree.path))
    await worktree.extras.copyIn(project.path, copies)
    if (!chat.base && !files.stage) makeFolder(worktree.path, chat.folder)
    return saved
  }

  async cleanUp(chatId: string): Promise<void> {
    const warn = (err: unknown): void =>
      this.deps.logger.warn({ err, chat: chatId }, 'could not read a chat to clean up')
    const files = await this.deps.stages.read(chatId).catch(warn)
    if (files) await this.cleanUps.run(files.project, files.worktree.path)
  }
}

export function placeWrite(chatId: string, folder: string | null): ChatWrite {
  return { statements: (sql) => [sql`update chats set worktree_path = ${folder} where id = ${chatId}`] }
}

/** What a worktree was made ready with. */
export function markOf({ setup, copy }: ProjectSettings): string {
  return JSON.stringify({ setup, copy })
}

/** Of a spare that has just been taken over: it is set up, and its chat has not had the advice for a new worktree. */
function markOfSpare({ setup }: ProjectSettings): string {
  return JSON.stringify({ setup, wasSpare: true })
}
