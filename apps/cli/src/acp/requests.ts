import path from 'node:path'
import type * as acp from '@agentclientprotocol/sdk'
import { fenced, hasCode, type Message, messageOf, type Question } from '@tenuto/contracts'
import { warn } from '../terminal/output.ts'
import { type Answer, type Request, refusalOf } from '../turns/requests.ts'
import { diffContent, textContent, toolCallId } from './reply-relay.ts'
import type { Thread } from './thread.ts'

const SKIP = 'skip'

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
    await thread.api.answerPermission({ id: request.request_id, ...given }).catch((error) => {
      if (!hasCode(error, 'already_answered')) throw error
    })
  }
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
  const toolCall = {
    toolCallId: toolCallId(reply, (known && request.tool_call_id) || request.request_id),
    title,
    kind,
    rawInput: input,
    locations: paths.map((file) => ({ path: path.resolve(root, file) })),
    content: [...(command ? [textContent(fenced(command))] : []), ...diffs.map((diff) => diffContent(diff, root))],
  }
  const options = request.options.map(({ id, kind, name }) => ({ optionId: id, kind, name }))
  const option_id = await (known ? choose : chooseAlone)(thread, toolCall, options, settled)
  return option_id === null ? null : { option_id }
}

async function askQuestions(thread: Thread, request: Request, settled: AbortSignal): Promise<Answer | null> {
  const answers: string[][] = []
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
  const one = { type: 'string' as const, ...(labels.length > 0 && { enum: labels }) }
  const answer = asked.multiple && labels.length > 0 ? { type: 'array', items: one } : one
  const form: acp.CreateElicitationRequest = {
    sessionId: thread.chatId,
    mode: 'form',
    message: asked.question,
    requestedSchema: { type: 'object', properties: { answer }, required: ['answer'] },
  }
  const response = await thread.editor.request('elicitation/create', form, { cancellationSignal })
  const { content } = response as { content?: { answer?: string | string[] } | null }
  return response.action === 'accept' && content?.answer !== undefined ? [content.answer].flat().map(String) : null
}

async function askWithButtons(
  thread: Thread,
  id: string,
  asked: Question,
  settled: AbortSignal,
): Promise<string[] | null> {
  const options: acp.PermissionOption[] = [
    ...asked.choices.map(({ label }, at) => ({ optionId: String(at), name: label, kind: 'allow_once' as const })),
    { optionId: SKIP, name: 'Skip', kind: 'reject_once' },
  ]
  const chosen = await chooseAlone(thread, { toolCallId: id, title: asked.question }, options, settled)
  const choice = asked.choices[Number(chosen ?? SKIP)]
  return choice ? [choice.label] : null
}
