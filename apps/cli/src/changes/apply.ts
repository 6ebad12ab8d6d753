import type { Api } from '@tenuto/client'
import {
  type ChangedFile,
  type Chat,
  type CommitOptions,
  hasCode,
  type Selection,
  TenutoError,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { confirmChecks } from '../checks/results.ts'
import { connect } from '../connection/connect.ts'
import { fileSummary } from '../terminal/diff.ts'
import { color, report, success } from '../terminal/output.ts'
import { requireConsent } from '../terminal/prompts.ts'
import { count } from '../terminal/words.ts'
import { type CommitFlags, withCommit } from './commit.ts'
import { commandFor, conflictAdvice } from './hints.ts'
import { type SelectionOptions, select } from './selection.ts'

export async function apply(
  invocation: Invocation,
  typed: string | undefined,
  options: SelectionOptions & CommitFlags & { yes?: boolean },
): Promise<void> {
  const { api } = await connect(invocation)
  const { chat, selection, files } = await select(api, invocation, typed, { ...options, verb: 'apply' })
  await confirmChecks(api, invocation, chat.id, options)
  const applied = await withCommit(api, { id: chat.id, ...selection }, options, (commit) =>
    applySelection(api, invocation, chat, { ...selection, commit }, options),
  )
  const lines = await outcome(api, chat, selection, files, applied.paths, 'Applied')
  report(invocation, { chat_id: chat.id, ...applied }, () => {
    const ids = applied.commits.map((id) => id.slice(0, 7)).join(', ')
    return `${lines}${ids && ` Committed as ${ids}.`} ${color.dim(`${commandFor(invocation, 'undo')} takes it back.`)}`
  })
}

export async function discard(
  invocation: Invocation,
  typed: string | undefined,
  options: SelectionOptions,
): Promise<void> {
  const { api } = await connect(invocation)
  const { chat, selection, files } = await select(api, invocation, typed, { ...options, verb: 'discard' })
  const discarded = await api.discardChanges({ id: chat.id, ...selection })
  const lines = await outcome(api, chat, selection, files, discarded.paths, 'Discarded')
  report(invocation, { chat_id: chat.id, ...discarded }, () => {
    return `${lines} ${color.dim(`${commandFor(invocation, 'undo --discard', chat)} brings it back.`)}`
  })
}

export async function applySelection(
  api: Api,
  invocation: Invocation,
  chat: Chat,
  selection: Selection & { commit?: CommitOptions },
  { yes }: { yes?: boolean },
): Promise<{ apply_id: string; paths: string[]; commits: string[] }> {
  try {
    return await api.applyChanges({ id: chat.id, ...selection, confirm_branch: yes })
  } catch (error) {
    if (hasCode(error, 'conflict') && error.details.in_edits) {
      const advice = conflictAdvice(invocation, chat)
      throw new TenutoError('conflict', `${error.message}\n${advice}`, error)
    }
    if (!hasCode(error, 'branch_changed') || yes) throw error
    const { branch, checkout_branch } = await api.getCheckoutStatus({ id: chat.id })
    const [from, to] = [branch, checkout_branch].map((name) => name ?? 'a detached HEAD')
    const warning = `The chat started on ${from}, and the checkout is now on ${to}.`
    await requireConsent(invocation, {}, warning, error.code)
    return applySelection(api, invocation, chat, selection, { yes: true })
  }
}

/** Counts of lines are shown only where they are true, which is when whole files were taken. */
async function outcome(
  api: Api,
  chat: Chat,
  { hunk_ids }: Selection,
  files: ChangedFile[],
  paths: string[],
  verb: string,
): Promise<string> {
  const touched = new Set(paths)
  const taken = files.filter(({ path }) => touched.has(path))
  const { changed_files } = await api.getChat({ id: chat.id })
  const rest = changed_files > 0 ? `; ${count(changed_files, 'file')} still staged` : ''
  if (hunk_ids?.length) return success(`${verb} hunks of ${count(taken.length, 'file')}${rest}.`)
  return `${fileSummary(taken)}\n${success(`${verb} ${count(taken.length, 'file')}${rest}.`)}`
}
