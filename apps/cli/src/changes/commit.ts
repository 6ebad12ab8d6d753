import type { Api } from '@tenuto/client'
import type { CommitOptions, Selection } from '@tenuto/contracts'
import { UsageError } from '../terminal/failure.ts'
import { cancelledByUser } from '../terminal/prompts.ts'
import { editText } from './editor.ts'

/** Each of the later three implies `commit`. */
export interface CommitFlags {
  commit?: boolean
  squash?: boolean
  message?: string
  edit?: boolean
}

/** Calls `apply` with the commit that the flags ask for, if any. */
export async function withCommit<Result>(
  api: Api,
  selection: Selection & { id: string },
  { commit, squash, message, edit }: CommitFlags,
  apply: (commit: CommitOptions | undefined) => Promise<Result>,
): Promise<Result> {
  if (message === undefined && !edit) return apply(commit || squash ? { squash } : undefined)
  const { kept, rest, squashed, repos } = await api.previewCommit(selection)
  if (!squash && rest === null && kept.length > Math.max(1, repos.length)) {
    throw new UsageError('The agent has committed all of this under its own messages. Add --squash for one of yours.')
  }
  // A single commit of the agent's is reworded.
  const isOne = squash || rest === null
  if (!edit) return apply({ squash: isOne, message })
  return editText('COMMIT_EDITMSG', `${message ?? (isOne ? squashed : rest)}\n`, (edited) => {
    if (!edited.trim()) throw cancelledByUser()
    return apply({ squash: isOne, message: edited })
  })
}
