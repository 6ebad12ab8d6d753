import type { ChannelConfig } from '@tenuto/contracts'

/** People and groups go by plain names in tests. A stand-in gives them ids of its platform's form. */
export interface Where {
  from: string
  /** Without it, the direct message with `from`. */
  group?: string
  thread?: string
}

export interface TestFile {
  name: string
  mediaType: string
  data: Buffer
}

export interface Said extends Where {
  text: string
  /** The message starts by naming the bot, in the platform's way. */
  mention?: boolean
  file?: TestFile
}

/** One message of the bot's, as a person would see it now. */
export interface Shown {
  /** With escapes undone. Whatever the platform would take for markup is missing from it. */
  text: string
  /** Whom it notified. */
  mentions: string[]
  buttons: { label: string; value: string }[]
  file?: { name?: string; data: Buffer }
}

/** A platform on loopback. It refuses what the platform's documents say that it refuses. */
export interface StandIn {
  /** The table under `[channels.NAME]`. */
  settings: Partial<ChannelConfig>
  /** The variables that it names, with the secrets that the stand-in takes. */
  env: Record<string, string>
  say(message: Said): void | Promise<void>
  /** What the bot has sent there, in order. */
  shown(where: Where): Shown[]
  /** Where there is a backlog: cuts the bot's connections, and fails its requests until this is called with `false`. */
  setDown?(isDown: boolean): void | Promise<void>
  close(): void | Promise<void>
  /** Where there are buttons. `message` is one that `shown` gave. */
  press?(where: Where, message: Shown, value: string): void
  /** Where the platform delivers a message again until it is confirmed: how many are not yet. */
  unconfirmed?(): number
  /** Where the platform says so: refuses the bot's next message as too soon. */
  limitNext?(seconds: number): void
  /** Where replies need a recent message: makes all so far too old. */
  expireReplies?(): void
}

export interface Subject {
  start(): Promise<StandIn>
  /** What the platform lacks. `backlog`: it keeps messages for a bot that is away. `retryAfter`: it says how long to wait. */
  lacks?: ('groups' | 'threads' | 'edits' | 'buttons' | 'files' | 'backlog' | 'retryAfter')[]
  /** Whether its program is missing. It may skip the test by itself. */
  skip?: boolean
}
