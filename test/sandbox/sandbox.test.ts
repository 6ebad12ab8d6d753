import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import { text } from 'node:stream/consumers'
import { childEnvironment, createSandbox, type Policy, type Sandbox, startOf } from '@tenuto/sandbox'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { silentLogger as logger } from '../support/database.ts'
import { lacks } from '../support/programs.ts'
import { scratchFolder, writeFiles } from '../support/scratch.ts'

const home = scratchFolder('home')
const user = scratchFolder('user')
const checkout = scratchFolder('checkout')
const cwd = path.join(home, 'worktrees', 'one')
const state = path.join(user, '.qwen')
const guard: Policy = { kind: 'guard', writable: [cwd], protectedPaths: [checkout] }
const readOnly: Policy = { kind: 'read_only', writable: [state], readable: [cwd, checkout, user] }
let sandbox: Sandbox

beforeAll(async () => {
  writeFiles(home, { token: 'secret', 'database/data': 'secret', 'worktrees/one/a.txt': 'a' })
  writeFiles(user, { '.ssh/id': 'secret', '.netrc': 'secret', '.codex/auth.json': 'secret', '.qwen/own': 'own' })
  writeFiles(checkout, { 'b.txt': 'b' })
  fs.symlinkSync(checkout, path.join(cwd, 'link'))
  sandbox = await createSandbox({ home, mode: 'auto', logger })
})
afterAll(() => sandbox.dispose())

const start = (policy: Policy, script: string) =>
  sandbox.spawn({ command: 'sh', args: ['-c', script], cwd, env: { HOME: user }, policy })

async function output(policy: Policy, script: string) {
  return Buffer.concat(await start(policy, script).stdout.toArray()).toString()
}

/** Those of `folders` in which a file can be made. */
async function writable(policy: Policy, folders: string[]) {
  const script = `for each in ${folders.join(' ')}; do touch $each/made-${randomUUID()} && echo $each; done`
  return (await output(policy, script)).split('\n').filter(Boolean)
}

describe.skipIf(lacks('bubblewrap'))('with bubblewrap', () => {
  test('the guard protects the checkout, by any path, and leaves the rest of the machine', async () => {
    expect(await writable(guard, [cwd, checkout, `${cwd}/link`, home, user])).toEqual([cwd, user])
    expect(await output(guard, `cat ${checkout}/b.txt ${home}/token ${home}/database/data`)).toBe('b')
  })

  test('read-only leaves only the state and a private temp folder', async () => {
    expect(await writable(readOnly, [cwd, checkout, home, user, state])).toEqual([state])
    const name = `/tmp/tenuto-${randomUUID()}`
    expect(await output(readOnly, `echo private > ${name} && cat ${name}`)).toBe('private\n')
    expect(fs.existsSync(name)).toBe(false)
  })

  test("read-only hides secrets, other agents' logins and the sockets under /run", async () => {
    const files = [`${home}/token`, ...['.ssh/id', '.netrc', '.codex/auth.json', '.qwen/own'].map((f) => `~/${f}`)]
    expect(await output(readOnly, `cat a.txt ${files.join(' ')}; find /run/ -type s`)).toBe('aown')
  })

  test.each([guard, readOnly])('a $kind mount cannot be undone from inside', async (policy) => {
    const undo = `mount -o remount,rw,bind ${checkout}; umount ${checkout}; touch ${checkout}/undone`
    await output(policy, `${undo}; unshare -Urm sh -c '${undo}'`)
    expect(fs.readdirSync(checkout)).toEqual(['b.txt'])
  })

  test('an agent can start a sandbox of its own inside', async () => {
    for (const policy of [guard, readOnly]) {
      expect(await output(policy, 'bwrap --unshare-user --ro-bind / / echo nested')).toBe('nested\n')
    }
  })
})

test.each([guard, { kind: 'none' } as const])('under $kind, the end reaches a child that hides', async (policy) => {
  // It leaves the process group, ignores SIGTERM, and holds the output open for as long as it lives.
  const hider = `process.on('SIGTERM', () => {}); console.log('up'); setInterval(() => {}, 1000)`
  const parent = `require('child_process').spawn(process.execPath, ['-e', process.argv[1]], { detached: true, stdio: 'inherit' })`
  const child = sandbox.spawn({ command: process.execPath, args: ['-e', parent, hider], cwd, env: {}, policy })
  const released = once(child.stdout, 'end')
  await once(child.stdout, 'data')
  await child.end()
  await released
  expect(fs.readdirSync(path.join(home, 'run/processes')).map(readRecord)).not.toContain(child.pid)
})

test.each([guard, { kind: 'none' } as const])('under $kind, a script can open its streams by name', async (policy) => {
  writeFiles(cwd, { 'start-up': `touch ${user}/read-at-start` })
  const script = 'sleep 600 & cat /dev/stdin > /dev/stderr; echo "$0" > /dev/stdout; seq 100000; exit 7'
  const request = { command: 'sh', args: ['-c', script, '$(a) *'], cwd, env: { BASH_ENV: `${cwd}/start-up` } }
  const child = sandbox.spawn({ ...request, pipes: true, policy })
  child.stdin.end('input')
  const [said, logged] = await Promise.all([text(child.stdout), text(child.stderr)])
  expect([said.slice(0, 9), said.slice(-7), logged]).toEqual(['$(a) *\n1\n', '100000\n', 'input'])
  expect([(await child.exited).code, fs.existsSync(`${user}/read-at-start`)]).toEqual([7, false])
})

const readRecord = (name: string) => JSON.parse(fs.readFileSync(path.join(home, 'run/processes', name), 'utf8')).pid

test("a dead daemon's process is ended, and another that has its pid is not", async () => {
  const [orphan, stranger] = [1, 2].map(() => spawn('sleep', ['600'], { detached: true, stdio: 'ignore' }))
  const owner = { pid: process.pid, started: 'an earlier start' }
  const record = (pid: number, started: string | null) => {
    const id = randomUUID()
    return { [`run/processes/${id}.json`]: JSON.stringify({ id, pid, started, guarded: false, owner }) }
  }
  const broken = { 'run/processes/broken.json': '{"id":' }
  writeFiles(home, { ...record(orphan.pid, startOf(orphan.pid)), ...record(stranger.pid, 'another start'), ...broken })
  const living = start({ kind: 'none' }, 'sleep 600')
  await sandbox.endOrphans()
  expect([orphan, stranger, living].map(({ pid }) => startOf(pid) !== null)).toEqual([false, true, true])
  stranger.kill()
  await living.end()
})

test('with the sandbox off, the guard runs unguarded and read-only is refused', async () => {
  const off = await createSandbox({ home, mode: 'none', logger })
  const request = { command: 'true', args: [], cwd, env: {} }
  expect(off.spawn({ ...request, policy: guard }).guarded).toBe(false)
  expect(() => off.spawn({ ...request, policy: readOnly })).toThrow(/read-only.*sandbox = "none"/)
  expect(() => off.spawn({ ...request, command: 'nonesuch', policy: guard })).toThrow(/nonesuch was not found/)
  expect(() => off.spawn({ ...request, command: './a.txt', policy: guard })).toThrow(/not executable/)
  expect(() => off.spawn({ ...request, command: 'sh a.txt', policy: guard })).toThrow(/arguments in args/)
  await off.dispose()
})

test("a child's environment has none of the daemon's secrets, git variables or virtualenv", () => {
  const inherited = {
    TENUTO_TOKEN: 't',
    TENUTO_DATABASE_URL: 'd',
    GIT_DIR: 'g',
    VIRTUAL_ENV: '/v',
    PATH: '/v/bin:/bin',
    K: 'k',
  }
  expect(childEnvironment({ ADDED: 'a' }, inherited)).toEqual({ PATH: '/bin', K: 'k', ADDED: 'a' })
})
