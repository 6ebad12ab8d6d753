import {
  ClientFrame,
  type Need,
  OWNER_ID,
  parseJson,
  type ServerFrame,
  TenutoError,
  type TerminalRequest,
} from '@tenuto/contracts'
import { type Actor, followChat, loadProject, type Runtime, storable, stranger } from '@tenuto/runtime'
import type { WebSocket } from 'ws'
import { refusalFor } from './refusals.ts'

/** A reader this far behind is cut off, and resumes from the log when it reconnects. */
export const MOST_UNSENT_BYTES = 16 * 2 ** 20
export const MOST_SUBSCRIPTIONS = 500
const PING_MS = 30_000
/** No more is read from a socket while this many of its messages wait for their turn. */
const MOST_WAITING = 100

type Subject = { chat_id: string } | { project_id: string } | { terminal_id: string }

const NEEDS: Record<ClientFrame['type'], Need> = {
  ping: 'nothing',
  subscribe: 'read chat',
  unsubscribe: 'nothing',
  terminal_attach: 'write terminal',
  terminal_input: 'write terminal',
  terminal_resize: 'write terminal',
  terminal_detach: 'nothing',
}

/** One client's WebSocket and its subscriptions. */
export class ClientSocket {
  readonly #subscriptions = new Map<string, { subject: Subject; stop(): void }>()
  #alive = true
  #turn: Promise<void> = Promise.resolve()
  #waiting = 0

  constructor(
    private readonly socket: WebSocket,
    private readonly runtime: Runtime,
    /** Null once the token has ended. */
    private readonly caller: () => Actor | null,
  ) {}

  serve(): void {
    const pings = setInterval(() => this.#ping(), PING_MS)
    const stopReviews = this.runtime.access.onChange(() => this.#review())
    this.socket.on('message', (data) => this.#inTurn(() => this.#receive(String(data))))
    this.socket.on('pong', () => {
      this.#alive = true
    })
    this.socket.on('close', () => {
      clearInterval(pings)
      stopReviews()
      for (const { stop } of this.#subscriptions.values()) stop()
    })
  }

  /** A check may need the database, and messages must keep their order. */
  #inTurn(work: () => Promise<void>): void {
    if (++this.#waiting === MOST_WAITING) this.socket.pause()
    this.#turn = this.#turn
      .then(work)
      .catch((error: unknown) => this.#refuse(error))
      .then(() => {
        if (--this.#waiting === 0 && this.socket.isPaused) this.socket.resume()
      })
  }

  /** Tells the client if it is refused. */
  async #isAllowed(need: Need, subject: Subject): Promise<boolean> {
    try {
      await this.runtime.access.check(this.caller() ?? stranger(), need, subject)
      return this.socket.readyState === this.socket.OPEN
    } catch (error) {
      this.#refuse(error, subject)
      return false
    }
  }

  /** Ends each subscription that the caller could no longer make. */
  #review(): void {
    for (const { subject } of this.#subscriptions.values()) {
      const need = needOf('terminal_id' in subject ? 'terminal_attach' : 'subscribe', subject)
      void this.#isAllowed(need, subject).then((isAllowed) => isAllowed || this.#change(subject, null))
    }
  }

  #ping(): void {
    if (this.#alive) this.socket.ping()
    else this.socket.terminate()
    this.#alive = false
  }

  async #receive(text: string): Promise<void> {
    this.#alive = true
    const given = ClientFrame.safeParse(parseJson(text)).data
    // A NUL is a key like any other.
    const frame = given?.type === 'terminal_input' ? given : storable(given)
    if (!frame) {
      const message =
        'Send JSON such as {"type": "subscribe", "chat_id": "…", "after_seq": 0}, or the same with "project_id".'
      this.#refuse(new TenutoError('invalid_request', message))
    } else if (frame.type === 'ping') {
      void this.#send([{ type: 'pong' }])
    } else if (!(await this.#isAllowed(needOf(frame.type, subjectOf(frame)), subjectOf(frame)))) {
      return
    } else if ('terminal_id' in frame) {
      this.#toTerminal(frame)
    } else if ('chat_id' in frame) {
      const follow = (): (() => void) => this.#followChat(frame.chat_id, frame.after_seq)
      this.#change({ chat_id: frame.chat_id }, frame.type === 'subscribe' ? follow : null)
    } else {
      const follow = (): (() => void) => this.#followProject(frame.project_id)
      this.#change({ project_id: frame.project_id }, frame.type === 'subscribe' ? follow : null)
    }
  }

  #toTerminal(frame: TerminalRequest): void {
    const subject = { terminal_id: frame.terminal_id }
    try {
      if (frame.type === 'terminal_detach') return void this.#change(subject, null)
      const terminal = this.runtime.features.terminals.get(frame.terminal_id)
      if (frame.type === 'terminal_input') terminal.tell({ type: 'input', data: frame.data })
      else if (frame.type === 'terminal_resize') terminal.tell({ type: 'resize', cols: frame.cols, rows: frame.rows })
      else this.#change(subject, () => terminal.attach((output) => this.#send([output])))
    } catch (error) {
      this.#refuse(error, subject)
    }
  }

  /** Subscribing again replaces the earlier subscription. */
  #change(subject: Subject, follow: (() => () => void) | null): void {
    const key = JSON.stringify(subject)
    this.#subscriptions.get(key)?.stop()
    this.#subscriptions.delete(key)
    if (!follow) return
    if (this.#subscriptions.size < MOST_SUBSCRIPTIONS) this.#subscriptions.set(key, { subject, stop: follow() })
    else
      this.#refuse(
        new TenutoError('too_large', `A socket can hold ${MOST_SUBSCRIPTIONS} subscriptions. Unsubscribe from some.`),
        subject,
      )
  }

  #followChat(chat_id: string, afterSeq: number): () => void {
    return followChat(this.runtime.sql, this.runtime.log, chat_id, afterSeq, {
      started: () => void this.#send([{ type: 'subscribed', chat_id }]),
      send: (frames) => this.#send(frames),
      resync: (last_seq) => void this.#send([{ type: 'resync', chat_id, last_seq }]),
      failed: (error) => this.#refuse(error, { chat_id }),
    })
  }

  #followProject(project_id: string): () => void {
    const { sql, projectFrames } = this.runtime
    const stop = projectFrames.subscribe(project_id, (event) => {
      if (event.type === 'notification' && (event.user_id ?? OWNER_ID) !== this.caller()?.id) return
      void this.#send([{ ...event, project_id }])
    })
    loadProject(sql, project_id).then(
      () => this.#send([{ type: 'subscribed', project_id }]),
      (error: unknown) => {
        stop()
        this.#refuse(error, { project_id })
      },
    )
    return stop
  }

  #refuse(error: unknown, subject?: Subject): void {
    void this.#send([{ type: 'error', ...refusalFor(error, this.runtime.logger).toJSON(), ...subject }])
  }

  /** Resolves when the frames have left, or the socket has closed. */
  #send(frames: ServerFrame[]): Promise<void> {
    if (this.socket.bufferedAmount > MOST_UNSENT_BYTES) this.socket.terminate()
    return new Promise((resolve) => {
      for (const frame of frames) {
        this.socket.send(JSON.stringify(frame), frame === frames.at(-1) ? () => resolve() : undefined)
      }
    })
  }
}

function needOf(type: ClientFrame['type'], subject: Subject): Need {
  return type === 'subscribe' && 'project_id' in subject ? 'read project' : NEEDS[type]
}

function subjectOf(frame: Subject): Subject {
  if ('terminal_id' in frame) return { terminal_id: frame.terminal_id }
  return 'chat_id' in frame ? { chat_id: frame.chat_id } : { project_id: frame.project_id }
}
