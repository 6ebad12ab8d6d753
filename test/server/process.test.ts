import fs from 'node:fs'
import path from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { startTenuto, Tenuto } from '../support/daemon.ts'

let tenuto: Tenuto
beforeAll(async () => {
  tenuto = await startTenuto()
})
afterAll(() => tenuto.stop())

const modeOf = (name) => fs.statSync(path.join(tenuto.home, name)).mode & 0o777

test('the home and the token are private', () => {
  expect(modeOf('.')).toBe(0o700)
  expect(modeOf('token')).toBe(0o600)
})

test('a second daemon on the home fails and names the first', async () => {
  const second = await tenuto.cli(['serve', '--no-open', '--port', '0'])
  expect(second.code).toBe(1)
  expect(second.stderr).toContain(String(tenuto.pid))
  expect((await tenuto.api.getHealth()).ok).toBe(true)
})

test('a port in use is refused with the remedy', async () => {
  const other = await new Tenuto().cli(['serve', '--no-open', '--port', new URL(tenuto.url).port])
  expect(other.code).toBe(1)
  expect(other.stderr).toMatch(/is in use.*--port/)
  expect(other.stderr).not.toMatch(/^\s+at /m)
})

test('an empty --host, as an unset variable leaves, means the usual address', async () => {
  const other = await new Tenuto().cli(['serve', '--no-open', '--host', '', '--port', new URL(tenuto.url).port])
  expect(other.stderr).toContain('on 127.0.0.1 is in use')
})

test('a bad config key stops the start with the file and the key', async () => {
  const { code, stderr } = await new Tenuto({ config: '[pool]\nidle_tll = "1m"\n' }).cli(['serve', '--port', '0'])
  expect(code).toBe(1)
  expect(stderr).toMatch(/config\.toml[\s\S]*idle_tll/)
})

test.runIf(fs.existsSync('/dev/full'))('a daemon in the background outlives a log that has no room', async () => {
  const background = new Tenuto({ config: 'port = 0\nlog_level = "debug"' })
  fs.symlinkSync('/dev/full', path.join(background.home, 'daemon.log'))
  const { code, stderr } = await background.cli(['project', 'list'])
  expect(code, stderr).toBe(0)
  expect((await background.cli(['stop'])).stdout).toContain('Stopped')
})

test('SIGTERM exits 0, and the token outlives a restart', async () => {
  const { token } = tenuto
  expect(await tenuto.stop()).toBe(0)
  expect(fs.existsSync(path.join(tenuto.home, 'daemon.json'))).toBe(false)
  await tenuto.start()
  expect(tenuto.token).toBe(token)
})
