import type { ChannelConfig, Platform } from '@tenuto/contracts'

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json | undefined }

/** A direct message, a group, or a thread in either. Each is a conversation of its own. */
export interface Place {
  id: string
  thread?: string
  /** Others than the sender can read it. */
  isGroup: boolean
  title?: string
}

export interface IncomingFile {
  name: string
  mediaType: string
  /** In bytes, where the platform says. */
  size?: number
  /** What `download` needs. It is stored, so it must not hold the bot's token. */
  ref: Json
}

/** A person's message, or the press of a button. What bots write, this one included, is left out. */
export interface Incoming {
  /** The same each time that the platform delivers it, and for nothing else that this channel gets. */
  key: string
  place: Place
  /** `id` is one that the platform vouches for, and that nobody else can take. */
  sender: { id: string; name: string }
  /** As it was typed: with the platform's escapes undone, and without the mention of the bot. Empty for a press. */
  text: string
  /** Always in a direct message and for a press. In a group: it names the bot, or replies to it. */
  isAddressed: boolean
  /** Somebody else's words that it forwards or replies to. They are passed on as data. */
  quoted?: string
  files?: IncomingFile[]
  /** It waited for the bot for so long that it must not run. Its writer is told. */
  isLate?: boolean
  /** The `value` of the button. */
  pressed?: string
  /** What a reply needs, such as this message's id or its context token. */
  context?: Json
}

export interface Destination extends Place {
  /** Of the latest message here that had a `context`. `uses` counts the messages and files sent with it so far. */
  reply?: { context: Json; receivedAt: number; uses: number }
}

export interface Button {
  /** At most 30 characters. */
  label: string
  /** At most 40 characters of ASCII. */
  value: string
}

export interface Outgoing {
  /** It is within `limits.text` and not blank. It must show as it is: no markup, no mention and no link preview. */
  text: string
  /** At most `limits.buttons`. An edit without them takes them away. */
  buttons?: Button[]
  /** At most 25 letters and digits, and the same when a send is tried again: for a platform that drops repeats. */
  nonce: string
  /** An earlier send with this nonce may have arrived. Told only to an adapter that can edit. */
  isRepeat?: boolean
}

export interface OutgoingFile {
  name: string
  mediaType: string
  /** At most `limits.fileBytes`. */
  data: Uint8Array
  nonce: string
}

export interface Limits {
  /** The longest message, as `measure` counts. */
  text: number
  /** In the platform's own unit, and after any escapes. The whole must measure no more than the sum of its parts. */
  measure(text: string): number
  /** A message cannot hold a line break. */
  oneLine?: boolean
  /** How many a message can have. With more choices than this, they are numbered. */
  buttons: number
  /** The largest file that can be sent. */
  fileBytes: number
  /**
   * A conversation is sent `burst` messages or edits at once, and then one every `directMs` or `groupMs`. Across all
   * conversations, two are `overallMs` apart.
   */
  pace: { burst: number; directMs: number; groupMs: number; overallMs: number }
}

/** What a running adapter tells and asks of the core. */
export interface Link {
  /** Ends the run. */
  signal: AbortSignal
  /**
   * Resolves once the message is stored. Only then may it be confirmed to the platform, by an ack or by a cursor. If it
   * rejects, leave the message unconfirmed. Messages run in the order of these calls, and a repeated key runs once.
   */
  receive(incoming: Incoming): Promise<void>
  /** Messages now come in, and can be sent. */
  connected(bot: { name: string }): void
  /** Somebody must scan this address as a QR code. Call it again with each new one. */
  needsSignIn(address: string): void
}

/** One platform. Its methods throw a `ChannelError`; any other error counts as `unavailable`. */
export interface Adapter {
  readonly limits: Limits
  /**
   * Connects, and takes messages until the signal aborts; it then closes all that it opened, and resolves. If the
   * connection is lost it may mend that itself, or throw: after a pause, the core runs a new adapter.
   */
  run(link: Link): Promise<void>
  /** Gives the message's id, for `edit`. Neither this nor its SDK waits out a rate limit or tries again. */
  send(to: Destination, message: Outgoing): Promise<string>
  /** With it, replies stream. An edit that changes nothing succeeds. */
  edit?(to: Destination, id: string, message: Outgoing): Promise<void>
  sendFile?(to: Destination, file: OutgoingFile): Promise<void>
  /** It reads no more than `maxBytes`, and refuses a file that has more. */
  download?(file: IncomingFile, maxBytes: number): Promise<Uint8Array>
}

/** What an adapter is made from. */
export interface Setup<Name extends Platform = Platform> {
  config: Extract<ChannelConfig, { platform: Name }>
  /** The value of a variable that the settings name. It is there, or else no adapter is made. */
  secret(variable: string): string
  /** For a secret that the adapter gets by itself, such as an access token: it is kept out of logs and errors. */
  conceal(secret: string): void
  /** Kept across restarts: a cursor, a session to resume. It is null at first. */
  state: { read(): Json; write(value: Json): Promise<void> }
  /** The same for a credential. It is in no database and no backup. */
  signIn: Setup['state']
}
