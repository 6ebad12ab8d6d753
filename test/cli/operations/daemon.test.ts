import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import type { AddressInfo } from 'node:net'
import path from 'node:path'
import { createApi } from '@tenuto/client'
import { expect, onTestFinished, test } from 'vitest'
import { binPath, Tenuto } from '../../support/daemon.ts'
import { startPuppet } from '../../support/puppet.ts'
import { makeRepo } from '../../support/repo.ts'
import { scratchFolder } from '../../support/scratch.ts'
import { gate, until } from '../../support/wait.ts'
import { shellIn } from '../shell.ts'

test('a daemon is opened, checked, given a new token, restarted when idle and stopped', async () => {
  const puppet = await startPuppet()
  puppet.traits('locked').signedIn = false
  const agents = puppet.config('alpha') + puppet.config('locked')
  const tenuto = await new Tenuto({ config: `default_agent = "alpha"\n${agents}` }).start()
  const repo = makeRepo()
  const { succeed, attempt, json } = shellIn(tenuto, repo)
  onTestFinished(() => succeed('stop').then(() => puppet.close()))
  const chat = await tenuto.newChat(repo)
  const [bare, loopback, { findings }] = await Promise.all([succeed(), attempt('open', '--qr'), json('doctor')])
  expect(bare).toContain(`${tenuto.url}/projects/${chat.project_id}#token=${tenuto.token}`)
  expect(loopback.stderr).toContain('set public_url')
  expect(findings).toContainEqual(expect.objectContaining({ name: 'alpha', status: 'ok' }))
  expect(findings).toContainEqual(expect.objectContaining({ name: 'locked', status: 'warning' }))

  const { token } = await json('token', 'rotate')
  await expect(tenuto.api.getStatus()).rejects.toMatchObject({ code: 'unauthorized' })
  tenuto.token = token

  const settings = path.join(tenuto.home, 'config.toml')
  fs.writeFileSync(settings, 'public_ur = 1')
  expect((await attempt('restart')).stderr).toContain('public_ur')
  fs.writeFileSync(settings, `public_url = "https://box.example.com"\n${agents}`)
  const finish = gate()
  const task = await tenuto.send(
    chat.id,
    puppet.play(() => finish.opened),
  )
  const restart = spawn(process.execPath, [binPath, 'restart', '--when-idle'], { env: tenuto.env })
  expect(String(await once(restart.stderr, 'data'))).toContain('Waiting for 1 turn')
  expect((await tenuto.turn((await tenuto.newChat(repo)).id, 'Still taking work?')).state).toBe('completed')
  finish.open()
  expect((await once(restart, 'close'))[0]).toBe(0)
  expect((await tenuto.api.getStatus()).pid).not.toBe(tenuto.pid)
  expect((await tenuto.api.getTask({ id: task })).state).toBe('completed')
  expect(await succeed('open', '--qr')).toMatch(
    new RegExp(`█[\\s\\S]*https://box.example.com/projects/\\w+#token=${token}`),
  )

  await succeed('stop')
  expect(await attempt('status', '--json')).toMatchObject({ code: 1, stdout: '{"running":false}\n' })
})

test('a daemon of another version is noticed, and still used', async () => {
  const older = http.createServer((_, response) => response.end('{"version":"0.0.1","items":[],"next_cursor":null}'))
  await once(older.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void older.close())
  const env = { TENUTO_URL: `http://127.0.0.1:${(older.address() as AddressInfo).port}`, TENUTO_TOKEN: 'any' }
  const { code, stderr } = await new Tenuto({ home: scratchFolder() }).cli(['project', 'list'], { env })
  expect([code, stderr]).toEqual([0, expect.stringMatching(/version 0\.0\.1.*tenuto restart --when-idle/)])
})

test('a download that is cut off is not saved', async () => {
  const failing = http.createServer(({ url }, response) =>
    url.includes('status') ? response.end('{"version":"0.0.1"}') : response.write('half', () => response.destroy()),
  )
  await once(failing.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void failing.close())
  const env = { TENUTO_URL: `http://127.0.0.1:${(failing.address() as AddressInfo).port}`, TENUTO_TOKEN: 'any' }
  const cwd = scratchFolder()
  const { code, stderr } = await new Tenuto({ home: scratchFolder() }).cli(['backup', 'saved'], { cwd, env })
  expect([code, stderr, fs.readdirSync(cwd)]).toEqual([
    1,
    expect.stringContaining('was not saved: the download was cut off'),
    [],
  ])
})

test('a proxy that redirects is not followed, and the error says where it leads', async () => {
  const proxy = http.createServer((_, response) => response.writeHead(302, { location: '/sign-in' }).end())
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void proxy.close())
  const env = { TENUTO_URL: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`, TENUTO_TOKEN: 'any' }
  const { code, stderr } = await new Tenuto({ home: scratchFolder() }).cli(['project', 'list'], { env })
  expect([code, stderr]).toEqual([1, expect.stringContaining('redirects to /sign-in. Use the address')])
})

test('with no daemon, the doctor starts none and gives a remedy for each fault', async () => {
  const tenuto = new Tenuto({ home: scratchFolder(), config: 'prot = 1' })
  const env = { PATH: scratchFolder('empty'), TENUTO_DATABASE_URL: 'not-a-url' }
  const { code, stdout } = await tenuto.cli(['doctor'], { env })
  expect(code).toBe(1)
  for (const fault of [
    /✗ git +not found\n +Install git/,
    /✗ Settings .*\n +prot: unknown key/,
    /✗ Database +TENUTO_DATABASE_URL must/,
  ]) {
    expect(stdout).toMatch(fault)
  }
  expect(stdout).toMatch(
    /! Sandbox +agents run unguarded[\s\S]*○ opencode +not installed[\s\S]*✗ Agents.*\n.*tenuto demo/,
  )
  expect(fs.readdirSync(tenuto.home)).toEqual(['config.toml'])
})

test("the demo has scripted agents and a repo of its own, and leaves nothing, the user's home included", async () => {
  const user = new Tenuto({
    home: scratchFolder(),
    env: { TMPDIR: scratchFolder(), TENUTO_DATABASE_URL: 'not-for-the-demo' },
  })
  const demo = spawn(process.execPath, [binPath, 'demo', '--json', '--no-open'], { env: user.env })
  onTestFinished(() => void demo.kill())
  const { url, link, repo, chat_id } = JSON.parse(String(await once(demo.stdout, 'data')))
  const api = createApi({ url, token: link.split('#token=')[1] })
  expect((await api.listProjects()).items).toMatchObject([{ path: repo }])
  const { task_id } = await api.sendMessage({ id: chat_id, text: 'Hello' })
  const { agent } = await api.getTask({ id: task_id })
  expect((await api.listAgents()).items).toContainEqual(expect.objectContaining({ name: agent, scripted: true }))
  await until('the agent to speak', async () => (await api.listMessages({ id: chat_id })).items[1]?.parts.length)
  await api.cancelTask({ id: task_id })
  demo.kill('SIGINT')
  expect((await once(demo, 'close'))[0]).toBe(0)
  expect([fs.existsSync(path.dirname(repo)), fs.readdirSync(user.home)]).toEqual([false, []])
})
