import { isDeepStrictEqual } from 'node:util'
import { hasCode, MANUAL, TenutoError } from '@tenuto/contracts'
import { type Store, takeChosen, type Worktree } from '@tenuto/worktrees'
import { type ChatWrite, systemMessage, together } from '../store/chat-log.ts'
import { type ChatRow, loadChat } from '../store/chat-row.ts'
import { loadProject, type ProjectRow } from '../store/project-row.ts'
import { repairDamage } from './repairs.ts'
import { noteChangedInputs } from './setup-inputs.ts'
import { creditTo, EXTRAS, joinAuthors, loadStage, ownerOf, type Stage, stageWrite, turnStageWrite } from './stage.ts'
import { StoreLocks } from './store-locks.ts'
import type { Workspace } from './task-worktrees.ts'
import type { Checkpoint, ClaimedTask } from './worktrees.ts'

/** More than a file system's clock ever lags by. */
const CLOCK_LAG_MS = 50

/** A chat with everything that its files are in. The worktree need not exist. */
export interface ChatFiles {
  chat: ChatRow
  project: ProjectRow
  store: Store
  worktree: Worktree
  stage: Stage | null
}

export interface StagedFiles extends ChatFiles {
  stage: Stage
}

type Dependencies = Pick<Workspace, 'sql' | 'log' | 'host' | 'layout'>

/** Keeps each chat's stage and its worktree in step. Whatever writes needs the chat's in-flight slot. */
export class Stages {
  /** Work that writes objects shares its project's lock until they are pinned. `hold` and the checkpoints do. */
  readonly locks = new StoreLocks()

  constructor(private readonly deps: Dependencies) {}

  async read(chatId: string): Promise<ChatFiles> {
    const chat = await loadChat(this.deps.sql, chatId)
    return this.of(chat, await loadProject(this.deps.sql, chat.project_id))
  }

  async of(chat: ChatRow, project: ProjectRow): Promise<ChatFiles> {
    const { sql, layout } = this.deps
    const stage = await loadStage(sql, chat.id)
    return { chat, project, store: layout.store(project.id), worktree: layout.worktree(chat), stage }
  }

  /** With hand edits staged, unless a turn or a set-up is running: then it is the stage as that found it. */
  async readFresh(chatId: string): Promise<ChatFiles> {
    const ifCommandRuns = new TenutoError('turn_running', 'A command is running in this chat.')
    try {
      return await this.deps.host.exclusive(chatId, async () => this.stageEdits(await this.read(chatId)), {
        ifCommandRuns,
      })
    } catch (error) {
      if (hasCode(error, 'turn_running', 'shutting_down')) return this.read(chatId)
      throw error
    }
  }

  /** Takes the chat's slot, stages hand edits, and runs `work`. Throws `no_changes` for a chat with no files yet. */
  hold<Result>(chatId: string, work: (files: StagedFiles) => Promise<Result>): Promise<Result> {
    return this.deps.host.exclusive(chatId, async () => {
      const files = await this.read(chatId)
      return this.share(files.chat, async () => work(begun(await this.stageEdits(files))))
    })
  }

  /** Keeps a prune away from a chat's store. */
  share<Result>(chat: Pick<ChatRow, 'id' | 'project_id'>, work: () => Promise<Result>): Promise<Result> {
    return this.locks.share(chat.project_id, chat.id, work)
  }

  /** Checkpoints whatever changed in the worktree outside a turn. */
  async stageEdits<Files extends ChatFiles>(files: Files, author: string = MANUAL): Promise<Files> {
    if (!files.stage) return files
    const staged = { ...files, stage: files.stage }
    return this.share(files.chat, async () => {
      await repairDamage(this.deps.log, staged)
      const { stage, paths } = await look(staged)
      if (stage === files.stage) return files
      return this.save(files, { ...stage, authors: joinAuthors(stage.authors, creditTo(author, paths)) })
    })
  }

  /** Runs the sync that comes unasked before a turn. If something is in its way, the turn goes on without it. */
  async tryToFollow(chat: ChatRow, sync: () => Promise<void>): Promise<void> {
    try {
      await this.share(chat, sync)
    } catch (error) {
      if (!hasCode(error, 'conflict', 'invalid_state')) throw error
      const text = `The checkout's new commits were not brought in. ${error.message}`
      await this.deps.log.write(chat.id, systemMessage(chat.id, { level: 'warning', code: 'sync_skipped', text }))
    }
  }

  /** Throws if setting the chat's files to `commit` would write over an ignored file. */
  async checkMove({ store, worktree, stage }: StagedFiles, commit: string): Promise<void> {
    await worktree.checkMove(stage.checkpoint, commit, await store.pinned(ownerOf(stage.chat_id), EXTRAS))
  }

  /** Stores a stage that the worktree already matches, in one commit with `alongside`. */
  async save<Files extends ChatFiles>(
    files: Files,
    next: Stage,
    alongside: ChatWrite = {},
  ): Promise<Files & StagedFiles> {
    const { stage, write } = await stageWrite(files.store, next, files.chat.checks?.checkpoint)
    const chat = await this.deps.log.write(next.chat_id, together(alongside, write))
    return { ...files, chat, stage }
  }

  /** Stores a stage and sets the worktree to it. Hand edits must have been staged just before. */
  async move(files: StagedFiles, next: Stage, alongside?: ChatWrite): Promise<StagedFiles> {
    const { worktree } = files
    const save = (): Promise<StagedFiles> => this.save(files, next, alongside)
    if (!(await worktree.exists())) return this.checkMove(files, next.checkpoint).then(save)
    await noteChangedInputs(files, files.stage.checkpoint, next.checkpoint)
    const moved = await worktree.move(files.stage.checkpoint, next.checkpoint, save)
    if (!isDeepStrictEqual(next.origin, files.stage.origin)) await worktree.showOrigin(next.origin)
    return moved
  }

  /** A turn does not checkpoint first, so a file that was last written before it began is taken for a hand edit. */
  checkpointTurn(claimed: ClaimedTask): Promise<Checkpoint | null> {
    return this.share(claimed.chat, () => this.#checkpointTurn(claimed))
  }

  async #checkpointTurn({ task, project }: ClaimedTask): Promise<Checkpoint | null> {
    const { sql, log, layout } = this.deps
    const [chat, previous] = await Promise.all([log.read(task.chat_id), loadStage(sql, task.chat_id)])
    if (!previous) return null
    const [store, worktree] = [layout.store(project.id), layout.worktree(chat)]
    const files = { chat, project, store, worktree }
    if (worktree.isSuspect()) await repairDamage(log, { ...files, stage: previous })
    const { stage, paths: changed } = await look({ ...files, stage: previous })
    const commit = stage.checkpoint
    if (stage === previous) return { commit, paths: [], write: turnStageWrite(task.id, commit, stage) }

    const began = Math.max(await worktree.lastStamp('turn'), (task.started_at?.getTime() ?? 0) - CLOCK_LAG_MS)
    const byHand = await worktree.changedBefore(changed, began)
    const manual = new Set(byHand)
    const paths = changed.filter((path) => !manual.has(path))
    const author = task.kind === 'command' ? MANUAL : task.agent
    const authors = joinAuthors(stage.authors, creditTo(MANUAL, byHand), creditTo(author, paths))
    const { write } = await stageWrite(store, { ...stage, authors }, chat.checks?.checkpoint)
    const before = await withHandEdits(store, previous.checkpoint, commit, byHand)
    if (before !== previous.checkpoint) await store.pin(ownerOf(chat.id), `before-${task.id}`, before)
    return { commit, paths, write: together(write, turnStageWrite(task.id, before, stage)) }
  }
}

export function begun(files: ChatFiles): StagedFiles {
  if (files.stage) return { ...files, stage: files.stage }
  throw new TenutoError('no_changes', 'This chat has no files yet. Send it a message first.')
}

/** The stage as the worktree is now: the very same object if nothing changed. */
async function look({ store, worktree, stage }: StagedFiles): Promise<{ stage: Stage; paths: string[] }> {
  if (!(await worktree.exists())) return { stage, paths: [] }
  const { commit, paths, unreadable } = await worktree.checkpoint(stage.checkpoint, stage.copied, stage.baseline)
  if (commit === stage.checkpoint && isDeepStrictEqual(unreadable, stage.unreadable)) return { stage, paths }
  await noteChangedInputs({ store, worktree }, stage.checkpoint, commit)
  return { stage: { ...stage, checkpoint: commit, unreadable }, paths }
}

async function withHandEdits(store: Store, previous: string, current: string, paths: string[]): Promise<string> {
  if (paths.length === 0) return previous
  const { tree } = await takeChosen(store, previous, current, { paths })
  return store.commit(tree, [previous], 'Edits by hand')
}
