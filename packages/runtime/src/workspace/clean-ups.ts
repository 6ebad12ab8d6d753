import { AwakeTimer, messageOf } from '@tenuto/contracts'
import type { Core } from '../store/core.ts'
import type { ProjectRow } from '../store/project-row.ts'
import { runCommand } from './commands.ts'
import type { Layout } from './layout.ts'

const TIMEOUT_MS = 120_000

/** Runs projects' clean-up commands, in worktrees that are about to go. */
export class CleanUps {
  readonly #running = new Set<AbortController>()
  #isStopped = false

  constructor(private readonly deps: Pick<Core, 'sandbox' | 'settings' | 'logger'> & { layout: Layout }) {}

  /** It never throws: a clean-up that fails must not keep a chat from being archived. */
  async run(project: ProjectRow, cwd: string): Promise<void> {
    const { sandbox, settings, layout, logger } = this.deps
    const stop = new AbortController()
    const timer = new AwakeTimer(TIMEOUT_MS, () => stop.abort())
    this.#running.add(stop)
    if (this.#isStopped) stop.abort()
    try {
      const { cleanup, env = {} } = settings.read(project)
      if (!cleanup) return
      const place = { cwd, env, protectedPaths: layout.protectedPathsOf(project) }
      const result = await runCommand(sandbox, place, cleanup, { signal: stop.signal })
      if (result.code !== 0) logger.warn({ cwd, ...result }, 'the clean-up command failed')
    } catch (error) {
      logger.warn({ cwd, cause: messageOf(error) }, 'the clean-up command could not be run')
    } finally {
      timer.clear()
      this.#running.delete(stop)
    }
  }

  /** Ends those that would hold up the daemon's stop, and starts no more. */
  stop(): void {
    this.#isStopped = true
    for (const cleanUp of this.#running) cleanUp.abort()
  }
}
