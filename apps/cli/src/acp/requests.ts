import path from 'node:path'
import type * as acp from '@agentclientprotocol/sdk'
import { cutOffRequests, fenced, type Message, messageOf, nullOn, planIn, type Question } from '@tenuto/contracts'
import { warn } from '../terminal/output.ts'
import { type Answer, type Request, refusalOf } from '../turns/requests.ts'
import { diffContent, textContent, toolCallId } from './reply-relay.ts'
import { literal, type Thread } from './thread.ts'

const SKIP = 'skip'
const DONE = 'done'
const OWN_WORDS = 'own-words'

/** Puts a turn's requests to the editor, and withdraws those that are answered elsewhere, as in the browser. */
export class Requests {
  readonly #asked = new Map<string, AbortController>()

  constructor(private readonly thread: Thread) {}

  update(reply: Message): void {
    for (const part of reply.parts) {
      if (part.type !== 'permission') continue
      if (part.resolution) this.#asked.get(part.request_id)?.abort()
      else if (!this.#asked.has(part.request_id)) this.thread.inBackground(this.#pass(reply, part))
    }
  }

  withdraw(): void {
    for (const settled of this.#asked.values()) settled.abort()
  }

  async #pass(reply: Message, request: Request): Promise<void> {
    const thread = this.thread
    const settled = new AbortController()
    this.#asked.set(request.request_id, settled)
    const { signal } = settled
    const asking = request.questions
      ? askQuestions(thread, request, signal)
      : askPermission(thread, reply, request, signal)
    const answer = await asking.catch((error) => {
      if (!signal.aborted) warn(`The editor could not ask: ${messageOf(error)}`)
      return undefined
    })
    // An editor that failed or hung up has decided nothing: the request stays open for the browser.
    const given = answer === null ? refusalOf(request) : answer
    if (!given || signal.aborted || thread.left.aborted) return
    await thread.api.answerPermission({ id: request.request_id, ...given }).catch(nullOn('already_answered'))
  }
}

/** Asks again what a turn was asking when a restart cut it off. The turn that goes on arrives like any other client's. */
export async function askCutOff(thread: Thread, reply: Message, cancelled: AbortSignal): Promise<void> {
  const [request] = cutOffRequests(reply)
  if (!request) return
  thread.remark('The last turn was cut off while it waited for you. Answer, and it goes on from there.')
  const asking = request.questions
    ? askQuestions(thread, request, cancelled)
    : askPermission(thread, { ...reply, parts: [] }, request, cancelled)
  const answer = await asking.catch((error) => (cancelled.aborted ? null : Promise.reject(error)))
  if (answer && !cancelled.aborted) await thread.api.answerAndContinue({ id: request.request_id, ...answer })
}

/** The id of the chosen option, or null if the user chose none. */
export async function choose(
  thread: Thread,
  toolCall: acp.ToolCallUpdate,
  options: acp.PermissionOption[],
  cancellationSignal?: AbortSignal,
): Promise<string | null> {
  const request: acp.RequestPermissionRequest = { sessionId: thread.chatId, toolCall, options }
  const { outcome } = await thread.editor.request('session/request_permission', request, { cancellationSignal })
  const chosen = outcome.outcome === 'selected' ? outcome.optionId : null
  return options.some(({ optionId }) => optionId === chosen) ? chosen : null
}

/** A choice that belongs to no tool call gets one of its own, which must be ended. */
export async function chooseAlone(
  thread: Thread,
  toolCall: acp.ToolCall,
  options: acp.PermissionOption[],
  settled?: AbortSignal,
): Promise<string | null> {
  thread.send({ sessionUpdate: 'tool_call', ...toolCall, status: 'pending' })
  try {
    return await choose(thread, toolCall, options, settled)
  } finally {
    thread.send({ sessionUpdate: 'tool_call_update', toolCallId: toolCall.toolCallId, status: 'completed' })
  }
}

async function askPermission(
  thread: Thread,
  reply: Message,
  request: Request,
  settled: AbortSignal,
): Promise<Answer | null> {
  const { title, kind, input, command, paths = [], diffs = [] } = request
  const root = thread.project.path
  const known = reply.parts.some((part) => part.type === 'tool' && part.tool_call_id === request.tool_call_id)
  const shown = planIn(request) ?? (command && fenced(command))
  const toolCall = {
    toolCallId: toolCallId(reply, (known && request.tool_call_id) || request.request_id),
    title,
    kind,
    rawInput: input,
    locations: paths.map((file) => ({ path: path.resolve(root, file) })),
    content: [...(shown ? [textContent(shown)] : []), ...diffs.map((diff) => diffContent(diff, root))],
  }
  const options = request.options.map(({ id, kind, name }) => ({ optionId: id, kind, name }))
  const option_id = await (known ? choose : chooseAlone)(thread, toolCall, options, settled)
  return option_id === null ? null : { option_id }
}

async function askQuestions(thread: Thread, request: Request, settled: AbortSignal): Promise<Answer | null> {
  const answers: string[][] = []
  if (!request.questions?.some(({ question }) => question === request.title)) thread.remark(literal(request.title))
  for (const [at, question] of (request.questions ?? []).entries()) {
    const answer = await (thread.takesForms
      ? askInForm(thread, question, settled)
      : askWithButtons(thread, `${request.request_id}:${at}`, question, settled))
    if (!answer) return null
    answers.push(answer)
  }
  const option = request.options.find(({ kind }) => kind.startsWith('allow'))
  return option ? { option_id: option.id, answers } : null
}

async function askInForm(thread: Thread, asked: Question, cancellationSignal: AbortSignal): Promise<string[] | null> {
  const labels = asked.choices.map(({ label }) => label)
  const one = { type: 'string', enum: labels }
  const description = describeChoices(asked) || undefined
  const choice = { ...(asked.multiple ? { type: 'array', items: one } : one), title: asked.header, description }
  const own = { type: 'string', title: 'Your own answer' }
  const form: acp.CreateElicitationRequest = {
    sessionId: thread.chatId,
    mode: 'form',
    message: asked.question,
    requestedSchema: { type: 'object', properties: labels.length > 0 ? { answer: choice, own } : { answer: own } },
  }
  const response = await thread.editor.request('elicitation/create', form, { cancellationSignal })
  const { content } = response as { content?: { answer?: string | string[]; own?: string } | null }
  const given = [content?.answer ?? [], content?.own ?? []].flat().map(String).filter(Boolean)
  return response.action === 'accept' && given.length > 0 ? given : null
}

/** A button gives one choice, so a question that takes several is asked until the user is done. */
async function askWithButtons(
  thread: Thread,
  id: string,
  asked: Question,
  settled: AbortSignal,
): Promise<string[] | null> {
  const described = describeChoices(asked)
  const toolCall = { toolCallId: id, title: asked.question, content: described ? [textContent(described)] : [] }
  const picked: string[] = []
  let chosen = await chooseAlone(thread, toolCall, buttonsFor(asked, picked), settled)
  for (let choice = asked.choices[Number(chosen ?? SKIP)]; choice; choice = asked.choices[Number(chosen ?? SKIP)]) {
    picked.push(choice.label)
    if (!asked.multiple) return picked
    chosen = await choose(thread, toolCall, buttonsFor(asked, picked), settled)
    thread.send({ sessionUpdate: 'tool_call_update', toolCallId: id, status: 'completed' })
  }
  if (chosen !== OWN_WORDS) return chosen === DONE ? picked : null
  thread.remark('Send your answer as the next message.')
  const own = await thread.typedAnswers.next(settled)
  return own === null ? null : [...picked, own]
}

function buttonsFor({ choices }: Question, picked: string[]): acp.PermissionOption[] {
  const button = (optionId: string, name: string): acp.PermissionOption => ({ optionId, name, kind: 'allow_once' })
  return [
    ...(picked.length > 0 ? [button(DONE, `Done: ${picked.join(', ')}`)] : []),
    ...choices.flatMap(({ label }, at) => (picked.includes(label) ? [] : button(String(at), label))),
    button(OWN_WORDS, 'Type an answer…'),
    { optionId: SKIP, name: 'Skip', kind: 'reject_once' },
  ]
}

function describeChoices({ choices }: Question): string {
  const lines = choices.flatMap(({ label, description }) => (description ? `${label}: ${description}` : []))
  return lines.map((line) => `- ${literal(line)}`).join('\n')
}
