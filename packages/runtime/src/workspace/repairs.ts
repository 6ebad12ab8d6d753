import { MANUAL } from '@tenuto/contracts'
import { namePaths, type Store, type Worktree } from '@tenuto/worktrees'
import { newId } from '../base/ids.ts'
import { type ChatLog, systemMessage, together } from '../store/chat-log.ts'
import { creditTo, discardWrite, ownerOf, type Stage } from './stage.ts'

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
