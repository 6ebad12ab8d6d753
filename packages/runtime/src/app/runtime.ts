import { drainTurns } from '../engine/drain.ts'
import { trimHookRuns } from '../features/hooks/hook-runs.ts'
import { trimFrames } from '../store/frames.ts'
import { assemble, type RuntimeOptions } from './assemble.ts'
import { checkHostSettings } from './hosts/front/cluster.ts'

const TRIM_EVERY_MS = 3_600_000

export type Runtime = ReturnType<typeof assemble> & {
  /** Resolves once everything that the last daemon left unfinished has been settled or queued again. */
  start(): Promise<void>
  /** Takes no more work, gives turns a bounded time to settle, and ends every agent. */
  stop(): Promise<void>
}

export function createRuntime(options: RuntimeOptions): Runtime {
  const { config, logger, database } = options
  checkHostSettings(config, database)
  const stopped = new AbortController()
  const parts = assemble(options, stopped.signal)
  const { dispatcher, cluster, turns, pool, worktrees, flows, jobs, memory } = parts
  const attendants = [parts.reviews, parts.delegation, parts.contests]
  const trim = (): Promise<unknown> =>
    Promise.all([trimFrames(database.sql), trimHookRuns(database.sql)]).catch((err: unknown) =>
      logger.warn({ err }, 'could not trim the logs'),
    )
  let trimming: NodeJS.Timeout | undefined

  async function start(): Promise<void> {
    await parts.known.reload()
    await worktrees.recover()
    await cluster?.start(worktrees)
    await dispatcher.start(turns)
    await flows.start()
    await Promise.all(attendants.map((attendant) => attendant.start()))
    await memory.start()
    jobs.start()
    parts.unattended.start()
    await trim()
    trimming = setInterval(trim, TRIM_EVERY_MS)
  }

  async function stop(): Promise<void> {
    clearInterval(trimming)
    parts.unattended.stop()
    dispatcher.stopTakingWork()
    await Promise.all([...attendants.map((attendant) => attendant.stop()), flows.stop(), jobs.stop(), memory.stop()])
    await drainTurns(dispatcher, pool, config.turns.drain_timeout)
    await Promise.all([cluster?.stop(), parts.hooks.stop()])
    stopped.abort()
    await worktrees.stop()
  }

  return { ...parts, start, stop }
}
