import fs from 'node:fs'
import path from 'node:path'
import { HookConfig } from '@tenuto/contracts'
import { type Hook, HookEngine, matches, type Payload, type RecordedRun } from '@tenuto/hooks'
import { createSandbox } from '@tenuto/sandbox'
import { afterAll, expect, test, vi } from 'vitest'
import { silentLogger } from '../support/database.ts'
import { scratchFolder } from '../support/scratch.ts'
import { until } from '../support/wait.ts'

const home = scratchFolder('hooks')
const sandbox = await createSandbox({ home, mode: 'none', logger: silentLogger })
afterAll(() => sandbox.dispose())

const PROMPT: Payload = { event: 'prompt.post_assemble', project_id: 'p', depth: 0, prompt: 'x' }

function hook(name: string, script: string, more = {}, source: Hook['source'] = 'home'): Hook {
  const config = { name, event: PROMPT.event, mode: 'sync', command: 'sh', args: ['-c', script], ...more }
  return { ...HookConfig.parse(config), source, cwd: home, agent: null }
}

function rig() {
  const runs: RecordedRun[] = []
  const engine = new HookEngine({ home, sandbox, record: async (run) => void runs.push(run) })
  return { engine, runs, outcomes: () => runs.map(({ outcome }) => outcome) }
}

test('hooks run by source, priority and name, each on the patches before it', async () => {
  const append = (name, priority, source?) => hook(name, `sed 's/"prompt":"[^"]*/&${name}/'`, { priority }, source)
  const hooks = [append('e', 9, 'agent'), append('d', 9, 'project'), append('c', 1), append('b', 1), append('a', 2)]
  expect((await rig().engine.dispatch(hooks, PROMPT)).prompt).toBe('xabcde')
})

test('a denial skips the rest, and only a required failure stops the operation', async () => {
  const { engine, outcomes } = rig()
  const denies = `echo '{"deny":true,"deny_reason":"no"}'`
  const hooks = [hook('a', 'exit 3'), hook('b', 'echo words'), hook('c', `echo '{"prompt":7}'`), hook('d', denies)]
  await expect(engine.dispatch([...hooks, hook('e', 'true')], PROMPT)).rejects.toMatchObject({ code: 'hook_denied' })
  expect(outcomes()).toEqual(['failed', 'failed', 'rejected', 'denied', 'skipped'])
  const missing = hook('gone', '', { required: true, command: 'no-such-program' })
  await expect(engine.dispatch([missing], PROMPT)).rejects.toThrow(/"gone".*not found/)
})

test('a permission can be narrowed and not widened', async () => {
  const { engine, outcomes } = rig()
  const event = 'permission.request'
  const hooks = ['ask', 'allow'].map((decision, at) => hook(`${at}`, `echo '{"decision":"${decision}"}'`, { event }))
  expect((await engine.dispatch(hooks, { ...PROMPT, event, decision: 'allow' })).decision).toBe('ask')
  expect(outcomes()).toEqual(['applied', 'rejected'])
})

test('a patch may be as large as its payload, of which 8 KiB are kept', async () => {
  const { engine, runs } = rig()
  const { prompt } = await engine.dispatch([hook('big', 'tr q z < /dev/stdin')], {
    ...PROMPT,
    prompt: 'éq'.repeat(700_000),
  })
  expect(prompt === 'éz'.repeat(700_000)).toBe(true)
  expect(Buffer.byteLength(runs[0].output)).toBeLessThanOrEqual(8192)
  await engine.dispatch([hook('endless', 'yes')], PROMPT)
  expect(runs[1].reason).toMatch(/printed far more/)
})

test('a time-out ends what the hook started', async () => {
  const { engine, runs } = rig()
  await engine.dispatch([hook('slow', 'sleep 600 & echo $!; wait', { timeout: '1s' })], PROMPT)
  expect(runs[0]).toMatchObject({ outcome: 'failed', reason: expect.stringContaining('timed out') })
  const stat = `/proc/${Number(runs[0].output)}/stat`
  expect(Number(runs[0].output)).toBeGreaterThan(1)
  expect(fs.existsSync(stat) ? fs.readFileSync(stat, 'utf8') : ') Z').toContain(') Z')
})

test('the environment is an allowlist', async () => {
  vi.stubEnv('SOME_KEY', 'secret').stubEnv('PASSED', 'passed')
  const { engine, runs } = rig()
  const script = 'echo "$SOME_KEY,$PASSED,$OWN,$TENUTO_HOOK_DEPTH" >&2'
  await engine.dispatch([hook('env', script, { pass_env: ['PASSED'], env: { OWN: 'own' } })], PROMPT)
  expect(runs[0].output).toBe(',passed,own,1\n')
})

test('four observers run and 64 wait; the rest are dropped, as are those that a drain cannot finish', async () => {
  const { engine, outcomes } = rig()
  const started = path.join(home, 'started')
  const slow = hook('slow', 'echo >> started; sleep 600', { mode: 'async', timeout: '10m' })
  for (let count = 0; count < 70; count++) await engine.dispatch([slow], PROMPT)
  expect(outcomes()).toEqual(['dropped', 'dropped'])
  await until('four to start', () => fs.existsSync(started) && fs.statSync(started).size === 4)
  await engine.drain(1)
  expect(outcomes()).toEqual(Array(70).fill('dropped'))
  expect(fs.statSync(started).size).toBe(4)

  const patient = rig()
  for (let count = 0; count < 6; count++) await patient.engine.dispatch([hook('a', 'true', { mode: 'async' })], PROMPT)
  await patient.engine.drain()
  expect(patient.outcomes()).toEqual(Array(6).fill('applied'))
})

test('matchers take wildcards and lists, and are checked for their family', () => {
  const fits = (agent_name, value) =>
    matches(hook('m', '', { matcher: { agent_name } }), { ...PROMPT, agent_name: value })
  expect([fits('open*', 'opencode'), fits('*e?', 'a\nex'), fits(['x', 'a*a'], 'aba'), fits('*', '')]).not.toContain(
    false,
  )
  expect(fits('Open*', 'opencode')).toBe(true)
  expect([
    fits('open', 'opencode'),
    fits('a.c', 'abc'),
    fits('*', null),
    fits('*a*a*b', 'a'.repeat(9999)),
  ]).not.toContain(true)
  expect(() => hook('m', '', { matcher: { tool_name: 'x' } })).toThrow(/expected one of agent_name, task_kind/)
  const matcher = { tool_kind: ['exec*', 'shell'] }
  expect(() => hook('m', '', { event: 'tool.pre_call', matcher })).toThrow(/shell.+ fits none of read, edit/)
  expect(() => hook('m', '', { matcher: { task_kind: 'Turn' } })).toThrow(/fits none of turn, step/)
  expect(() => hook('m', '', { event: 'turn.end' })).toThrow(/can only be observed/)
  expect(() => hook('m', '', { event: 'turn.over' })).toThrow(/tenuto hooks events/)
})
