import fs from 'node:fs/promises'
import { uptime } from 'node:os'
import path from 'node:path'
import { MANUAL } from '@tenuto/contracts'
import { ifPresent, namePaths, type Store, Worktree } from '@tenuto/worktrees'
import { newId } from '../base/ids.ts'
import { type ChatLog, systemMessage, together } from '../store/chat-log.ts'
import { creditTo, discardWrite, ownerOf, STORE_NOTES, type Stage } from './stage.ts'

/** The time of the boot is worked out from two clocks, which drift apart. */
const SAME_BOOT_MS = 10_000

interface Files {
  store: Store
  worktree: Worktree
  stage: Stage
}

/** Mends what would otherwise be staged as somebody's edits. For a sound worktree it costs a look at two files. */
export async function repairDamage(log: ChatLog, files: Files): Promise<void> {
  const { worktree } = files
  if (worktree.isSuspect() && (await worktree.exists())) await undoPowerCut(log, files)
  if (!worktree.hasOwnGit() && (await worktree.exists())) await undoCleaner(log, files)
}

/** The files are kept as they were found, as a discard, in case one was an edit after all. */
async function undoPowerCut(log: ChatLog, files: Files): Promise<void> {
  const { store, worktree, stage } = files
  const { chat_id: chatId, checkpoint, origin } = stage
  await worktree.mend({ commit: checkpoint, origin }, await settledAt(files), async ({ commit, paths }) => {
    const discard_id = newId()
    await store.pin(ownerOf(chatId), `found-${discard_id}`, commit)
    const found = { ...stage, checkpoint: commit, authors: creditTo(MANUAL, paths) }
    const text = `An unclean stop left files of the worktree damaged, and they are back as last checkpointed: ${namePaths(paths)}. If you changed them yourself, restore the discard.`
    const notice = systemMessage(chatId, { level: 'warning', code: 'worktree_repaired', text, refs: { discard_id } })
    await log.write(chatId, together(discardWrite(discard_id, found, checkpoint, paths), notice))
  })
}

/** The last time at which the files are known to have matched the checkpoint. */
async function settledAt({ store, worktree, stage }: Files): Promise<number> {
  const owner = ownerOf(stage.chat_id)
  const second = 1000 * Number(await store.git.text(['log', '-1', '--format=%ct', stage.checkpoint, '--']))
  // The worktree is ahead of the row if a crash came between the pin and the commit.
  if ((await store.pinned(owner, 'checkpoint')) !== stage.checkpoint) return second
  // A commit's time is in whole seconds, and a ref's is new in a home that was copied.
  const pinnedAt = Math.min(await store.pinnedAt(owner, 'checkpoint'), second + 1000)
  return Math.max(pinnedAt, await worktree.lastStamp('built', 'moved'))
}

/** A cleaner of old files takes them one by one, `.git/HEAD` among them. */
async function undoCleaner(log: ChatLog, { worktree, stage }: Files): Promise<void> {
  const lost = await worktree.restoreMissing(stage.checkpoint)
  await worktree.showOrigin(stage.origin)
  if (lost.length === 0) return
  const text = `The worktree had lost its .git and other files, which are back as last checkpointed: ${namePaths(lost)}.`
  await log.write(stage.chat_id, systemMessage(stage.chat_id, { level: 'warning', code: 'worktree_repaired', text }))
}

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
