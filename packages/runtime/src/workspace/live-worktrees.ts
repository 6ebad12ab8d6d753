import path from 'node:path'
import { type AgentEvent, untrustedNotice } from '@tenuto/agents'
import { AwakeTimer, awakeTimeout, messageOf, type Notice, type ProjectSettings } from '@tenuto/contracts'
import { findFilesToCopy, locateCheckout, type Snapshot, snapshotCheckout, snapshotRef } from '@tenuto/worktrees'
import { type ChatWrite, systemMessage, together } from '../store/chat-log.ts'
import type { ChatRow } from '../store/chat-row.ts'
import type { ProjectRow } from '../store/project-row.ts'
import { type CommandResult, describeExit, runCommand } from './commands.ts'
import { droppedNotice, keepExtras } from './extras.ts'
import { setupIn } from './setup-inputs.ts'
import { EXTRAS, emptyStage, ownerOf, type Stage } from './stage.ts'
import { begun, type ChatFiles, type StagedFiles } from './stages.ts'
import type { Workspace } from './task-worktrees.ts'
import type { Workplace } from './worktrees.ts'

/** Stands among a file's agents when the set-up command changed it. */
const SETUP = 'setup'
const CLEANUP_TIMEOUT_MS = 120_000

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
  readonly #cleanUps = new Set<AbortController>()
  #isStopped = false

  constructor(private readonly deps: Dependencies) {}

  workplace(chat: ChatRow, project: ProjectRow): Workplace {
    const { layout, settings } = this.deps
    const cwd = layout.worktree(chat).path
    const protectedPaths = layout.protectedPathsOf(project)
    return {
      cwd,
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

  /** Makes, rebuilds or mends the worktree, and leaves it without set-up. */
  async build(chat: ChatRow, project: ProjectRow): Promise<StagedFiles> {
    const { stages, pool, occupants, onBuilt } = this.deps
    const files = await stages.of(chat, project)
    const { worktree } = files
    if (files.stage && (await worktree.exists())) return this.#mend(begun(await stages.stageEdits(files)))

    // Warm agents and the dev command would go on in the folder that is gone.
    if (files.stage) await Promise.all([pool.close(chat.id), occupants.stop(chat.id)])
    const built = await stages.share(chat, async () => {
      const plan = await this.plan(files)
      await worktree.create(plan.start, await files.store.pinned(ownerOf(chat.id), EXTRAS))
      return this.#finish(files, plan)
    })
    onBuilt()
    return built
  }

  /** What a new worktree starts from: the chat's stage, which is not stored yet, and the ignored files to copy in. */
  async plan(files: ChatFiles): Promise<Plan> {
    const start = await this.#startOf(files)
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
    if (last === null) for (const notice of await this.#advice(files)) emit({ type: 'notice', ...notice })
    const untold = await worktree.extras.untold()
    const lost = untold && droppedNotice({ ...untold, generated: [] })
    if (lost) emit({ type: 'notice', ...lost })
    if (!setup || setup === setupIn(last)) {
      await worktree.extras.finishRestore()
      return worktree.markReady(markOf(current))
    }

    const timeout = awakeTimeout(config.worktrees.setup_timeout)
    const options = { signal: AbortSignal.any([signal, timeout]), emit, title: `Set-up: ${setup}` }
    const run = (): Promise<CommandResult> => runCommand(sandbox, this.workplace(chat, project), setup, options)
    const result = await worktree.extras.duringSetup(files.stage.checkpoint, run)
    await stages.stageEdits(files, SETUP)
    signal.throwIfAborted()
    if (result.code !== 0) {
      const how = timeout.aborted ? 'ran past worktrees.setup_timeout' : describeExit(result)
      const text = `The set-up command ${how}. To try it again, send: !${setup}`
      emit({ type: 'notice', level: 'warning', code: 'setup_failed', text })
    }
    await worktree.markReady(markOf(current))
  }

  /** Keeps all that cannot be made again, runs the clean-up command, removes the folder and says what went. */
  async remove(chatId: string): Promise<void> {
    const { log, pool, stages, occupants } = this.deps
    await Promise.all([pool.close(chatId), occupants.stop(chatId)])
    const files = await stages.stageEdits(await stages.read(chatId))
    if (!files.stage) return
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
    await files.worktree.remove()
    if (files.chat.worktree_path === null) return
    await log.write(chatId, together(placeWrite(chatId, null), notice ? systemMessage(chatId, notice) : {}))
  }

  /** For a chat that is being deleted: nothing is kept, and so nothing is written. */
  async discard(chatId: string): Promise<void> {
    const { pool, stages, occupants } = this.deps
    await Promise.all([pool.close(chatId), occupants.stop(chatId)])
    const { worktree } = await stages.read(chatId)
    if (await worktree.exists().catch(() => false)) await this.cleanUp(chatId)
    await worktree.remove()
  }

  /** Saves the agent's git and the ignored files of a worktree that exists. */
  keepExtras(files: StagedFiles, { isRemoval = false } = {}): ReturnType<typeof keepExtras> {
    const { settings, stages } = this.deps
    return stages.share(files.chat, async () => {
      const copies = files.stage.copied.length > 0 ? await this.#filesToCopy(files, files.stage) : []
      return keepExtras(files, { settings: settings.read(files.project), copies, isRemoval })
    })
  }

  /** Ends the clean-up commands that would hold up the daemon's stop, and starts no more. */
  stop(): void {
    this.#isStopped = true
    for (const cleanUp of this.#cleanUps) cleanUp.abort()
  }

  async #startOf({ chat, project, store, stage }: ChatFiles): Promise<Snapshot> {
    if (stage) return { commit: stage.checkpoint, origin: stage.origin }
    return this.deps.checkouts.use(project, (checkout) =>
      chat.base ? snapshotRef(store, checkout, chat.base) : snapshotCheckout(store, checkout),
    )
  }

  /** A file that the chat already has as its own is not one to copy. */
  async #filesToCopy({ project, store }: ChatFiles, stage: Stage): Promise<string[]> {
    const checkout = locateCheckout(project.path)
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
    return saved
  }

  async #advice({ chat, project }: ChatFiles): Promise<Notice[]> {
    const { sql, settings } = this.deps
    const { untrusted_files, proposed_setup, proposed_checks } = settings.describe(project)
    const trust = untrusted_files.length > 0 ? [untrustedNotice(project.id, untrusted_files)] : []
    if ((!proposed_setup && proposed_checks.length === 0) || untrusted_files.includes('.tenuto/config.toml'))
      return trust
    const earlier = await sql`
      select from stages join chats on id = chat_id where project_id = ${project.id} and id <> ${chat.id} limit 1`
    const offers = [
      proposed_setup &&
        `This worktree has no dependencies installed. To run \`${proposed_setup}\` in each new one, accept it with \`tenuto project setup\`.`,
      proposed_checks.length > 0 &&
        `To check each turn with \`${proposed_checks.join('`, `')}\`, run \`tenuto project checks\`.`,
    ]
    const text = offers.filter(Boolean).join(' ')
    return earlier.length > 0 ? trust : [...trust, { level: 'info', code: 'setup_proposed', text }]
  }

  /** A clean-up that fails must not keep a chat from being archived. */
  async cleanUp(chatId: string): Promise<void> {
    const { sandbox, settings, stages, logger } = this.deps
    const stop = new AbortController()
    const timer = new AwakeTimer(CLEANUP_TIMEOUT_MS, () => stop.abort())
    this.#cleanUps.add(stop)
    if (this.#isStopped) stop.abort()
    try {
      const { chat, project } = await stages.read(chatId)
      const { cleanup } = settings.read(project)
      if (!cleanup) return
      const result = await runCommand(sandbox, this.workplace(chat, project), cleanup, { signal: stop.signal })
      if (result.code !== 0) logger.warn({ chat: chat.id, ...result }, 'the clean-up command failed')
    } catch (error) {
      logger.warn({ chat: chatId, cause: messageOf(error) }, 'the clean-up command could not be run')
    } finally {
      timer.clear()
      this.#cleanUps.delete(stop)
    }
  }
}

function placeWrite(chatId: string, folder: string | null): ChatWrite {
  return { statements: (sql) => [sql`update chats set worktree_path = ${folder} where id = ${chatId}`] }
}

/** What a worktree was made ready with. */
export function markOf({ setup, copy }: ProjectSettings): string {
  return JSON.stringify({ setup, copy })
}
