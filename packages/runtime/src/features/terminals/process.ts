import path from 'node:path'
import type { Duplex, Readable, Writable } from 'node:stream'
import { startOf } from '@tenuto/agents'
import { AwakeTimer } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import type { Workplace } from '../../workspace/worktrees.ts'
import { END_LINE, LONGEST_LINE, MAX_HEAP_BYTES } from './protocol.ts'

const KEPT_ERROR_CHARACTERS = 1000
/** How long a worker has to end a terminal and send its last screen. */
const END_MS = 10_000
const LINK_LOST = 'The connection to the worker was lost. Open a new terminal.'

/** A terminal's own process, on this host or on a worker. */
export interface TerminalProcess {
  output: Readable
  write(line: string): void
  /** Gives what to say if it has ended unasked, and without a last screen. */
  exited: Promise<string>
  end(): Promise<void>
}

export function spawnTerminal(
  { sandbox, distDir }: { sandbox: Sandbox; distDir: string },
  { cwd, folder, protectedPaths, env }: Workplace,
  user: string,
): TerminalProcess {
  const script = path.join(distDir, 'terminal.js')
  const child = sandbox.spawn({
    command: process.execPath,
    args: [`--max-old-space-size=${MAX_HEAP_BYTES / 2 ** 20}`, script],
    helpers: [script],
    cwd: startOf({ cwd, folder }),
    // The project's variables are for the shell alone: its NODE_OPTIONS must not reach this program.
    env: {},
    terminal: { env },
    policy: { kind: 'guard', writable: [cwd], protectedPaths },
    user,
  })
  let errors = ''
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    errors = (errors + text).slice(0, KEPT_ERROR_CHARACTERS)
  })
  return {
    output: child.stdout,
    write: (line) => writeUnlessStuck(child.stdin, line),
    exited: child.exited.then(() => `The terminal failed. ${errors.trim()}`),
    end: () => child.end(),
  }
}

/** One that a worker runs, at the other end of `link`. */
export function linkedTerminal(link: Duplex): TerminalProcess {
  const exited = new Promise<string>((resolve) => {
    if (link.destroyed) resolve(LINK_LOST)
    else link.once('close', () => resolve(LINK_LOST))
  })
  return {
    output: link,
    write: (line) => writeUnlessStuck(link, line),
    exited,
    async end() {
      const timer = new AwakeTimer(END_MS, () => link.destroy())
      writeUnlessStuck(link, END_LINE)
      await exited
      timer.clear()
    },
  }
}

function writeUnlessStuck(input: Writable, line: string): void {
  if (input.writable && input.writableLength < LONGEST_LINE) input.write(`${line}\n`)
}
