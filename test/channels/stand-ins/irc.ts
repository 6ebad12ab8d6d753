import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import fs from 'node:fs'
import net from 'node:net'
import path from 'node:path'
import { createInterface } from 'node:readline'
import { lacks, programPath } from '../../support/programs.ts'
import { scratchFolder } from '../../support/scratch.ts'
import { until } from '../../support/wait.ts'
import type { StandIn, Subject } from './stand-in.ts'

const PASSWORD = 'irc-secret-for-tests'
const BOT = 'tenuto'

async function freePort(): Promise<number> {
  const server = net.createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address() as net.AddressInfo
  await once(server.close(), 'close')
  return port
}

/** A person's client. `send` resolves once the server has dealt with the line. */
async function connectAs(port: number, nick: string, user = nick) {
  const socket = net.connect(port, '127.0.0.1').on('error', () => {})
  const lines: string[] = []
  createInterface({ input: socket }).on('line', (line) => {
    lines.push(line)
    if (line.startsWith('PING')) socket.write(`PONG${line.slice(4)}\r\n`)
  })
  socket.write(`PASS ${PASSWORD}\r\nNICK ${nick}\r\nUSER ${user} 0 * :${nick}\r\n`)
  await until(`${nick} to be welcomed`, () => lines.some((line) => line.includes(' 001 ')))
  async function send(line: string) {
    const token = randomUUID()
    socket.write(`${line}\r\nPING ${token}\r\n`)
    await until(`the answer to ${line}`, () => socket.closed || lines.some((each) => each.endsWith(token)))
  }
  return { lines, send }
}

/** Not a stand-in: ngIRCd itself, with a client for each person. */
export async function startIrc(): Promise<StandIn & { takeOver(nick: string): Promise<void> }> {
  const port = await freePort()
  const file = path.join(scratchFolder('irc'), 'ngircd.conf')
  const settings = [
    `[Global]\nName = irc.test\nInfo = Tests\nListen = 127.0.0.1\nPorts = ${port}\nMotdPhrase = Hello\nPassword = ${PASSWORD}`,
    '[Limits]\nMaxConnectionsIP = 0\nMaxPenaltyTime = 0\nMaxNickLength = 20',
    '[Options]\nDNS = no\nIdent = no\nPAM = no\nIncludeDir =',
  ]
  fs.writeFileSync(file, `${settings.join('\n')}\n`)
  const server = spawn(programPath('ngircd'), ['--nodaemon', '--config', file], { stdio: ['ignore', 'pipe', 'ignore'] })
  let log = ''
  server.stdout.on('data', (text) => {
    log += text
  })
  await until('ngircd to listen', () => log.includes('Now listening'))
  const people = new Map<string, Awaited<ReturnType<typeof connectAs>>>()

  return {
    settings: { platform: 'irc', server: '127.0.0.1', port, tls: false, join: ['#team'], token_env: 'IRC_PASSWORD' },
    env: { IRC_PASSWORD: PASSWORD },
    async say({ from, group, text, mention }) {
      if (!people.has(from)) people.set(from, await connectAs(port, from))
      if (group) await people.get(from).send(`JOIN #${group}`)
      await people.get(from).send(`PRIVMSG ${group ? `#${group}` : BOT} :${mention ? `${BOT}: ` : ''}${text}`)
    },
    shown({ from, group }) {
      const start = new RegExp(`^:${BOT}!\\S+ PRIVMSG ${group ? `#${group}` : from} :`)
      const lines = people.get(from)?.lines.filter((line) => start.test(line)) ?? []
      return lines.map((line) => ({ text: line.replace(start, ''), mentions: [], buttons: [] }))
    },
    /** Its holder leaves, and somebody else connects under that nick. */
    async takeOver(nick) {
      await people.get(nick).send('QUIT')
      people.set(nick, await connectAs(port, nick, 'other'))
    },
    async close() {
      if (server.kill()) await once(server, 'exit')
    },
  }
}

export const irc: Subject = {
  start: startIrc,
  lacks: ['threads', 'edits', 'buttons', 'files', 'backlog'],
  skip: lacks('ngircd'),
}
