import path from 'node:path'
import { memoryFolderRoutes, TenutoError } from '@tenuto/contracts'
import { indexDailyNotes, LiveFolder, type Memory, scanFolder, signatureOf, type Workspace } from '@tenuto/memory'
import { expandPath } from '../../base/paths.ts'
import type { Kernel, Registry } from '../feature.ts'

/** The schema's triggers notify this when an entry, a page or a project changes, on any host. */
const CHANNEL = 'memory_files'
const LOOK_EVERY_MS = 1000
/** A large or slow folder is looked at less often, so that looking takes this share of the time at most. */
const BUSY_SHARE = 0.01
const HOME_FOLDERS = ['agents', 'skills', 'personas', 'flows', 'projects', 'worktrees', 'database']
const [FOLDER, NOTES] = ['folder', 'daily notes']

/**
 * Keeps the live folder and the workspace's daily notes in step with memory. It polls, since events for a folder are
 * lost when that is replaced, and never come from a network drive.
 */
export function addLiveFiles(kernel: Kernel, register: Registry, memory: Memory, workspace: Workspace): void {
  const { home, database, logger } = kernel
  const stopped = new AbortController()
  const folderPath = (): string | null => (memory.config.folder ? expandPath(memory.config.folder, home) : null)
  const notesPath = (): string => path.join(workspace.folder, 'memory')
  const inHome = HOME_FOLDERS.map((name) => path.join(home, name))
  const folder = new LiveFolder(memory, folderPath, () => [home, ...inHome, workspace.folder, notesPath()])
  let indexed = { signature: '', count: 0 }

  async function indexNotes(): Promise<void> {
    const at = notesPath()
    const scan = scanFolder(at)
    if (scan.problem) logger.warn({ problem: scan.problem }, 'could not index the daily notes')
    else await indexDailyNotes(memory, at, scan)
    indexed = { signature: signatureOf(scan), count: scan.stamps.size }
  }

  const passes = register.reconciler({
    name: "memory's files",
    open: async () => [{ id: FOLDER }, { id: NOTES }],
    advance: (id, signal) => (id === FOLDER ? folder.sync(signal) : indexNotes()).then(() => null),
  })

  let timer: NodeJS.Timeout | undefined
  function look(): void {
    const began = performance.now()
    try {
      if (folder.isStale) passes.wake(FOLDER)
      if (signatureOf(scanFolder(notesPath())) !== indexed.signature) passes.wake(NOTES)
    } catch (err) {
      logger.debug({ err }, "could not look at memory's files")
    }
    timer = setTimeout(look, Math.max(LOOK_EVERY_MS, (performance.now() - began) / BUSY_SHARE)).unref()
  }

  function hear(): void {
    if (folderPath()) passes.wake(FOLDER)
    if (indexed.count > 0) passes.wake(NOTES)
  }

  let unlisten = async (): Promise<void> => {}
  register.lifecycle({
    async start() {
      unlisten = await database.listen(CHANNEL, hear, hear)
      timer = setTimeout(look, LOOK_EVERY_MS).unref()
    },
    stop() {
      clearTimeout(timer)
      stopped.abort()
      return unlisten()
    },
  })

  register.routes(memoryFolderRoutes, {
    getMemoryFolder: async () => folder.state,
    syncMemoryFolder: ({ refill }) =>
      passes.change(FOLDER, () => {
        if (refill && !folderPath()) throw new TenutoError('invalid_state', 'Set `memory.folder` first.')
        folder.retryRefused()
        return folder.sync(stopped.signal, { refill })
      }),
    resolveMemoryConflict: (choice) => passes.change(FOLDER, () => folder.resolve(choice, stopped.signal)),
  })
}
