import { type Config, type Logger, within } from '@tenuto/contracts'
import type { Database } from '@tenuto/db'
import type { LiveConfig } from '@tenuto/runtime'
import type { Sandbox } from '@tenuto/sandbox'
import type { LogFile } from './home.ts'

/** Beyond `turns.drain_timeout`, for interrupted turns to record their end. */
const STOP_GRACE_MS = 6000

/** Registers what undoes the part that was just started. */
export type Defer = (undo: () => unknown) => void

/** Starts a process's parts, and stops them in reverse: on `stop`, or at once if a later one fails to start. */
export async function startInOrder<Started>(
  logger: Logger,
  start: (defer: Defer) => Promise<Started>,
): Promise<Started & { stop(): Promise<void> }> {
  const undos: (() => unknown)[] = [logStrayRejections(logger)]
  const stop = async (): Promise<void> => {
    for (const undo of undos.splice(0).reverse()) {
      await (async () => undo())().catch((err: unknown) => logger.error({ err }, 'a part did not stop cleanly'))
    }
  }
  try {
    return { ...(await start((undo) => undos.push(undo))), stop }
  } catch (error) {
    await stop()
    throw error
  }
}

/**
 * Waits for work to wind down, but not for a database that is away once turns have had their time. What is left
 * unrecorded is then settled by the next start, as after a crash.
 */
export async function unlessDatabaseIsAway(
  stopping: Promise<void>,
  { database, config, logger }: { database: Database; config: Config; logger: Logger },
): Promise<void> {
  const stopped = stopping.then(() => true)
  const replaced = database.replaced?.then(() => false)
  const over = replaced ? Promise.race([stopped, replaced]) : stopped
  for (let wait = config.turns.drain_timeout + STOP_GRACE_MS; ; wait = STOP_GRACE_MS) {
    if (await within(wait, over, () => false)) return
    try {
      await database.check()
    } catch (err) {
      return logger.warn({ err }, 'stopping without the database')
    }
  }
}

/** One forgotten promise must not end every chat's turn. */
function logStrayRejections(logger: Logger): () => void {
  const log = (err: unknown): void => logger.error({ err }, 'a rejection was not handled')
  process.on('unhandledRejection', log)
  return () => process.off('unhandledRejection', log)
}

/** Passes each edit of the settings on to the parts that cannot read theirs as they use them. Gives its own undo. */
export function followSettings(
  settings: LiveConfig,
  { logger, sandbox }: { logger: LogFile; sandbox: Sandbox },
  afterwards: () => Promise<void>,
): () => void {
  return settings.watch(async () => {
    if (settings.error) return logger.warn({ why: settings.error }, 'the last good settings are still in force')
    logger.level = settings.config.log_level
    await sandbox.setMode(settings.config.sandbox)
    afterwards().catch((err: unknown) => logger.warn({ err }, 'could not act on the new settings'))
  })
}
