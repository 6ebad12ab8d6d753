import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { stageInProcess } from '../support/in-process.ts'
import { lacks } from '../support/programs.ts'
import { RpcError } from '../support/puppet-process.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'
import { gate, until } from '../support/wait.ts'

const state = scratchFolder('state')
const { tenuto, puppet } = await stageInProcess((puppet) =>
  [
    ...['locked', 'coded', 'broken', 'late', 'claude'].map((name) => puppet.config(name)),
    `${puppet.config('expired')}writable = ["${state}"]\n`,
    `${puppet.config('manual')}env = { PROFILE = "work", MY_KEY = "secret" }\n`,
    '[agents.gone]\ncommand = "/nowhere/agent"\n',
    '[providers.paid]\napi = "openai-chat"\nbase_url = "http://127.0.0.1:9/v1"\napi_key_env = "UNSET_KEY"\nmodels = ["m"]\n',
  ].join(''),
)
const listed = async (name: string) => (await tenuto.api.listAgents()).items.find((agent) => agent.name === name)
const turn = async (agent: string, text = 'hello') => tenuto.turn((await tenuto.newChat()).id, text, { agent })
const signOut = (name: string, authMethods: object[] = [{ id: 'code', name: 'A code' }]) =>
  Object.assign(puppet.traits(name), { signedIn: false, authMethods })

test('an agent is untried until it has started, and one that cannot says why until it can', async () => {
  expect(await listed('gone')).toMatchObject({ status: 'missing', reason: expect.stringContaining('/nowhere/agent') })
  expect(await listed('broken')).toMatchObject({ status: 'untried', reason: null })
  puppet.traits('broken').onStart = (process) => new Promise(() => process.exit(3, 'needs a newer Node'))
  await turn('broken')
  expect(await listed('broken')).toMatchObject({ status: 'failing', reason: expect.stringContaining('newer Node') })
  puppet.traits('broken').onStart = undefined
  expect(await tenuto.api.getAgent({ name: 'broken' })).toMatchObject({ status: 'ready', reason: null, warning: null })
})

test('claude is signed out when it says so, although it opens a session', async () => {
  puppet.traits('claude').onRequest = (_method, _params, process) =>
    process.send({ method: '_auth/status_update', params: { authStatus: { kind: 'none' } } })
  expect((await tenuto.api.getAgent({ name: 'claude' })).status).toBe('signed_out')
})

test('a login that a turn found expired stays so, whatever starts, until it changes', async () => {
  await turn(
    'expired',
    puppet.play(() => Promise.reject(new RpcError(-32000, 'The token has expired'))),
  )
  expect(await tenuto.api.getAgent({ name: 'expired' })).toMatchObject({
    status: 'signed_out',
    reason: expect.stringContaining('has expired'),
  })
  fs.writeFileSync(path.join(state, 'auth.json'), '{"token":"new"}')
  expect((await listed('expired'))?.status).toBe('ready')
})

test('a sign-in that is refused says why, and one that works makes the agent ready', async () => {
  const traits = signOut('locked', [
    { id: 'key', name: 'A key' },
    { id: 'code', name: 'A code' },
    { id: 'gateway', name: 'A gateway', _meta: { gateway: {} } },
  ])
  traits.onRequest = (method, { methodId }) => {
    if (methodId === 'key') throw new RpcError(-32000, 'No key is set')
    if (method === 'authenticate') traits.signedIn = true
  }
  const signIn = (method_id: string) => tenuto.api.signInAgent({ name: 'locked', method_id })
  await expect(signIn('gateway')).rejects.toMatchObject({
    code: 'invalid_request',
    details: { known: ['key', 'code'] },
  })
  await expect(signIn('key')).rejects.toThrow(/No key is set/)
  const unsure = await tenuto.cli(['agents', 'sign-in', 'locked'])
  expect(unsure.stderr).toContain('one of key, code')
  expect((await tenuto.cli(['agents', 'sign-in', 'locked', '--method', 'code'])).stdout).toContain('is signed in')
  expect((await turn('locked')).state).toBe('completed')
})

test("a sign-in hands on the agent's link, and goes on until the user is done", async () => {
  const done = gate()
  const traits = signOut('coded')
  const link = { message: 'Enter AB-12', url: 'https://login.example.com/device' }
  traits.onRequest = async (method, _params, process) => {
    if (method !== 'authenticate') return
    const elicit = (more: object) =>
      process.request('elicitation/create', { mode: 'url', requestId: 1, elicitationId: 'e', ...link, ...more })
    expect(await elicit({ url: 'javascript:alert(1)' })).toEqual({ action: 'decline' })
    await elicit({})
    await done.opened
    traits.signedIn = true
  }
  const begun = await tenuto.api.signInAgent({ name: 'coded', method_id: 'code' })
  expect(begun).toMatchObject({ status: 'signed_out', signing_in: link })
  done.open()
  await until('the end of the sign-in', async () => (await listed('coded'))?.signing_in === null)
  expect((await listed('coded'))?.status).toBe('ready')
})

test('a way that needs a terminal is given to the client to run, without secrets', async () => {
  signOut('manual', [{ id: 'tui', name: 'Log in', type: 'terminal', args: ['--login'] }])
  const { terminal } = await tenuto.api.signInAgent({ name: 'manual', method_id: 'tui' })
  expect(terminal).toMatchObject({ args: [...puppet.entry('manual').args, '--login'], env: { PROFILE: 'work' } })
  expect(JSON.stringify(terminal)).not.toContain('secret')
  const received = puppet.processes.flatMap((process) => (process.name === 'manual' ? process.received : []))
  expect(received.map(({ method }) => method)).not.toContain('authenticate')
})

describe.skipIf(lacks('bubblewrap'))('a flow', () => {
  async function launch(last: object) {
    const steps = [
      { id: 'look', prompt: 'Look.' },
      { id: 'sum', needs: ['look'], prompt: 'Sum up.', ...last },
    ]
    const flow = { name: 'two', description: 'A test', category: 'analysis', steps, report: 'sum' }
    const project = await tenuto.api.createProject({
      path: makeRepo({ '.tenuto/flows/two.yaml': JSON.stringify(flow) }).path,
    })
    return tenuto.api.startRun({ project_id: project.id, flow_name: 'two', input: { question: 'Why?' } })
  }

  test('is refused before its first step if the agent of its last has signed out, or has no key', async () => {
    await turn('late')
    const turns = puppet.turns.length
    signOut('late')
    await expect(launch({ agent: 'late' })).rejects.toMatchObject({ code: 'agent_auth_required' })
    await expect(launch({ agent: 'tenuto', model: 'paid/m' })).rejects.toThrow(/UNSET_KEY is not set/)
    expect(puppet.turns).toHaveLength(turns)
    puppet.traits('late').signedIn = true
    const { run_id: id } = await launch({ agent: 'late' })
    await until('the run', async () => (await tenuto.api.getRun({ id })).status === 'completed')
  })
})
