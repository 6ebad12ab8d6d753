// One terminal: a shell on a pseudo-terminal, and its screen. It is a process of its own, inside the guard, so that a
// flood costs the daemon nothing and no agent inherits the pseudo-terminal.
import { existsSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { spawn } from '@lydell/node-pty'
import { inputWriter } from './input.ts'
import type { FromTerminal, ToTerminal } from './protocol.ts'
import { Screen } from './screen.ts'

/** The shell's output waits while the screen, or the daemon, is this far behind. */
const MOST_UNREAD = 256 * 1024
const QUIET_MS = 1500
/** A server that logs all day should not have its files looked at all day. */
const AFTER_ENTER_MS = 10 * 60_000

function send(message: FromTerminal, sent?: () => void): void {
  process.stdout.write(`${JSON.stringify(message)}\n`, sent)
}

function start({ cols, rows, env }: Extract<ToTerminal, { type: 'start' }>): (message: ToTerminal) => void {
  const own = [env.SHELL, process.env.SHELL, '/bin/bash'].find((file) => file && existsSync(file)) ?? '/bin/sh'
  // The arguments are a command that opens the shell in a container. It runs outside, so it gets none of `env`.
  const given = process.argv.slice(2)
  const [program = own, ...args] = given
  const shell = spawn(program, args, {
    name: 'xterm-256color',
    cols,
    rows,
    env: { ...process.env, COLORTERM: 'truecolor', ...(given.length === 0 && env) },
  })
  const type = inputWriter(shell)
  const screen = new Screen({ cols, rows }, send, type)
  let enteredAt = 0
  let unread = 0
  const quiet = setTimeout(() => Date.now() - enteredAt < AFTER_ENTER_MS && send({ type: 'quiet' }), QUIET_MS)
  const exit = (code: number | null): void =>
    screen.write('', () => send({ type: 'exit', screen: screen.serialize(), code }, () => process.exit()))
  const pace = (): void => {
    if (unread + process.stdout.writableLength > MOST_UNREAD) shell.pause()
    else if (unread === 0) shell.resume()
  }

  process.stdout.on('drain', pace)
  shell.onData((data) => {
    quiet.refresh()
    unread += data.length
    pace()
    screen.write(data, () => {
      unread -= data.length
      pace()
    })
  })
  shell.onExit(({ exitCode, signal }) => exit(signal ? null : exitCode))
  // A shell at its prompt ignores the SIGTERM that all of this terminal's processes get.
  process.on('SIGTERM', () => shell.kill('SIGHUP'))
  process.stdin.on('end', () => shell.kill('SIGHUP'))

  return (message) => {
    if (message.type === 'input') {
      if (/[\r\n]/.test(message.data)) enteredAt = Date.now()
      type(message.data)
    } else if (message.type === 'resize') {
      screen.resize(message)
      shell.resize(message.cols, message.rows)
    } else {
      screen.watch(message.type === 'watch')
    }
  }
}

let handle: ((message: ToTerminal) => void) | undefined
createInterface({ input: process.stdin }).on('line', (line) => {
  const message: ToTerminal = JSON.parse(line)
  if (message.type === 'start') handle = start(message)
  else handle?.(message)
})
