import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import net from 'node:net'
import path from 'node:path'
import { createInterface } from 'node:readline'
import tls from 'node:tls'
import { programPath } from '../../support/programs.ts'
import { scratchFolder } from '../../support/scratch.ts'
import { startIrc } from './irc.ts'

const [ACCOUNT, PASSWORD] = ['robot', 'sasl-secret-for-tests']
const CERTIFY = `req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=irc.test
  -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem`

/** ngIRCd has no SASL. This stands before it with TLS, and lets a client through once it has signed in by SASL PLAIN. */
export async function startSecureIrc() {
  const network = await startIrc()
  const folder = scratchFolder('irc-tls')
  execFileSync(programPath('openssl'), CERTIFY.split(/\s+/), { cwd: folder, stdio: 'pipe' })
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => fs.readFileSync(path.join(folder, name)))
  const heard: string[] = []

  const server = tls.createServer({ key, cert }, (client) => {
    const held = [`PASS ${network.env.IRC_PASSWORD}`]
    let [behind, isSignedIn] = [null as net.Socket, false]
    const say = (line: string) => client.write(`${line}\r\n`)
    client.on('error', () => {}).on('close', () => behind?.destroy())
    createInterface({ input: client })
      .on('error', () => {})
      .on('line', (line) => {
        heard.push(line)
        if (behind) behind.write(`${line}\r\n`)
        else if (line.startsWith('CAP LS')) say(':irc.test CAP * LS :sasl=PLAIN')
        else if (line.startsWith('CAP REQ')) say(':irc.test CAP * ACK :sasl')
        else if (line === 'AUTHENTICATE PLAIN') say('AUTHENTICATE +')
        else if (line.startsWith('AUTHENTICATE ')) {
          isSignedIn = atob(line.split(' ')[1]).endsWith(`\0${ACCOUNT}\0${PASSWORD}`)
          say(isSignedIn ? ':irc.test 903 * :Signed in' : ':irc.test 904 * :Not signed in')
        } else if (line !== 'CAP END') held.push(line)
        else if (!isSignedIn) client.end()
        else {
          behind = net.connect(network.settings.port, '127.0.0.1').on('error', () => {})
          behind.pipe(client)
          behind.write(`${held.join('\r\n')}\r\n`)
        }
      })
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address() as net.AddressInfo

  return {
    ...network,
    settings: { ...network.settings, port, tls: true, account: ACCOUNT },
    env: { IRC_PASSWORD: PASSWORD },
    /** For `NODE_EXTRA_CA_CERTS`. */
    certificate: path.join(folder, 'cert.pem'),
    heard,
    async close() {
      server.close()
      await network.close()
    },
  }
}
