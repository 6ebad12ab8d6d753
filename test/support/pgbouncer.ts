import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { ACCOUNT, freePort } from './postgres-server.ts'
import { programPath } from './programs.ts'
import { scratchFolder, writeFiles } from './scratch.ts'

/** PgBouncer in front of the database at `direct`, with its own defaults but for `settings`. */
export async function startPgBouncer(direct: string, ...settings: string[]) {
  const [url, folder, port] = [new URL(direct), scratchFolder('pgbouncer'), await freePort()]
  const own = ['listen_addr = 127.0.0.1', `listen_port = ${port}`, 'unix_socket_dir =', 'auth_type = trust']
  const lines = ['[databases]', `* = host=127.0.0.1 port=${url.port}`, '[pgbouncer]', 'auth_file = users', ...own]
  writeFiles(folder, { 'pgbouncer.ini': [...lines, ...settings, ''].join('\n'), users: `"${url.username}" ""\n` })
  fs.chmodSync(folder, 0o755)
  const child = spawn(programPath('pgbouncer'), ['pgbouncer.ini'], { ...ACCOUNT, cwd: folder })
  let log = ''
  await new Promise<void>((resolve, reject) => {
    child.once('exit', () => reject(new Error(`PgBouncer did not start:\n${log}`)))
    child.stderr.setEncoding('utf8').on('data', (text) => {
      log = (log + text).slice(-4000)
      if (log.includes('process up')) resolve()
    })
  })
  url.port = String(port)
  const stop = async () => void (child.kill('SIGKILL') && (await once(child, 'exit')))
  return { url: url.href, stop }
}
