import { count, type NewRun, nullOn, TenutoError } from '@tenuto/contracts'
import { redactTitle } from '@tenuto/memory'
import { isCommitId } from '@tenuto/worktrees'
import type { ProjectRow } from '../../store/project-row.ts'
import type { Snapshot, SnapshotSource } from '../../workspace/worktrees.ts'
import type { Kernel } from '../feature.ts'

/** What a run reads. `reviewed` names its changes, for a flow that reviews them. */
export interface Target {
  snapshot: Snapshot
  reviewed: string | null
  source: SnapshotSource
}

type Dependencies = Pick<Kernel, 'sql' | 'snapshots'>

type Request = Pick<NewRun, 'input' | 'chat_id'>

const CHECKOUT: SnapshotSource = { kind: 'checkout' }

/** Takes the one snapshot that all the steps of a run will read. */
export class TargetFinder {
  constructor(
    private readonly deps: Dependencies,
    private readonly project: ProjectRow,
    private readonly runId: string,
  ) {}

  /** The target if one is named, else the chat's files, else the checkout as it is. */
  async files({ input, chat_id }: Request): Promise<Target> {
    const source = await this.#sourceNamed(input.target ?? (chat_id ? 'chat' : 'uncommitted'), chat_id)
    return { ...(await this.#take(source)), reviewed: null }
  }

  /** The changes that are named, or else the first kind that has any. Throws `nothing_to_review`. */
  async changes({ input, chat_id }: Request): Promise<Target> {
    const named = input.target ? await this.#take(await this.#sourceNamed(input.target, chat_id)) : null
    if (named?.snapshot.changedFiles === 0) {
      throw new TenutoError(
        'nothing_to_review',
        `There is nothing to review in ${named.reviewed}. Name another target.`,
      )
    }
    if (named) return named
    const chatId = chat_id ?? (await this.#onlyChatWithChanges())
    const chats: SnapshotSource[] = chatId ? [{ kind: 'chat', chatId }] : []
    for (const source of [...chats, { kind: 'current_branch' } as const, CHECKOUT]) {
      const target = await this.#take(source).catch(nullOn('unknown_ref'))
      if (target && target.snapshot.changedFiles > 0) return target
    }
    throw new TenutoError(
      'nothing_to_review',
      'There is nothing to review: no staged changes in a chat, no commits on this branch alone, and no uncommitted ' +
        'work. Name a branch or a range such as HEAD~1..HEAD.',
    )
  }

  async #sourceNamed(target: string, launchedFrom: string | undefined): Promise<SnapshotSource> {
    const word = target.trim().toLowerCase()
    if (word === 'uncommitted') return CHECKOUT
    if (word !== 'chat') return { kind: 'revision', revision: target.trim() }
    const chatId = launchedFrom ?? (await this.#onlyChatWithChanges())
    if (chatId) return { kind: 'chat', chatId }
    throw new TenutoError('invalid_request', 'It is not clear which chat is meant. Launch the flow from that chat.')
  }

  async #onlyChatWithChanges(): Promise<string | undefined> {
    const chats = await this.deps.sql<{ id: string }[]>`
      select id from chats
      where project_id = ${this.project.id} and changed_files > 0 and archived_at is null and not hidden limit 2`
    return chats.length === 1 ? chats[0]?.id : undefined
  }

  async #take(source: SnapshotSource): Promise<Target> {
    const snapshot = await this.deps.snapshots.take(this.project, this.runId, source)
    const files = count(snapshot.changedFiles, 'file')
    return { snapshot, source, reviewed: `${await this.#describe(source, snapshot)} (${files})` }
  }

  async #describe(source: SnapshotSource, { base, branch }: Snapshot): Promise<string> {
    const sinceBase = `from its merge base ${base.slice(0, 10)}`
    switch (source.kind) {
      case 'checkout':
        return "the checkout's uncommitted work"
      case 'current_branch':
        return `the branch ${branch ?? 'at HEAD'}, ${sinceBase}`
      case 'revision':
        if (!branch && isCommitId(source.revision)) return `the commit ${source.revision}`
        return source.revision.includes('..')
          ? `the commits ${source.revision}`
          : `the branch ${source.revision}, ${sinceBase}`
      case 'chat': {
        const [chat] = await this.deps.sql<{ title: string }[]>`select title from chats where id = ${source.chatId}`
        return `the staged changes of the chat "${redactTitle(chat?.title || source.chatId)}"`
      }
    }
  }
}
