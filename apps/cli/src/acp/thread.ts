import type * as acp from '@agentclientprotocol/sdk'
import { type Api, Live } from '@tenuto/client'
import { messageOf, type Project } from '@tenuto/contracts'
import { WebSocket } from 'ws'
import type { Connection } from '../connection/connect.ts'
import { warn } from '../terminal/output.ts'
import { TypedAnswers } from './typed-answers.ts'

interface Place {
  chatId: string
  folder: string | null
  project: Project
  takesForms: boolean
}

/** One chat between the daemon and the editor: the way to each of them. */
export class Thread {
  readonly api: Api
  readonly chatId: string
  readonly folder: string | null
  readonly project: Project
  readonly takesForms: boolean
  readonly typedAnswers = new TypedAnswers((error) => this.remark(literal(messageOf(error))))
  readonly #left = new AbortController()
  /** An editor joins neighbouring chunks of text, so a remark after one needs a break before it. */
  #inText = false

  constructor(
    readonly connection: Connection,
    readonly editor: acp.AgentContext,
    place: Place,
  ) {
    this.api = connection.api
    this.chatId = place.chatId
    this.folder = place.folder
    this.project = place.project
    this.takesForms = place.takesForms
  }

  /** Aborts when the editor no longer shows this thread. */
  get left(): AbortSignal {
    return this.#left.signal
  }

  leave(): void {
    this.#left.abort()
  }

  /** Updates go out in order, and ahead of any later answer. */
  send(update: acp.SessionUpdate): void {
    if (this.left.aborted) return
    if (update.sessionUpdate === 'agent_message_chunk') this.#inText = true
    else if (/^(user_message_chunk|tool_call)$/.test(update.sessionUpdate)) this.#inText = false
    this.inBackground(this.editor.notify('session/update', { sessionId: this.chatId, update }))
  }

  /** Tenuto's own words, as a paragraph of Markdown. */
  remark(markdown: string): void {
    const text = `${this.#inText ? '\n\n' : ''}${markdown}\n\n`
    this.send({ sessionUpdate: 'agent_message_chunk', content: { type: 'text', text } })
    this.#inText = false
  }

  /** For work that no request waits for. Its failure goes to the editor's log. */
  inBackground(work: Promise<unknown>): void {
    work.catch((error) => this.left.aborted || warn(messageOf(error)))
  }
}

/** Text such as a path, which Markdown must show as it is. */
export function literal(text: string): string {
  return text.replace(/[\\`*_[\]<>&~|]/g, '\\$&')
}

/**
 * Tells of each message that is sent to the chat after `afterSeq`, until the editor leaves. It only listens, so an idle
 * thread does not bring back a daemon that the user stopped.
 */
export function watchArrivals(thread: Thread, afterSeq: number, onArrival: (taskId: string) => void): void {
  const { api, connection, chatId: id, left } = thread
  if (left.aborted) return
  const live = new Live({
    endpoint: connection.endpoint,
    openSocket: (url, protocols) => new WebSocket(url, protocols),
  })
  left.addEventListener('abort', () => live.close())
  const watch = (seq: number): unknown =>
    live.watchChat(id, seq, {
      onFrame: ({ type, task_id }) => type === 'user_message' && task_id && onArrival(task_id),
      onResync: () => thread.inBackground(api.listMessages({ id, limit: 1 }).then(({ last_seq }) => watch(last_seq))),
    })
  watch(afterSeq)
}
