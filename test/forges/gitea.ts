import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import net, { type AddressInfo } from 'node:net'
import os from 'node:os'
import path from 'node:path'
import { programPath } from '../support/programs.ts'
import { scratchFolder } from '../support/scratch.ts'
import { until } from '../support/wait.ts'

/** A real Gitea on loopback, with pages of two. `dev` is its admin, and `guest` has no rights to what is `dev`'s. */
export async function startGitea() {
  const [program, home, port] = [programPath('gitea'), scratchFolder('gitea'), await freePort()]
  const url = `http://127.0.0.1:${port}`
  const { username } = os.userInfo()
  const settings = {
    DEFAULT: { RUN_USER: username, I_AM_BEING_UNSAFE_RUNNING_AS_ROOT: true },
    server: { HTTP_ADDR: '127.0.0.1', HTTP_PORT: port, ROOT_URL: url, DISABLE_SSH: true, OFFLINE_MODE: true },
    database: { DB_TYPE: 'sqlite3', SQLITE_TIMEOUT: 60_000, SQLITE_JOURNAL_MODE: 'WAL' },
    security: { INSTALL_LOCK: true, PASSWORD_HASH_ALGO: 'pbkdf2_v1' },
    api: { MAX_RESPONSE_ITEMS: 2 },
    'cron.update_checker': { ENABLED: false },
    log: { LEVEL: 'Error' },
  }
  const ini = Object.entries(settings).flatMap(([section, keys]) => [
    `[${section}]`,
    ...Object.entries(keys).map((pair) => pair.join(' = ')),
  ])
  fs.mkdirSync(path.join(home, 'custom/conf'), { recursive: true })
  fs.writeFileSync(path.join(home, 'custom/conf/app.ini'), ini.join('\n'))
  const options = { cwd: home, env: { PATH: process.env.PATH, HOME: home, USER: username, GITEA_WORK_DIR: home } }
  const server = spawn(program, ['web'], { ...options, stdio: 'ignore' })
  const exited = once(server, 'exit')
  const isUp = () =>
    fetch(`${url}/api/healthz`).then(
      ({ ok }) => ok,
      () => false,
    )
  await until('Gitea to start', isUp, 150_000)
  const account = '--admin --username dev --email dev@example.com --random-password --must-change-password=false'
  const made = execFileSync(program, `admin user create ${account} --access-token`.split(' '), options).toString()
  const token = /\b[0-9a-f]{40}\b/.exec(made)?.[0] ?? ''

  // biome-ignore lint/suspicious/noExplicitAny: a test reads what it needs of the answer
  async function api(method: string, route: string, body?: object, as = 'dev'): Promise<any> {
    const headers = { authorization: `token ${token}`, sudo: as, 'content-type': 'application/json' }
    const response = await fetch(`${url}/api/v1${route}`, { method, headers, body: body && JSON.stringify(body) })
    const text = await response.text()
    if (!response.ok) throw new Error(`${method} ${route}: ${text}`)
    return text && JSON.parse(text)
  }
  const guest = { username: 'guest', email: 'guest@example.com', password: 'not-a-secret', must_change_password: false }
  await api('POST', '/admin/users', guest)
  const close = async () => {
    server.kill('SIGKILL')
    await exited
  }
  return { url, token, api, close }
}

async function freePort(): Promise<number> {
  const server = net.createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return port
}
