import { afterAll, describe, expect, test } from 'vitest'
import { stageInProcess } from '../../../support/in-process.ts'
import { startModel } from '../../../support/model.ts'
import { lacks } from '../../../support/programs.ts'
import { stage } from '../../../support/stage.ts'
import { until } from '../../../support/wait.ts'

const fact = {
  type: 'project',
  name: 'Billing store',
  content: 'Billing is stored in PostgreSQL.',
  topic: null,
  message: 1,
}
const answer = (...facts: object[]) => `Here you are:\n\`\`\`json\n${JSON.stringify({ facts })}\n\`\`\``

describe('with a model', async () => {
  const model = await startModel()
  const provider = `[providers.local]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\n`
  const { tenuto } = await stageInProcess(`${provider}[memory]\nmodel = "local/m1"\nextract_after = "50ms"\n`)
  afterAll(() => model.close())
  const entries = async (project_id) => (await tenuto.api.listMemory({ project_id, scope: 'project' })).items

  test('facts take the write path; noise, secrets and what was read before never reach the model', async () => {
    const secret = `ghp_${'a1B2'.repeat(9)}`
    const habit = { type: 'user', name: 'Editor', content: 'Uses vim.', everywhere: true }
    model.fallback = [{ text: answer(fact, habit, { ...fact, name: 'Key', content: secret }) }, { text: answer() }]
    const { id, project_id } = await tenuto.newChat()
    await tenuto.turn(id, 'thanks')
    const task = await tenuto.turn(id, `We decided to move billing from redis, using ${secret}`)
    const [entry] = await until('an entry', async () => (await entries(project_id)).length > 0 && entries(project_id))
    expect(entry).toMatchObject({
      content: fact.content,
      provenance: { author: 'extraction', chat_id: id, task_id: task.id },
    })
    const { items } = await tenuto.api.listMemoryDecisions({ project_id })
    expect(items.map(({ outcome }) => outcome)).toEqual(['reject', 'hold', 'add'])
    await tenuto.turn(id, 'Invoices are numbered per customer account')
    await until('a second call', () => model.requests.length === 2)
    const [first, second] = model.requests.map(({ messages }) => messages.at(-1).content)
    expect(first).not.toMatch(/thanks|ghp_/)
    expect(second).toMatch(/Billing store[\s\S]*Invoices/)
    expect(second).not.toMatch(/redis/)
    const spent = (await tenuto.api.getUsage({ project_id, by: 'agent' })).items.find(({ key }) => key === 'local/m1')
    expect(spent.input_tokens).toBeGreaterThan(0)
  })

  test('a failure is retried, then listed, and can be replayed', async () => {
    let calls = 0
    model.fallback = () => ({ text: ++calls === 1 ? 'No JSON here.' : answer({ ...fact, type: 'rumour' }) })
    const { id, project_id } = await tenuto.newChat()
    await tenuto.turn(id, 'We decided to move billing from redis')
    const failures = async () => (await tenuto.api.getMemoryHealth({ project_id })).extraction.failures
    expect(await until('a failure', async () => (await failures())[0])).toMatchObject({
      chat_id: id,
      error: expect.stringMatching(/facts\.0\.type/),
    })
    expect([calls, await entries(project_id)]).toEqual([3, []])
    model.fallback = () => ({ text: answer(fact) })
    expect(await tenuto.api.replayExtractions({ project_id })).toEqual({ queued: 1 })
    await until('an entry', async () => (await entries(project_id)).length === 1)
    expect(await failures()).toEqual([])
  })
})

describe('with an agent', async () => {
  const { tenuto, puppet } = await stage('[memory]\nagent = "beta"\nextract_after = "50ms"\n')

  test.skipIf(lacks('bubblewrap'))(
    'it is asked as a read-only task, again after a crash, in a chat that is then gone',
    async () => {
      const { id, project_id } = await tenuto.newChat()
      const asked = []
      const cue = puppet.play((turn) => {
        if (!turn.prompt.includes('# The chat')) return turn.say('ok')
        return asked.push(turn) === 1 ? turn.hang() : turn.say(answer(fact))
      })
      await tenuto.turn(id, `We decided to move billing from redis ${cue}`)
      await until('the first try', () => asked.length === 1)
      await tenuto.kill()
      await tenuto.start()
      await until('an entry', async () => (await tenuto.api.listMemory({ project_id })).items.length === 1)
      expect(asked.map(({ mode }) => mode)).toEqual(['plan', 'plan'])
      const { items } = await tenuto.api.searchMemory({ query: 'billing', project_id, sources: ['message'] })
      expect(new Set(items.map(({ chat_id }) => chat_id))).toEqual(new Set([id]))
    },
  )
})
