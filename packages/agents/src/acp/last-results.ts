import { escapeClosingTags, type ToolCall } from '@tenuto/contracts'
import { cleanText } from '../clean-output.ts'
import INTRODUCTION from './last-results.md?raw'

const MOST_CALLS = 8
const LONGEST_OUTPUT = 4000

/**
 * The tool calls that ended since the agent last spoke. An agent reports a call's end before it records
 * it, so after a stop at that moment codex tells its model that the call was aborted, and gemini leaves it out.
 */
export class LastResults {
  #entries: string[] = []

  clear(): void {
    this.#entries = []
  }

  add({ title = 'A tool call', status, output = '' }: Partial<ToolCall>): void {
    const entry = `${cleanText(title, 500)} (${status})\n${cleanText(output, LONGEST_OUTPUT)}`.trimEnd()
    this.#entries = [...this.#entries, escapeClosingTags(entry, 'tool-results')].slice(-MOST_CALLS)
  }

  /** For the session's next prompt. */
  get note(): string | null {
    if (this.#entries.length === 0) return null
    return `${INTRODUCTION.trim()}\n\n<tool-results>\n${this.#entries.join('\n\n')}\n</tool-results>`
  }
}
