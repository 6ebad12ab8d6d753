import type { Api, Endpoint } from '@tenuto/client'
import { type ChangedFile, type Chat, type FileDiff, routeAddresses } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { findTurn } from '../chats/history.ts'
import { showChecks } from '../checks/results.ts'
import { streamDownload } from '../connection/api.ts'
import { connect } from '../connection/connect.ts'
import { chatWithChanges, likeliestChat } from '../lookup/chat.ts'
import { page } from '../terminal/attached.ts'
import { fileHeading, fileSummary, hunkLines, totals } from '../terminal/diff.ts'
import { color, note, print, report, warn } from '../terminal/output.ts'
import { printableData } from '../terminal/printable.ts'
import { printBytes } from '../terminal/save.ts'
import { count, shortId } from '../terminal/words.ts'
import { commandFor, conflictAdvice } from './hints.ts'
import { filesNamed, showWarnings } from './selection.ts'

interface DiffOptions {
  file?: string[]
  turn?: string
  stat?: boolean
}

interface Scope {
  id: string
  task_id?: string
}

const AT_ONCE = 8
/** Beyond this, a terminal gets the list, since each file's hunks are a request of their own. */
export const MOST_FILES_SHOWN = 300

export async function diff(invocation: Invocation, typed: string | undefined, options: DiffOptions): Promise<void> {
  const { api, endpoint } = await connect(invocation)
  const chat = await (options.turn ? likeliestChat : chatWithChanges)(api, invocation, typed)
  if (!chat) {
    report(invocation, { chat_id: null, revision: null, files: [], warnings: [] }, () => '')
    return note('No chat in this project has staged changes.')
  }
  const scope = { id: chat.id, task_id: options.turn && (await findTurn(api, chat.id, options.turn)).id }
  const changes = await api.getChanges(scope)
  const files = await filesNamed(api, chat, changes.files, options.file)
  if (invocation.json) {
    const shown = options.stat ? files : await readFiles(api, scope, files)
    const checks = options.turn ? undefined : await api.getChecks({ id: chat.id })
    return report(invocation, { chat_id: chat.id, ...changes, files: shown, checks }, () => '')
  }
  if (files.length === 0) note(options.turn ? 'That turn changed no file.' : 'This chat has no staged changes.')
  else if (!options.stat && !process.stdout.isTTY) await printPatch(endpoint(), scope, options.file && files)
  else
    await showFiles(api, scope, files, {
      stat: options.stat,
      footer: `${totals(files)}  ${color.dim(`revision ${changes.revision}`)}`,
    })
  showWarnings(changes)
  if (!options.turn && files.length > 0) await showChecks(api, chat.id)
  if (!options.turn && files.length > 0 && (options.stat || process.stdout.isTTY))
    await showDrift(api, invocation, chat)
}

async function printPatch(endpoint: Endpoint, scope: Scope, only: ChangedFile[] | undefined): Promise<void> {
  for (const path of only?.map((file) => file.path) ?? [undefined]) {
    await printBytes(await streamDownload(endpoint, routeAddresses.getPatch, { ...scope, path }))
  }
}

async function showFiles(
  api: Api,
  scope: Scope,
  files: ChangedFile[],
  view: { stat?: boolean; footer: string },
): Promise<void> {
  if (view.stat || files.length > MOST_FILES_SHOWN) {
    await page(`${fileSummary(files, Infinity)}\n${view.footer}`)
    if (!view.stat) print(color.dim('That is too many files to show. Name some with --file, or pipe the patch.'))
    return
  }
  const sections = (await readFiles(api, scope, files)).map((file) =>
    [fileHeading(file), ...file.hunks.map(hunkLines)].join('\n'),
  )
  await page([...sections, view.footer].join('\n\n'))
}

async function readFiles(api: Api, scope: Scope, files: ChangedFile[]): Promise<FileDiff[]> {
  const read: FileDiff[] = []
  for (let at = 0; at < files.length; at += AT_ONCE) {
    read.push(
      ...(await Promise.all(files.slice(at, at + AT_ONCE).map(({ path }) => api.getFileDiff({ ...scope, path })))),
    )
  }
  return read
}

/** Says how the checkout, and other chats, have moved on from this one. */
async function showDrift(api: Api, invocation: Invocation, chat: Chat): Promise<void> {
  const { branch, checkout_branch, behind } = printableData(await api.getCheckoutStatus({ id: chat.id }))
  if (branch !== checkout_branch) {
    warn(
      `The chat started on ${branch ?? 'a detached HEAD'}; the checkout is on ${checkout_branch ?? 'a detached HEAD'}.`,
    )
  } else if (behind > 0) {
    note(
      color.dim(
        `The checkout is ${count(behind, 'commit')} ahead; ${commandFor(invocation, 'sync', chat)} catches up.`,
      ),
    )
  }
  const { status, paths, in_edits, chats } = printableData(await api.getTrialMerge({ id: chat.id }))
  if (status === 'clean') note(color.dim('It applies cleanly.'))
  else
    warn(
      `It conflicts with the checkout in ${paths.join(', ')}.${in_edits ? ` ${conflictAdvice(invocation, chat)}` : ''}`,
    )
  for (const other of chats.filter((each) => each.status === 'conflict')) {
    warn(`It conflicts with the chat ${shortId(other.chat_id)} ("${other.title}") in ${other.paths.join(', ')}.`)
  }
}
