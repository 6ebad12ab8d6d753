import { createInterface } from 'node:readline'
import type { Duplex } from 'node:stream'
import type { TerminalProcess } from '../../../features/terminals/process.ts'
import { END_LINE, type FromTerminal } from '../../../features/terminals/protocol.ts'
import { whenClosed, writeBytes } from '../link.ts'

export interface RelayedTerminal {
  ended: Promise<void>
  /** `reason` is shown on its last screen. */
  end(reason: string): Promise<void>
}

/** Joins a terminal's process to the front. Its output waits for a slow link, and it ends with the link. */
export function relayTerminal(terminal: TerminalProcess, link: Duplex): RelayedTerminal {
  let isEnding = false
  let reason: string | undefined
  const ended = terminal.exited.then((failure) => {
    const last: FromTerminal = { type: 'gone', failure, reason }
    // The process may have died within a line.
    writeBytes(link, Buffer.from(`\n${JSON.stringify(last)}\n`))
    link.end()
  })
  const end = async (why?: string): Promise<void> => {
    isEnding = true
    reason ??= why
    terminal.output.resume()
    await terminal.end()
    await ended
  }

  terminal.output.on('data', (bytes: Buffer) => {
    writeBytes(link, bytes)
    if (link.writableNeedDrain && !isEnding) terminal.output.pause()
  })
  link.on('drain', () => terminal.output.resume())
  createInterface({ input: link })
    .on('line', (line) => (line === END_LINE ? void end() : terminal.write(line)))
    .on('error', () => {})
  const closed = whenClosed(link)
  if (closed.aborted) void end()
  else closed.addEventListener('abort', () => void end())
  return { ended, end }
}
