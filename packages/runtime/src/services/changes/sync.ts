import { type Notice, TenutoError, type TurnChoice } from '@tenuto/contracts'
import {
  changedPaths,
  conflictIn,
  conflictPaths,
  filesWithMarkers,
  isMidOperation,
  locateCheckout,
  mergeUsersWork,
  namePaths,
  openConflicts,
  readHead,
  recordConflicts,
  snapshotCheckout,
} from '@tenuto/worktrees'
import type { Tasks } from '../../engine/tasks.ts'
import { type Actor, through } from '../../store/actor.ts'
import { type ChatWrite, systemMessage } from '../../store/chat-log.ts'
import type { ChatRow } from '../../store/chat-row.ts'
import type { ProjectRow } from '../../store/project-row.ts'
import { revisionOf, type Stage } from '../../workspace/stage.ts'
import { begun, type StagedFiles } from '../../workspace/stages.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'
import RESOLVE from './resolve-conflicts.md?raw'

export interface Synced {
  revision: string
  paths: string[]
  conflicts: string[]
  task_id: string | null
}

interface Merge {
  stage: Stage
  paths: string[]
  conflicts: string[]
}

interface Dependencies extends Pick<Workspace, 'stages' | 'checkouts' | 'pool'> {
  tasks: Tasks
}

/** Brings the checkout's newer work into a chat: the checkout becomes its baseline, and its changes stay on top. */
export class Sync {
  constructor(private readonly deps: Dependencies) {}

  /** A conflict changes nothing, unless `resolve` is set: then it is left in the worktree for the agent. */
  run(
    chatId: string,
    { resolve = false, ...choice }: { resolve?: boolean } & TurnChoice,
    actor: Actor,
  ): Promise<Synced> {
    const { stages, tasks } = this.deps
    return stages.hold(chatId, async (files) => {
      const { stage, paths, conflicts } = await this.#merge(files)
      if (conflicts.length > 0 && !resolve) {
        throw conflictIn(conflicts, 'Have the agent resolve it, or discard those changes.', { inEdits: true })
      }
      if (conflicts.length > 0) await this.#checkAgent(files.chat, choice)
      await stages.move(files, stage, paths.length > 0 ? syncedMessage(chatId, paths) : undefined)
      const text = `${RESOLVE.trim()}\n\n${conflicts.map((path) => `- ${path}`).join('\n')}`
      const task_id =
        conflicts.length > 0 ? await tasks.send(chatId, { ...choice, text }, through('tenuto', actor)) : null
      return { revision: revisionOf(stage.baseline, stage.checkpoint), paths, conflicts, task_id }
    })
  }

  /** Before a turn, whose task holds the slot. Unless HEAD has moved, it costs a few file reads. */
  async followHead(chat: ChatRow, project: ProjectRow): Promise<void> {
    const { stages } = this.deps
    if (chat.changed_files > 0 || chat.branch === null) return
    const checkout = locateCheckout(project.path)
    if (!checkout) return
    const head = await readHead(checkout)
    if (head.branch !== chat.branch || head.commit === chat.head || (await isMidOperation(checkout))) return
    const files = begun(await stages.stageEdits(await stages.of(chat, project)))
    if (files.chat.changed_files > 0 || (await unsettledPaths(files)).length > 0) return
    const { stage, paths } = await this.#merge(files)
    await stages.move(files, stage, paths.length > 0 ? syncedMessage(chat.id, paths) : undefined)
  }

  /** Before any marker is written, so that a hand-over that cannot be made changes nothing. */
  async #checkAgent(chat: ChatRow, { agent, model, mode }: TurnChoice): Promise<void> {
    if (chat.archived_at) throw new TenutoError('chat_archived', 'This chat is archived. Unarchive it to go on.')
    if (chat.access === 'read_only') {
      throw new TenutoError('invalid_state', 'An agent cannot settle a conflict in Ask mode. Leave it first.')
    }
    await this.deps.pool.choose({
      agent: agent ?? chat.agent ?? undefined,
      model,
      mode,
      access: 'write',
      projectId: chat.project_id,
    })
  }

  async #merge(files: StagedFiles): Promise<Merge> {
    const { project, store, worktree, stage } = files
    const unsettled = await unsettledPaths(files)
    if (unsettled.length > 0) {
      const message = `The last sync left a conflict in ${namePaths(unsettled)}. Settle or discard that first.`
      throw new TenutoError('invalid_state', message)
    }
    const { baseline, origin, tree, conflicts, groups } = await this.deps.checkouts.use(project, async (checkout) => {
      const options = { known: stage.baseline, excluded: stage.copied }
      const { commit, origin } = await snapshotCheckout(store, checkout, options)
      const sides = { base: stage.baseline, ours: stage.checkpoint, theirs: commit, checkout }
      return { baseline: commit, origin, ...(await mergeUsersWork(store, sides)) }
    })
    const paths = await changedPaths(store, stage.baseline, baseline)
    // With nothing new, the revision that is being reviewed stays good.
    if (paths.length === 0) return { stage: { ...stage, origin }, paths, conflicts }
    const checkpoint = await store.commit(tree, [stage.checkpoint, baseline], 'Sync')
    const recorded = new Set([...stage.conflicts, ...(await recordConflicts(store, checkpoint, groups))])
    // The merge, or the wait for the checkout, can be long.
    const saved = await worktree.savedSince(stage.checkpoint, checkpoint)
    if (saved.length > 0) throw conflictIn(saved, 'It was saved in the worktree just now; try again.')
    return { stage: { ...stage, baseline, checkpoint, origin, conflicts: [...recorded] }, paths, conflicts }
  }
}

async function unsettledPaths({ store, stage }: StagedFiles): Promise<string[]> {
  const marked = await filesWithMarkers(store, stage)
  return marked.concat((await openConflicts(store, stage)).flatMap(conflictPaths))
}

function syncedMessage(chatId: string, paths: string[]): ChatWrite {
  const notice: Notice = {
    level: 'info',
    code: 'synced',
    text: `Brought in newer work from the checkout: ${namePaths(paths)}.`,
  }
  return systemMessage(chatId, notice)
}
