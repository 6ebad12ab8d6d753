import type { Notice, ProjectSettings } from '@tenuto/contracts'
import { namePaths, type Worktree } from '@tenuto/worktrees'
import { EXTRAS, ownerOf } from './stage.ts'
import type { StagedFiles } from './stages.ts'

type Dropped = NonNullable<Awaited<ReturnType<Worktree['extras']['untold']>>>

interface Options {
  settings: ProjectSettings
  /** The files that `copy` would bring in again. */
  copies: string[]
  isRemoval: boolean
}

/** Pins the agent's git and the ignored files of a worktree, and gives what is left out. The caller shares the store. */
export async function keepExtras({ store, worktree, stage }: StagedFiles, options: Options): Promise<Dropped> {
  const { settings, copies, isRemoval } = options
  const owner = ownerOf(stage.chat_id)
  const last = await store.pinned(owner, EXTRAS)
  const { commit, dropped } = await worktree.extras.save(last, {
    ...stage,
    copies,
    isRemoval,
    hasSetup: !!settings.setup,
  })
  await store.pin(owner, EXTRAS, commit)
  return dropped
}

/** Null if nothing went. */
export function droppedNotice({ generated, tooLarge, unreadable }: Dropped): Notice | null {
  const sentences = [
    tooLarge.length > 0 && `These ignored files were too large to keep, and are gone: ${namePaths(tooLarge)}.`,
    unreadable.length > 0 && `These could not be read, and were not kept: ${namePaths(unreadable)}.`,
    generated.length > 0 && `The set-up or \`copy\` makes these again: ${namePaths(generated)}.`,
  ].filter(Boolean)
  if (sentences.length === 0) return null
  const text = `The worktree was removed. Its commits, branches, stash and other files are kept. ${sentences.join(' ')}`
  return { level: tooLarge.length + unreadable.length > 0 ? 'warning' : 'info', code: 'worktree_removed', text }
}
