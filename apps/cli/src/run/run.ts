import { setTimeout as sleep } from 'node:timers/promises'
import type { Api } from '@tenuto/client'
import {
  type Chat,
  type ChatChecks,
  hasCode,
  type Review,
  type ReviewPolicy,
  type Task,
  TenutoError,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { applySelection } from '../changes/apply.ts'
import { waitForAutoApply } from '../changes/auto-apply.ts'
import { stagedSummary } from '../changes/hints.ts'
import { type ChatOptions, deleteIfUnused, openChat, readAttachment } from '../chats/start.ts'
import { watchChecks } from '../checks/rounds.ts'
import { type Connection, connect, hookDepth } from '../connection/connect.ts'
import { describeReview, type ReviewerOptions, reviewerChoices } from '../reviews/reviews.ts'
import { fileSummary } from '../terminal/diff.ts'
import { asTenutoError, showError, UsageError } from '../terminal/failure.ts'
import { color, note, report, success } from '../terminal/output.ts'
import { printableData } from '../terminal/printable.ts'
import { canAsk, textFrom } from '../terminal/prompts.ts'
import { count, dotted, shortId } from '../terminal/words.ts'
import { turnAfterLimit } from '../turns/after-limit.ts'
import { resultOf, watchTurn } from '../turns/watch.ts'

interface RunOptions extends ChatOptions, ReviewOptions {
  attach?: string[]
  apply?: boolean
  detach?: boolean
  fixRounds?: number
  delivery?: Task['delivery']
  systemPrompt?: string
}

const POLL_MS = 300

type ReviewOptions = ReviewerOptions & { review?: ReviewPolicy['policy'] }

export function ask(invocation: Invocation, words: string[], options: RunOptions): Promise<void> {
  return run(invocation, words, { ...options, ask: true })
}

export async function run(invocation: Invocation, words: string[], options: RunOptions): Promise<void> {
  if (options.detach && options.apply)
    throw new UsageError('--apply needs the turn to have ended. Run `tenuto wait CHAT && tenuto apply CHAT` instead.')
  const text = await textFrom(words, options.ask ? 'a question' : 'a message for the agent')
  const files = await Promise.all((options.attach ?? []).map(readAttachment))
  const connection = await connect(invocation)
  const { api } = connection
  const { chat, isNew } = await openChat(api, invocation, options)
  if (options.ask) requireAskMode(chat)
  const { fix_rounds } =
    options.fixRounds === undefined ? chat : await api.updateChat({ id: chat.id, fix_rounds: options.fixRounds })
  const send = async (): Promise<{ task_id: string }> => {
    const attached = await Promise.all(files.map((file) => api.uploadAttachment({ id: chat.id, ...file })))
    const { agent, model, mode } = options
    const attachment_ids = attached.map(({ id }) => id)
    return api.sendMessage({
      id: chat.id,
      text,
      agent,
      model,
      mode,
      delivery: options.delivery,
      system_prompt: options.systemPrompt,
      attachment_ids,
      unattended: !options.detach && !canAsk(invocation),
      hook_depth: hookDepth(),
      review: policyFrom(options),
    })
  }
  const { task_id } = await send().catch(async (error) => {
    if (isNew) await deleteIfUnused(api, chat.id)
    throw error
  })
  if (options.detach) return leave(invocation, await api.getTask({ id: task_id }))
  const first = await watchTurn(connection, invocation, { chatId: chat.id, taskId: task_id })
  const { task, review, checks } = await watchRounds(
    connection,
    invocation,
    first,
    options.apply || chat.auto_apply || fix_rounds > 0,
  )
  const passed = (!review || review.outcome === 'approved') && (!checks || checks.status === 'passed')
  if (!passed) process.exitCode = 1
  const isDue = passed && task.state === 'completed'
  const applied = chat.auto_apply
    ? await waitForAutoApply(api, invocation, task)
    : isDue && options.apply
      ? await applyAll(api, invocation, chat)
      : {}
  report(invocation, { ...resultOf(task), ...(review && { review }), ...(checks && { checks }), ...applied }, () => '')
  if (!invocation.json) await suggestNext(api, chat, task.id)
}

/** Standard output holds only the chat's id, for a script to keep. */
function leave(invocation: Invocation, { id, chat_id, state }: Task): void {
  report(invocation, { chat_id, task_id: id, state }, () => chat_id)
  const next = ['attach', 'wait', 'chats stop'].map((verb) => `tenuto ${verb} ${shortId(chat_id)}`)
  if (!invocation.json) note(color.dim(`Next: ${dotted(...next)}`))
}

function requireAskMode(chat: Chat): void {
  if (chat.access === 'read_only') return
  const message = `The chat ${shortId(chat.id)} can change files. Use \`tenuto run\` in it, or ask without naming a chat.`
  throw new TenutoError('invalid_state', message)
}

/** A refusal is reported beside the turn's result, which it must not replace. */
async function applyAll(api: Api, invocation: Invocation, chat: Chat): Promise<object> {
  try {
    const { revision, files } = await api.getChanges({ id: chat.id })
    if (files.length === 0) return { applied: [] }
    const { apply_id, paths } = await applySelection(api, invocation, chat, { revision }, {})
    note(
      `\n${fileSummary(files)}\n${success(`Applied ${count(paths.length, 'file')}.`)} ${color.dim('`tenuto undo` takes it back.')}`,
    )
    return { apply_id, applied: paths }
  } catch (error) {
    process.exitCode = 1
    showError(error)
    return { applied: [], error: asTenutoError(error) }
  }
}

export async function suggestNext(api: Api, { id, access }: Chat, taskId: string): Promise<void> {
  const staged = access === 'write' && (await stagedSummary(api, id, 20, taskId))
  if (staged) note(`\n${staged}`)
  const isChecked = (await api.getChat({ id })).checks !== 'none'
  const verbs = staged ? ['diff', ...(isChecked ? ['check'] : []), 'apply', 'chat'] : ['chat']
  note(color.dim(`Next: ${dotted(...verbs.map((verb) => `tenuto ${verb} ${shortId(id)}`))}`))
}

/** Naming a reviewer or a number of rounds asks for a review too. */
function policyFrom({ review, reviewer, rounds }: ReviewOptions): ReviewPolicy | undefined {
  return review || reviewer || rounds
    ? { policy: review ?? 'on_success', ...reviewerChoices({ reviewer, rounds }) }
    : undefined
}

/** Follows an ended turn past a usage limit, through its reviews, its checks if asked, and the turns that those begin. Gives the last of each. */
async function watchRounds(
  connection: Connection,
  invocation: Invocation,
  task: Task,
  withChecks: boolean,
): Promise<{ task: Task; review?: Review; checks?: ChatChecks }> {
  let [review] = (await connection.api.listTaskReviews({ id: task.id })).items
  if (review && !invocation.json) note(color.dim('\nWaiting for the review…'))
  while (review && !review.outcome) review = await sleep(POLL_MS).then(() => reread(connection.api, review))
  if (review && !invocation.json) note(`${describeReview(printableData(review))}\n`)
  const isChecked = withChecks && task.state === 'completed' && !review?.continuation_task_id
  const checks = isChecked ? await watchChecks(connection.api, invocation, task.chat_id) : undefined
  const nextId = review?.continuation_task_id ?? checks?.fix_task_id ?? (await turnAfterLimit(connection.api, task))
  // A result that an earlier turn left may name a round that has been run already.
  const isNew = nextId && (await connection.api.getTask({ id: nextId })).created_at > task.created_at
  if (!isNew) return { task, review, checks }
  const next = await watchTurn(connection, invocation, { chatId: task.chat_id, taskId: nextId })
  return watchRounds(connection, invocation, next, withChecks)
}

/** A review outlives a restart, so the wait does too. */
async function reread(api: Api, review: Review | undefined): Promise<Review | undefined> {
  try {
    return review && (await api.listTaskReviews({ id: review.task_id })).items[0]
  } catch (error) {
    if (hasCode(error, 'daemon_unreachable', 'shutting_down')) return review
    throw error
  }
}
