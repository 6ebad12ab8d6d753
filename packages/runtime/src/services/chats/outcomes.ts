import type { Queryable } from '@tenuto/db'
import {
  type Checkout,
  changedPaths,
  emptyTree,
  filesWithMarkers,
  mergeTrees,
  openConflicts,
  readHead,
  type Store,
  snapshotCheckout,
  withTreeAt,
} from '@tenuto/worktrees'
import { LRUCache } from 'lru-cache'
import type { Statement } from '../../base/ensure.ts'
import type { Core } from '../../store/core.ts'
import type { EventData } from '../../store/events.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Stage } from '../../workspace/stage.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'

export type OutcomeDependencies = Pick<Core, 'sql' | 'log' | 'events' | 'logger'> &
  Pick<Workspace, 'stages' | 'checkouts' | 'layout'>

type Open = Stage & { project_id: string; outcome: 'staged' | 'conflicting' | 'applied' }

/** It holds until the chat's changes are next altered. */
export function markStage(sql: Queryable, stage: Stage, mark: 'staged' | 'conflicting' | 'committed'): Statement {
  return sql`insert into stage_marks values (${stage.chat_id}, ${stage.baseline}, ${stage.checkpoint}, ${mark})
    on conflict (chat_id) do update set baseline = excluded.baseline, checkpoint = excluded.checkpoint, mark = excluded.mark`
}

/** Each write derives a chat's outcome. This finds the two that follow from what the user does in their checkout. */
export class Outcomes {
  /** By the commits that were compared. */
  readonly #answers = new LRUCache<string, boolean>({ max: 5000 })

  constructor(private readonly deps: OutcomeDependencies) {}

  /** The chats of a checkout that cannot be read stay as they are. */
  async refresh(projectId?: string): Promise<void> {
    const { sql, logger } = this.deps
    const open = await sql<Open[]>`
      select stages.*, project_id, outcome from chats join stages on chat_id = id
      where project_id = coalesce(${projectId ?? null}, project_id) and not hidden and archived_at is null
        and outcome in ('staged', 'conflicting', 'applied')`
    for (const project of new Set(open.map((chat) => chat.project_id))) {
      const chats = open.filter((chat) => chat.project_id === project)
      await this.#compare(project, chats).catch((err: unknown) => logger.debug({ err }, 'could not refresh outcomes'))
    }
  }

  async #compare(projectId: string, chats: Open[]): Promise<void> {
    const { sql, stages, checkouts, layout } = this.deps
    const [project, store] = [await loadProject(sql, projectId), layout.store(projectId)]
    await stages.share({ id: 'outcomes', project_id: projectId }, async () => {
      const { checkout, head, tree } = await checkouts.use(project, async (checkout) => {
        const isNeeded = chats.some(({ outcome }) => outcome !== 'applied')
        const now = isNeeded ? await snapshotCheckout(store, checkout) : await store.refresh(checkout)
        const tree = now && (now.tree ?? (await store.git.text(['rev-parse', `${now.commit}^{tree}`])))
        return { checkout, head: await committedFiles(store, checkout), tree }
      })
      for (const chat of chats) {
        if (chat.outcome === 'applied' && head) await this.#findCommits(store, chat, head)
        if (chat.outcome !== 'applied' && tree) await this.#findConflict(store, checkout, chat, tree)
      }
    })
  }

  async #findConflict(store: Store, checkout: Checkout, chat: Open, ours: string): Promise<void> {
    const { baseline: base, checkpoint: theirs } = chat
    const conflicts = await this.#once([base, ours, theirs], async () => {
      const unsettled = [...(await filesWithMarkers(store, chat)), ...(await openConflicts(store, chat))]
      return unsettled.length > 0 || (await mergeTrees(store, { base, ours, theirs, checkout })).conflicts.length > 0
    })
    const mark = conflicts ? 'conflicting' : 'staged'
    if (mark !== chat.outcome) await this.#save(chat, markStage(this.deps.sql, chat, mark))
  }

  /** An apply is committed once merging it into HEAD changes nothing. The latest comes first, as it builds on the others. */
  async #findCommits(store: Store, chat: Open, head: string): Promise<void> {
    const { sql } = this.deps
    const applies = await sql<{ before: string; after: string; paths: string[] }[]>`
      select before, after, paths from applies
      where chat_id = ${chat.chat_id} and undo_id is null and not is_committed order by created_at desc`
    const later = new Set<string>()
    for (const { before, after, paths } of applies) {
      const isHeld = await this.#once([head, before, after], async () => {
        const { tree, conflicts } = await mergeTrees(store, { base: before, ours: head, theirs: after })
        return [...conflicts, ...(await changedPaths(store, head, tree))].every((path) => later.has(path))
      })
      if (!isHeld) return
      for (const path of paths) later.add(path)
    }
    const ends = applies.map(({ after }) => after)
    await this.#save(
      chat,
      sql`update applies set is_committed = true where chat_id = ${chat.chat_id} and after = any(${ends}::text[])`,
    )
  }

  async #once(commits: string[], find: () => Promise<boolean>): Promise<boolean> {
    const answer = this.#answers.get(commits.join()) ?? (await find())
    this.#answers.set(commits.join(), answer)
    return answer
  }

  /** Not through the chat's log, which would move the chat to the top of the list. */
  async #save({ chat_id, project_id }: Open, change: Statement): Promise<void> {
    const { sql, log, events } = this.deps
    const [, , [row]] = await sql.batch([
      sql`select from chats where id = ${chat_id} for update`,
      change,
      sql<{ data: EventData['chat.updated'] }[]>`
        update chats set outcome = chat_outcome(id, changed_files) where id = ${chat_id} returning to_json(chats) as data`,
    ])
    log.changed(chat_id)
    if (row) await events.commit({ project_id, chat_id }, { announce: [{ type: 'chat.updated', data: row.data }] })
  }
}

/** What the HEADs of a checkout's repos hold. Null if none has a commit. */
async function committedFiles(store: Store, { repos }: Checkout): Promise<string | null> {
  let tree: string | null = null
  for (const repo of repos) {
    const { commit } = await readHead(repo)
    if (commit) tree = await withTreeAt(store, tree ?? (await emptyTree(store)), repo.path, commit)
  }
  return tree
}
