import fs from 'node:fs'
import { afterAll, describe, expect, test } from 'vitest'
import { launchFlow, runEnded } from '../../../support/flows.ts'
import { startModel } from '../../../support/model.ts'
import { opencodeConfig } from '../../../support/opencode.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo } from '../../../support/repo.ts'
import { stage } from '../../../support/stage.ts'

const model = await startModel()
afterAll(() => model.close())
const provider = `[providers.main]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\n`
// The built daemon, which starts the hundreds of gits that these runs need for far less than a test's large process does.
const { tenuto } = await stage(`${provider}[agents.tenuto]\nmodel = "main/m1"\n${opencodeConfig(model.url)}`)
const repo = makeRepo({ 'src/login.ts': 'export const TIMEOUT = 30\n' })
repo.write({ 'src/new.ts': 'export const RETRIES = 3\n' })
const FINDING = 'The limit is set at src/login.ts:1.'

async function run(flow_name, more) {
  const project = await tenuto.api.createProject({ path: repo.path })
  const { run_id } = await tenuto.api.startRun({
    project_id: project.id,
    flow_name,
    input: { question: 'Why?' },
    ...more,
  })
  return runEnded(tenuto, run_id)
}

describe.skipIf(lacks('bubblewrap'))('the built-in flows', () => {
  test('each runs at every band, to a checked report', { timeout: 240_000 }, async () => {
    model.fallback = () => ({ text: FINDING })
    const { items } = await tenuto.api.listFlows()
    expect(items.length).toBeGreaterThanOrEqual(12)
    for (const flow of items) {
      for (const { band, status, error, steps, citations } of await Promise.all(
        ['small', 'medium', 'large'].map((band) => run(flow.name, { band, agent: 'tenuto' })),
      )) {
        expect({ flow: flow.name, band, status, error }).toMatchObject({ status: 'completed' })
        expect(steps.filter((step) => step.kind === 'agent' && step.output)).toHaveLength(flow.agents[band])
        expect(citations).toMatchObject([{ path: 'src/login.ts', status: 'verified' }])
      }
    }
  })

  test('a real opencode runs one, and reads the snapshot', async () => {
    model.fallback = (_, { messages }) =>
      messages.at(-1).role === 'tool'
        ? { text: `${FINDING} ${/TIMEOUT = \d+/.exec(messages.at(-1).content)}` }
        : { tools: [{ name: 'read', args: { filePath: 'src/login.ts' } }] }
    const { status, report, usage } = await run('investigate', { agent: 'opencode', fast: true })
    expect({ status, report }).toEqual({ status: 'completed', report: expect.stringContaining('TIMEOUT = 30') })
    expect(usage.input_tokens).toBeGreaterThan(0)
  })
})

test('with no sandbox, a proven agent runs and is labelled, and any other is refused', async () => {
  const config = `${tenuto.home}/config.toml`
  fs.writeFileSync(config, `sandbox = "none"\n${fs.readFileSync(config, 'utf8')}`)
  await tenuto.restart()
  model.fallback = () => ({ text: FINDING })
  const refusal = { code: 'read_only_unavailable', message: expect.stringContaining('alpha') }
  await expect(run('investigate', { agent: 'alpha' })).rejects.toMatchObject(refusal)
  await expect(run('investigate', { agent: 'opencode', step_agents: { validate: 'alpha' } })).rejects.toMatchObject(
    refusal,
  )
  await expect(launchFlow(tenuto, repo, [{ id: 'a', run: 'ls' }], { agent: 'tenuto' })).rejects.toThrow(
    'need a sandbox',
  )
  expect((await run('release-check', { agent: 'tenuto' })).report).toMatch(/Not covered.*`checks`.*need a sandbox/)
  repo.write({
    '.tenuto/flows/one.yaml':
      'name: one\ndescription: d\ncategory: analysis\nsteps: [{id: a, prompt: Look}]\nreport: a\n',
  })
  expect(await run('one', { agent: 'opencode' })).toMatchObject({
    status: 'completed',
    os_enforced: false,
    report: expect.stringMatching(/not OS-enforced/i),
  })
})
