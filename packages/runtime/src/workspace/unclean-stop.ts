import fs from 'node:fs/promises'
import { uptime } from 'node:os'
import path from 'node:path'
import { ifPresent, type Store, Worktree } from '@tenuto/worktrees'
import { STORE_NOTES } from './stage.ts'

/** The time of the boot is worked out from two clocks, which drift apart. */
const SAME_BOOT_MS = 10_000

/** At a stop in good order. */
export async function noteCleanStop(store: Store): Promise<void> {
  if ((await worktreeNames(store)).length > 0) await store.writeNote(STORE_NOTES, 'stopped', String(bootTime()))
}

/** At start. After a crash or a reboot, each of a project's worktrees is checked before its next use. */
export async function suspectWorktrees(store: Store): Promise<void> {
  const stopped = store.readNote(STORE_NOTES, 'stopped')
  if (!stopped || Math.abs(Number(stopped) - bootTime()) > SAME_BOOT_MS) {
    for (const name of await worktreeNames(store)) {
      await new Worktree(store, name).markSuspect(stopped ? 'reboot' : 'crash')
    }
  }
  await store.writeNote(STORE_NOTES, 'stopped', null)
}

async function worktreeNames(store: Store): Promise<string[]> {
  return (await ifPresent(fs.readdir(path.join(store.projectFolder, 'indexes')))) ?? []
}

function bootTime(): number {
  return Math.round(Date.now() - uptime() * 1000)
}
