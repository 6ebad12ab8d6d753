import { TenutoError, type TerminalSize } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { type Connection, connect } from '../connection/connect.ts'
import { openSocket } from '../connection/socket.ts'
import { connectToChat } from '../lookup/chat.ts'
import { UsageError } from '../terminal/failure.ts'
import { note, report } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'
import { ago } from '../terminal/words.ts'

const DETACH = '\x1d'
/** Undoes what a program that is left running has set: the other screen, the mouse, marked pastes, a hidden cursor. */
const PLAIN_MODES = '\x1b[?1047l\x1b[?1000l\x1b[?1002l\x1b[?1003l\x1b[?1006l\x1b[?2004l\x1b[?1l\x1b[?25h\x1b[0m'

interface Options {
  new?: boolean
  number?: string
  list?: boolean
  close?: boolean
}

export async function terminal(invocation: Invocation, typed: string | undefined, options: Options): Promise<void> {
  const { api, id } = await connectToChat(invocation, typed)
  const { items } = await api.listTerminals({ id })
  if (options.list) {
    const rows = items.map(({ number, status, created_at }) => [String(number), status, ago(created_at)])
    return report(invocation, { items }, () =>
      rows.length > 0 ? table(rows, { head: ['NUMBER', 'STATUS', 'OPENED'] }) : 'No terminals.',
    )
  }
  const found = items.findLast(({ number, status }) =>
    options.number ? String(number) === options.number : status === 'running',
  )
  if (!found && (options.number || options.close)) {
    throw new TenutoError('not_found', 'This chat has no such terminal. `tenuto terminal --list` shows its own.')
  }
  if (found && options.close)
    return report(invocation, await api.closeTerminal({ id: found.id }), () => `Closed terminal ${found.number}.`)
  if (!process.stdin.isTTY || !process.stdout.isTTY)
    throw new UsageError('This needs a terminal. In a script, use `tenuto exec`.')
  const { id: terminalId } = found && !options.new ? found : await api.openTerminal({ id })
  await attach(await connect(invocation), terminalId)
}

async function attach(connection: Connection, id: string): Promise<void> {
  const { stdin, stdout } = process
  const sizeNow = (): TerminalSize => ({ cols: stdout.columns, rows: stdout.rows })
  let leave = (): void => {}
  const status = await new Promise<number | 'detached'>((resolve, reject) => {
    const live = openSocket(connection, reject)
    // A reset would wipe the user's own scrollback too.
    const onOutput = (data: string): void => void stdout.write(data.replaceAll('\x1bc', `${PLAIN_MODES}\x1b[H\x1b[2J`))
    const attached = live.attachTerminal(id, { onOutput, onEnd: (code) => resolve(code ?? 1) }, sizeNow())
    const type = (keys: string): void => (keys === DETACH ? resolve('detached') : attached.type(keys))
    const resize = (): void => attached.resize(sizeNow())
    stdin.setRawMode(true).setEncoding('utf8').on('data', type).resume()
    stdout.on('resize', resize)
    leave = () => {
      stdin.setRawMode(false).off('data', type).pause()
      stdout.off('resize', resize).write(`${PLAIN_MODES}\n`)
      live.close()
    }
  }).finally(() => leave())
  if (status === 'detached') note('The terminal goes on. `tenuto terminal` attaches to it again.')
  else process.exitCode = status
}
