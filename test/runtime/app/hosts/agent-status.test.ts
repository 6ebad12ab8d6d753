import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { Cluster } from '../../../support/cluster.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo } from '../../../support/repo.ts'

describe.skipIf(lacks('postgres', 'bubblewrap'))("a worker's agent", () => {
  const cluster = new Cluster()
  beforeAll(() => cluster.start().then(() => cluster.addWorker('one')))
  afterAll(() => cluster.stop())

  test('shows its status there, holds a flow back, and is signed in through the front', async () => {
    const { api } = cluster.front
    const traits = Object.assign(cluster.puppet.traits('alpha'), { signedIn: false })
    traits.authMethods = [{ id: 'code', name: 'A code' }]
    traits.onRequest = (method) => {
      traits.signedIn ||= method === 'authenticate'
    }
    const flow = {
      name: 'one',
      description: 'A test',
      category: 'analysis',
      steps: [{ id: 'a', prompt: 'Go.' }],
      report: 'a',
    }
    const project = await api.createProject({ path: makeRepo({ '.tenuto/flows/one.yaml': JSON.stringify(flow) }).path })
    const run = { project_id: project.id, flow_name: 'one', agent: 'alpha', input: { question: 'Why?' } }
    await expect(api.startRun(run)).rejects.toThrow(/On the worker one: alpha is not signed in/)
    expect(await api.getAgent({ name: 'alpha' })).toMatchObject({
      status: 'signed_out',
      reason: expect.stringContaining('On the worker one'),
      sign_in_methods: [{ id: 'code' }],
    })
    expect((await api.signInAgent({ name: 'alpha', method_id: 'code' })).status).toBe('ready')
  })
})
