import { checksWarning, firstWord, hasCode, type Selection, selectFiles, TenutoError } from '@tenuto/contracts'
import { askOfQuestion } from '../outgoing/asks.ts'
import { describeChanges, describeChecks } from '../outgoing/changes.ts'
import { readButton, takesSeveral } from '../outgoing/messages.ts'
import { type Ask, closeAsks, type Item, type OutboxRow } from '../store/outbox.ts'
import type { Exchange } from './exchange.ts'
import { sendTyped } from './typed.ts'

const NUMBERS = /^\s*\d{1,4}(?:[\s,]+\d{1,4})*\.?\s*$/
/** Approve, Apply and Go on are each the first choice. */
const FIRST = 0

type OpenAsk = OutboxRow & { ask: Ask }
type AskOf<Type extends Ask['type']> = Extract<Ask, { type: Type }>

/** The places of the choices that were picked, and any words of the person's own. */
interface Answer {
  picked: number[]
  words: string
}

/** A press counts only in the direct message or the group that has the button. */
export async function answerByButton(exchange: Exchange, value: string): Promise<void> {
  const button = readButton(value)
  const row = await findAsk(exchange, button?.rowId)
  if (!button || !row) throw alreadyAnswered()
  await answer(exchange, row, { picked: [button.number - 1], words: '' })
}

/** False if the text is no answer. A bare number or plain words count only for an ask that no reply has followed. */
export async function answerByText(exchange: Exchange, text: string): Promise<boolean> {
  const { shownAsk } = exchange.received.message
  const row = shownAsk?.isLatest && text.trim() ? await findAsk(exchange, shownAsk.id, { evenClosed: true }) : null
  if (!row) return false
  const isNumber = NUMBERS.test(text)
  if (!row.ask && isNumber) throw alreadyAnswered()
  if (!row.ask || !(isNumber || row.ask.type === 'question')) return false
  await answer(exchange, row, readAnswer(row.ask, text))
  return true
}

/** For `/answer`. Its files wait for the next message. */
export async function answerLatest(exchange: Exchange, text: string): Promise<void> {
  const row = await findAsk(exchange, exchange.received.message.shownAsk?.id)
  if (!row) throw new TenutoError('not_found', 'Nothing here waits for an answer.')
  await answer(exchange, row, readAnswer(row.ask, text))
  if (exchange.received.message.files?.length) await sendTyped(exchange, '')
}

/** What is applied is what this shows: a later change makes the answer fail. */
export async function askToApply(exchange: Exchange, typed: string): Promise<void> {
  const { router, access } = exchange.deps
  const id = await exchange.requireChat()
  await access.check(exchange.actor, 'write chat', { id })
  const changes = await router.call('getChanges', { id }, exchange.actor)
  const { selection, files } = selectFiles(changes, typed)
  const checks = await router.call('getChecks', { id }, exchange.actor)
  const lines = [
    describeChanges(files),
    checksWarning(checks) ?? describeChecks(checks),
    ...changes.warnings.map(({ message }) => message),
  ]
  const text = [...lines, 'Apply this to the checkout?'].filter(Boolean).join('\n')
  await exchange.show(applyItem(exchange, id, text, { selection, confirmBranch: false }))
}

function applyItem(
  exchange: Exchange,
  chatId: string,
  text: string,
  how: { selection: Selection; confirmBranch: boolean },
): Item {
  const choices = [{ label: how.confirmBranch ? 'Apply anyway' : 'Apply' }, { label: 'Cancel' }]
  return { key: exchange.nextKey(), text, ask: { type: 'apply', subject: chatId, choices, ...how } }
}

async function findAsk(
  { deps: { sql }, conversation }: Exchange,
  id = 0,
  { evenClosed = false } = {},
): Promise<OpenAsk | null> {
  const [row = null] = await sql<OpenAsk[]>`
    select * from channel_outbox where id = ${id} and (ask is not null or ${evenClosed}::boolean) and conversation_id in (
      select id from channel_conversations where channel_id = ${conversation.channel_id} and place = ${conversation.place})`
  return row
}

/** A number that names no choice of a question is the person's own answer, as to "Which port?". */
function readAnswer(ask: Ask, text: string): Answer {
  const numbers = (text: string): number[] => [...new Set(text.match(/\d+/g))].map((number) => Number(number) - 1)
  if (ask.type !== 'question') {
    const [first, words] = firstWord(text.trim())
    return NUMBERS.test(text)
      ? { picked: numbers(text), words: '' }
      : { picked: NUMBERS.test(first) ? numbers(first) : [], words }
  }
  const hasChoices = Boolean(ask.questions[ask.answers.length]?.choices.length)
  const arePicks = hasChoices && NUMBERS.test(text) && numbers(text).every((at) => ask.choices[at])
  return arePicks ? { picked: numbers(text), words: '' } : { picked: [], words: text.trim() }
}

async function answer(exchange: Exchange, row: OpenAsk, given: Answer): Promise<void> {
  const { sql, outbox, access } = exchange.deps
  const { ask, project_id } = row
  const { picked, words } = given
  const isValid = picked.every((at) => ask.choices[at]) && (picked.length <= 1 || takesSeveral(ask))
  if (!isValid || (picked.length === 0 && ask.type !== 'question'))
    throw new TenutoError('invalid_request', `Answer with one number from 1 to ${ask.choices.length}.`)
  if (!access.sees(exchange.actor, project_id ?? ''))
    throw new TenutoError('forbidden', 'Only a member of the project can answer this.')
  await access.check(exchange.actor, 'write project', { id: project_id })

  const close = (outcome: string, next: Item[] = []): Promise<void> =>
    outbox.add({ conversationId: row.conversation_id, projectId: project_id, chatId: row.chat_id }, next, [
      closeAsks(sql, sql`id = ${row.id}`, outcome),
    ])
  const next = await carryOut(exchange, ask, given).catch(async (error: unknown) => {
    if (hasCode(error, 'already_answered', 'stale_revision', 'no_changes')) await close('It waits no longer.')
    throw error
  })
  const chosen = picked.map((at) => ask.choices[at]?.label).join(', ') || words
  const outcome = `${chosen} (${exchange.actor.name})`
  // Where the ask cannot be edited, nothing else shows that the answer was taken.
  if (!exchange.received.bot.canEdit) await exchange.say(`→ ${outcome}`)
  await close(outcome, next)
}

/** Gives what to ask next. */
async function carryOut(exchange: Exchange, ask: Ask, given: Answer): Promise<Item[]> {
  const { actor, deps } = exchange
  const [choice = FIRST] = given.picked
  switch (ask.type) {
    case 'request':
      await deps.router.call('answerPermission', { id: ask.subject, option_id: ask.optionIds[choice] ?? '' }, actor)
      return []
    case 'question':
      return answerQuestion(exchange, ask, given)
    case 'step': {
      const { runId: id, stepId: step_id, round } = ask
      await deps.router.call(
        'answerStep',
        { id, step_id, round, approved: choice === FIRST, text: given.words || undefined },
        actor,
      )
      return []
    }
    case 'apply':
      return choice === FIRST ? apply(exchange, ask) : []
    case 'input':
      if (choice === FIRST) await sendTyped(exchange, ask.text, { confirmBranch: true })
      return []
  }
}

async function answerQuestion(
  { deps, actor }: Exchange,
  ask: AskOf<'question'>,
  { picked, words }: Answer,
): Promise<Item[]> {
  const { subject: id, questions, refusalId } = ask
  if (refusalId && picked.includes(ask.choices.length - 1)) {
    await deps.router.call('answerPermission', { id, option_id: refusalId }, actor)
    return []
  }
  const answers = [...ask.answers, picked.length > 0 ? picked.map((at) => ask.choices[at]?.label ?? '') : [words]]
  if (answers.length < questions.length) return [askOfQuestion({ ...ask, answers })]
  await deps.router.call('answerPermission', { id, option_id: ask.optionId, answers }, actor)
  return []
}

/** The transcript tells of an apply, and the conversation is passed that. */
async function apply(exchange: Exchange, { subject: id, selection, confirmBranch }: AskOf<'apply'>): Promise<Item[]> {
  try {
    await exchange.deps.router.call('applyChanges', { id, ...selection, confirm_branch: confirmBranch }, exchange.actor)
    return []
  } catch (error) {
    if (!hasCode(error, 'branch_changed')) throw error
    return [applyItem(exchange, id, error.message, { selection, confirmBranch: true })]
  }
}

function alreadyAnswered(): TenutoError {
  return new TenutoError('already_answered', 'That has been answered, or waits no longer.')
}
