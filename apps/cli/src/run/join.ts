import { setTimeout as sleep } from 'node:timers/promises'
import type { Api } from '@tenuto/client'
import {
  type ChatChecks,
  isTerminal,
  type Message,
  nullOn,
  type Review,
  type Task,
  TenutoError,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { printMessages } from '../chats/history.ts'
import { describeChecks } from '../checks/results.ts'
import { connect } from '../connection/connect.ts'
import { latestOrNamedChat } from '../lookup/chat.ts'
import { describeReview } from '../reviews/reviews.ts'
import { color, note, report } from '../terminal/output.ts'
import { printable, printableData } from '../terminal/printable.ts'
import { shortId } from '../terminal/words.ts'
import { answerCutOff } from '../turns/cut-off.ts'
import { isOpen, lastReply, latestMessages } from '../turns/latest.ts'
import { endingLines } from '../turns/part-lines.ts'
import { resultOf, watchTurn } from '../turns/watch.ts'
import { suggestNext } from './run.ts'

const POLL_MS = 400
const STILL_RUNNING = 124

/** Where a chat's work stands. */
interface Standing {
  messages: Message[]
  /** The running turn's message, or else the next one's. */
  open: Message | undefined
  reply: Message | undefined
  /** Of that reply. */
  review?: Review
  /** Only where their failure would go back to the agent. */
  checks?: ChatChecks
  isOver: boolean
}

/** Shows a chat's turns until none is left, and puts their requests to the user. Ctrl-C leaves them running. */
export async function attach(invocation: Invocation, typed: string | undefined): Promise<void> {
  const connection = await connect(invocation)
  const { api } = connection
  const chat = await latestOrNamedChat(api, invocation, typed)
  let shown: string | null = null
  for (;;) {
    const standing = await standingOf(api, chat.id)
    const { messages, open, reply, isOver } = standing
    // A turn may have begun and ended since the last look.
    const taskId: string | null | undefined = (open ?? reply)?.task_id
    if (taskId && (open || taskId !== shown)) {
      shown = taskId
      const prompt = messages.filter(({ task_id, role }) => task_id === taskId && role === 'user')
      if (!invocation.json) printMessages(prompt)
      const task = await watchTurn(connection, invocation, { chatId: chat.id, taskId, onlyWatches: true })
      if (!isTerminal(task.state))
        return note(color.dim(`It goes on. \`tenuto attach ${shortId(chat.id)}\` comes back.`))
    } else if (!isOver) {
      await sleep(POLL_MS)
    } else if (!(await answerCutOff(api, invocation, reply))) {
      const task = await conclude(api, invocation, standing, () => '')
      return invocation.json ? undefined : suggestNext(api, chat, task.id)
    }
  }
}

/** Waits until a chat has no turn, review or round of fixes left, and prints the last reply. It answers nothing and stops nothing. */
export async function wait(
  invocation: Invocation,
  typed: string | undefined,
  options: { timeout?: number },
): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await latestOrNamedChat(api, invocation, typed)
  const deadline = performance.now() + (options.timeout ?? Infinity) * 1000
  let wasAsking = false
  for (;;) {
    const status = await unlessAway(api.getChat({ id }).then((chat) => chat.status))
    const isBusy = status === null || status === 'working' || status === 'needs_you'
    const standing = isBusy ? null : await unlessAway(standingOf(api, id))
    if (standing?.isOver) {
      await conclude(api, invocation, standing, ({ output }) => printable(output))
      if (standing.reply && !invocation.json) note(endingLines(standing.reply))
      return
    }
    if (status === 'needs_you' && !wasAsking)
      note(color.yellow(`It waits for an answer. Give it in the web app, or in \`tenuto attach ${shortId(id)}\`.`))
    wasAsking = status === 'needs_you'
    if (performance.now() >= deadline) {
      process.exitCode = STILL_RUNNING
      note(`It has not ended after ${options.timeout} s, and goes on.`)
      return report(invocation, { chat_id: id, state: 'running' }, () => '')
    }
    await sleep(POLL_MS)
  }
}

async function standingOf(api: Api, chatId: string): Promise<Standing> {
  const { items: messages } = await latestMessages(api, chatId)
  const open = messages.find(({ state }) => state === 'running') ?? messages.find(isOpen)
  const reply = lastReply(messages.filter(({ task_id }) => task_id !== null))
  if (open || !reply?.task_id) return { messages, open, reply, isOver: !open }
  const [review] = (await api.listTaskReviews({ id: reply.task_id })).items
  const mayFix = reply.state === 'completed' && (await api.getChat({ id: chatId })).fix_rounds > 0
  const checks = mayFix ? await api.getChecks({ id: chatId }) : undefined
  const isChoosing = reply.error?.code === 'usage_limit' && !(await api.getAfterLimit({ id: reply.task_id })).settled
  // A review, a check or a limit that was seen to since the messages were read may have queued a turn.
  const [latest] = (await api.listMessages({ id: chatId, limit: 1 })).items
  const isOver =
    !isChoosing && review?.outcome !== null && checks?.settled !== false && latest?.id === messages.at(-1)?.id
  return { messages, open, reply, review, checks: checks?.status === 'none' ? undefined : checks, isOver }
}

/** The result and the exit status are those that `tenuto run` would have given. */
async function conclude(
  api: Api,
  invocation: Invocation,
  { reply, review, checks }: Standing,
  text: (task: Task) => string,
): Promise<Task> {
  if (!reply?.task_id) throw new TenutoError('not_found', 'This chat has had no turn. Start one with `tenuto run`.')
  const task = await api.getTask({ id: reply.task_id })
  report(invocation, { ...resultOf(task), ...(review && { review }), ...(checks && { checks }) }, () => text(task))
  if (review && !invocation.json) note(describeReview(printableData(review)))
  if (checks && !invocation.json) note(describeChecks(printableData(checks)))
  if ((review && review.outcome !== 'approved') || (checks && checks.status !== 'passed')) process.exitCode = 1
  return task
}

/** A wait outlasts a restart. */
function unlessAway<Result>(call: Promise<Result>): Promise<Result | null> {
  return call.catch(nullOn('daemon_unreachable', 'shutting_down'))
}
