import {
  type ChatFrame,
  type ClientFrame,
  type ErrorBody,
  MOST_COLUMNS,
  MOST_ROWS,
  type ProjectFrame,
  type ServerFrame,
  SOCKET_PROTOCOL,
  SOCKET_TOKEN_PREFIX,
  type TerminalSize,
} from '@tenuto/contracts'
import type { Endpoint } from './http.ts'

/** What is used of a WebSocket. A browser's and that of the `ws` package both fit. */
export interface Socket {
  send(data: string): void
  close(): void
  addEventListener(type: 'open' | 'close' | 'error', listener: () => void): void
  addEventListener(type: 'message', listener: (event: { data: unknown }) => void): void
}

export type ConnectionState = 'connecting' | 'open' | 'closed'

export interface LiveOptions {
  /** Asked before each attempt, so that a daemon that came back on another port is found. */
  endpoint(): Endpoint
  openSocket(url: string, protocols: string[]): Socket
  onState?(state: ConnectionState): void
}

export interface ChatWatcher {
  onFrame(frame: ChatFrame): void
  /** The log no longer reaches this watcher's place. The watch has ended: fetch the messages and watch again. */
  onResync(): void
  onError?(error: ErrorBody): void
}

export interface ProjectWatcher {
  onFrame(frame: ProjectFrame): void
  /** Called on each (re)subscription. A project's frames are not replayed, so this is the time to fetch. */
  onSubscribed?(): void
}

export interface TerminalWatcher {
  /** The screen so far comes first, and again after each reconnection. */
  onOutput(data: string): void
  /** It has ended, or is gone. */
  onEnd(exitCode: number | null): void
}

export interface AttachedTerminal {
  /** Keys that are typed while there is no connection are dropped: they would act on a screen that nobody saw. */
  type(data: string): void
  resize(size: TerminalSize): void
  detach(): void
}

interface ChatWatch {
  chatId: string
  seq: number
  watcher: ChatWatcher
}

const RETRY_MS = [100, 250, 500, 1000, 2000]
const PING_MS = 20_000
/** As many whole characters as fit into one frame, however JSON writes them. */
const FRAME_OF_KEYS = /.{1,2000}/gsu

/** One WebSocket that reconnects by itself. Each chat watcher gets every frame after its place, in order, once. */
export class Live {
  readonly #chats = new Set<ChatWatch>()
  readonly #projects = new Set<{ projectId: string; watcher: ProjectWatcher }>()
  readonly #terminals = new Map<string, { watcher: TerminalWatcher; size: TerminalSize }>()
  #socket: Socket | null = null
  #state: ConnectionState = 'connecting'
  #failures = 0
  #heard = true
  #timer: ReturnType<typeof setTimeout> | undefined

  constructor(private readonly options: LiveOptions) {
    this.#connect()
  }

  /** Returns the function that ends the watch. */
  watchChat(chatId: string, afterSeq: number, watcher: ChatWatcher): () => void {
    const watch = { chatId, seq: afterSeq, watcher }
    this.#chats.add(watch)
    this.#subscribeChat(chatId)
    return () => {
      this.#chats.delete(watch)
      if (this.#watchesOf(chatId).length === 0) this.#send({ type: 'unsubscribe', chat_id: chatId })
    }
  }

  watchProject(projectId: string, watcher: ProjectWatcher): () => void {
    const watch = { projectId, watcher }
    this.#projects.add(watch)
    this.#send({ type: 'subscribe', project_id: projectId })
    return () => {
      this.#projects.delete(watch)
      if (this.#watchersOf(projectId).length === 0) this.#send({ type: 'unsubscribe', project_id: projectId })
    }
  }

  /** A socket has one watcher for a terminal. */
  attachTerminal(terminal_id: string, watcher: TerminalWatcher, size: TerminalSize): AttachedTerminal {
    const watch = { watcher, size }
    const resize = ({ cols, rows }: TerminalSize): void => {
      watch.size = { cols: Math.max(2, Math.min(cols, MOST_COLUMNS)), rows: Math.max(1, Math.min(rows, MOST_ROWS)) }
      this.#send({ type: 'terminal_resize', terminal_id, ...watch.size })
    }
    this.#terminals.set(terminal_id, watch)
    resize(size)
    this.#send({ type: 'terminal_attach', terminal_id })
    return {
      resize,
      type: (keys) => {
        for (const data of keys.match(FRAME_OF_KEYS) ?? []) this.#send({ type: 'terminal_input', terminal_id, data })
      },
      detach: () => {
        if (this.#terminals.get(terminal_id) !== watch) return
        this.#terminals.delete(terminal_id)
        this.#send({ type: 'terminal_detach', terminal_id })
      },
    }
  }

  close(): void {
    this.#drop()
    this.#setState('closed')
  }

  #connect(): void {
    const { url, token } = this.options.endpoint()
    const address = `${url.replace(/^http/, 'ws').replace(/\/+$/, '')}/api/ws`
    const socket = this.options.openSocket(address, [SOCKET_PROTOCOL, SOCKET_TOKEN_PREFIX + token])
    const whileCurrent = (act: () => void): void => {
      if (this.#socket === socket) act()
    }
    this.#socket = socket
    socket.addEventListener('open', () => whileCurrent(() => this.#opened()))
    socket.addEventListener('message', ({ data }) => whileCurrent(() => this.#receive(JSON.parse(String(data)))))
    socket.addEventListener('close', () => whileCurrent(() => this.#reconnect()))
    socket.addEventListener('error', () => whileCurrent(() => this.#reconnect()))
  }

  #opened(): void {
    this.#failures = 0
    this.#heard = true
    this.#setState('open')
    for (const chatId of new Set([...this.#chats].map((watch) => watch.chatId))) this.#subscribeChat(chatId)
    for (const { projectId } of this.#projects) this.#send({ type: 'subscribe', project_id: projectId })
    for (const [terminal_id, { size }] of this.#terminals) {
      this.#send({ type: 'terminal_resize', terminal_id, ...size })
      this.#send({ type: 'terminal_attach', terminal_id })
    }
    this.#keepAlive()
  }

  /** A connection that died in silence, as after a laptop's sleep, never fires `close`. */
  #keepAlive(): void {
    this.#timer = setTimeout(() => {
      if (!this.#heard) return this.#reconnect()
      this.#heard = false
      this.#send({ type: 'ping' })
      this.#keepAlive()
    }, PING_MS)
  }

  #reconnect(): void {
    this.#drop()
    this.#timer = setTimeout(() => this.#connect(), RETRY_MS[this.#failures++] ?? RETRY_MS.at(-1))
    this.#setState('connecting')
  }

  #drop(): void {
    const socket = this.#socket
    this.#socket = null
    clearTimeout(this.#timer)
    socket?.close()
  }

  #receive(frame: ServerFrame): void {
    this.#heard = true
    if ('seq' in frame) {
      for (const watch of this.#watchesOf(frame.chat_id)) this.#deliver(watch, frame)
    } else if (frame.type === 'resync') {
      const ended = this.#watchesOf(frame.chat_id)
      for (const watch of ended) this.#chats.delete(watch)
      for (const watch of ended) watch.watcher.onResync()
    } else if (frame.type === 'terminal_output') {
      this.#terminals.get(frame.terminal_id)?.watcher.onOutput(frame.data)
    } else if (frame.type === 'terminal_exit') {
      this.#terminals.get(frame.terminal_id)?.watcher.onEnd(frame.exit_code)
    } else if (frame.type === 'error') {
      this.#terminals.get(frame.terminal_id ?? '')?.watcher.onEnd(null)
      for (const watch of this.#watchesOf(frame.chat_id)) watch.watcher.onError?.(frame)
    } else if (frame.type === 'subscribed') {
      for (const watcher of this.#watchersOf(frame.project_id)) watcher.onSubscribed?.()
    } else if (frame.type !== 'pong') {
      for (const watcher of this.#watchersOf(frame.project_id)) watcher.onFrame(frame)
    }
  }

  /** Watchers of one chat share a subscription from the earliest place, so each takes only its own next frame. */
  #deliver(watch: ChatWatch, frame: ChatFrame): void {
    if (frame.seq !== watch.seq + 1 || !this.#chats.has(watch)) return
    watch.seq = frame.seq
    watch.watcher.onFrame(frame)
  }

  #subscribeChat(chatId: string): void {
    const earliest = Math.min(...this.#watchesOf(chatId).map((watch) => watch.seq))
    this.#send({ type: 'subscribe', chat_id: chatId, after_seq: earliest })
  }

  #watchesOf(chatId: string | undefined): ChatWatch[] {
    return [...this.#chats].filter((watch) => watch.chatId === chatId)
  }

  #watchersOf(projectId: string | undefined): ProjectWatcher[] {
    return [...this.#projects].filter((watch) => watch.projectId === projectId).map((watch) => watch.watcher)
  }

  #send(frame: ClientFrame): void {
    if (this.#state === 'open') this.#socket?.send(JSON.stringify(frame))
  }

  #setState(state: ConnectionState): void {
    if (state === this.#state) return
    this.#state = state
    this.options.onState?.(state)
  }
}
