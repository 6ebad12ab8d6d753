import { HOUR_MS } from '@tenuto/contracts'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import type { ProjectRow } from '../../store/project-row.ts'
import type { Kernel } from '../feature.ts'

/** How long no chat must have changed: for spares that the user asked for, and for one that is kept unasked. */
const QUIET_MS = { asked: 1000, unasked: 20_000 }

/** Has each project's spares tended when the daemon is quiet, one project at a time. */
export class SpareKeeper {
  readonly #queue = new KeyedQueue()
  /** The projects for which a pass is due soon anyway. */
  readonly #waiting = new Set<string>()
  #activeAt = performance.now()

  constructor(private readonly deps: Pick<Kernel, 'sql' | 'known' | 'settings' | 'scratch' | 'worktrees'>) {}

  /** Gives whether the project needs a pass for it. That is counted on disk, which an ordinary turn should not pay for. */
  async noteActivity(projectId: string): Promise<boolean> {
    this.#activeAt = performance.now()
    return !this.#waiting.has(projectId) && (await this.#withSpares(projectId)) !== null
  }

  async advance(projectId: string, signal: AbortSignal): Promise<number | null> {
    const { known, settings, worktrees } = this.deps
    this.#waiting.delete(projectId)
    const project = await this.#withSpares(projectId)
    if (!project) return null
    const quietMs = settings.read(project).spare_worktrees === undefined ? QUIET_MS.unasked : QUIET_MS.asked
    return this.#queue.run('all', async () => {
      const wait = await this.#untilQuiet(quietMs)
      if (wait > 0) {
        this.#waiting.add(projectId)
        return wait
      }
      // It may have been changed or removed during another project's set-up.
      const latest = await known.find(projectId)
      return latest && worktrees.runsNewChats && (await worktrees.spares.tend(latest, signal)) ? 0 : HOUR_MS
    })
  }

  /** The project, if it has or wants a spare. */
  async #withSpares(projectId: string): Promise<ProjectRow | null> {
    const { known, worktrees } = this.deps
    const project = await known.find(projectId)
    return project && (worktrees.spares.wanted(project) > 0 || worktrees.spares.hasAny(projectId)) ? project : null
  }

  async #untilQuiet(quietMs: number): Promise<number> {
    const { sql, scratch } = this.deps
    const left = this.#activeAt + quietMs - performance.now()
    if (left > 0) return left
    const working = await sql`select from chats where status = 'working' and waits_until is null limit 1`
    return working.length === 0 && scratch.isIdle ? 0 : quietMs
  }
}
