import type { TerminalSize } from '@tenuto/contracts'

// The daemon and a terminal's own process exchange these as lines of JSON.

export type ToTerminal =
  | ({ type: 'start'; env: Record<string, string> } & TerminalSize)
  | ({ type: 'resize' } & TerminalSize)
  | { type: 'input'; data: string }
  /** Asks for the screen, and for the output that follows it. */
  | { type: 'watch' }
  | { type: 'unwatch' }

export type FromTerminal =
  /** A `screen` holds all the output before it. */
  | { type: 'output' | 'screen'; data: string }
  /** Something that was typed has stopped printing, and may have changed files. */
  | { type: 'quiet' }
  | { type: 'exit'; screen: string; code: number | null }
  /** A worker's last line: what to say if no `exit` came, and why it ended the terminal, if it did. */
  | { type: 'gone'; failure: string; reason?: string }

/** Has a worker end the terminal. */
export const END_LINE = 'end'

export const SCROLLBACK_LINES = 5000
export const MAX_SCREEN_CHARACTERS = 2 ** 20
/** JSON spends six characters on a control character. */
export const LONGEST_LINE = 7 * MAX_SCREEN_CHARACTERS
/** Of the terminal's process, which holds the screen. */
export const MAX_HEAP_BYTES = 128 * 2 ** 20
