import fs from 'node:fs'
import path from 'node:path'
import { afterAll, afterEach, expect, test, vi } from 'vitest'
import { startPuppet } from '../support/puppet.ts'
import { RpcError } from '../support/puppet-process.ts'
import { scratchFolder, writeFiles } from '../support/scratch.ts'
import { openRig, type Rig } from './rig.ts'

const puppet = await startPuppet()
let rig: Rig
afterEach(async () => {
  vi.unstubAllEnvs()
  await rig.close()
  vi.useRealTimers()
})
afterAll(() => puppet.close())

test.each([
  ['hangs on', () => new Promise(() => vi.advanceTimersByTime(30_000))],
  ['dies of', (process) => new Promise(() => process.exit(1))],
])('an agent that %s its stored session goes on in a new one', async (_, fail) => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'], shouldAdvanceTime: true })
  rig = await openRig({ agents: { alpha: puppet.entry('alpha') }, pool: { start_timeout: '60s' } })
  puppet.traits('alpha').onRequest = (method, _params, process) => method === 'session/resume' && fail(process)
  expect(await rig.chat('alpha', { nativeId: 'stored' }).turn('hello')).toMatchObject({ origin: 'lost', text: 'ok' })
  expect(rig.processes()).toHaveLength(1)
})

test.each([
  ['{}', 'resumed'],
  ['{"security":{"auth":{"selectedType":"oauth-personal"}}}', 'lost'],
])('gemini with the settings %s is told to use its key only if no other way is chosen', async (settings, origin) => {
  const home = scratchFolder('gemini')
  writeFiles(home, { '.gemini/settings.json': settings })
  rig = await openRig({ agents: { gemini: { ...puppet.entry('gemini'), env: { GEMINI_CLI_HOME: home } } } })
  puppet.traits('gemini').resume = false
  puppet.traits('gemini').onRequest = (method, _params, { received }) => {
    if (method === 'session/load' && !received.some(({ params }) => params.methodId === 'gemini-api-key'))
      throw new RpcError(-32000, 'Authentication required')
  }
  const chat = rig.chat('gemini')
  await chat.turn('one')
  await rig.pool.close(chat.id)
  expect((await chat.turn('two')).origin).toBe(origin)
})

test('where AppArmor stops bubblewrap, the first turn begins with the commands that mend it', async () => {
  const bwrap = path.join(scratchFolder('bin'), 'bwrap')
  fs.writeFileSync(bwrap, '#!/bin/sh\necho "bwrap: setting up uid map: Permission denied" >&2\nexit 1\n', {
    mode: 0o755,
  })
  vi.stubEnv('PATH', `${path.dirname(bwrap)}:${process.env.PATH}`)
  rig = await openRig({ agents: { beta: puppet.entry('beta') } })
  const chat = rig.chat('beta')
  const text = expect.stringContaining('sudo apparmor_parser -r /etc/apparmor.d/bwrap-userns-restrict')
  expect((await chat.turn('one')).events[0]).toMatchObject({ code: 'unguarded', text })
  expect((await chat.turn('two')).of('notice')).toEqual([])
  expect(await rig.pool.describe('beta')).toMatchObject({ guarded: false, unguarded_reason: text })
})
