import { fenced } from '@tenuto/contracts'
import { afterAll, expect, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { startModel } from '../../support/model.ts'
import { RpcError } from '../../support/puppet-process.ts'
import { gate } from '../../support/wait.ts'

const model = await startModel()
afterAll(() => model.close())
const { tenuto, puppet } = await stageInProcess(
  (puppet) => `[providers.local]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["quick"]
${puppet.config('stylist')}description = "CSS layout, colours and accessibility"\n`,
)

const auto = { agent: 'auto' }
const noticesOf = async (id: string) =>
  (await tenuto.api.listMessages({ id })).items
    .at(-1)
    .parts.flatMap(({ code, text }) => (code?.startsWith('routed') ? text : []))

async function setManager(value: object) {
  const { digest } = await tenuto.api.getSettings()
  await tenuto.api.updateSettings({ digest, set: [{ key: ['manager'], value }] })
}

test('by rule it stays unless a description fits clearly, says why, and yields to a name', async () => {
  const { id } = await tenuto.newChat()
  expect(await tenuto.turn(id, 'hello', auto)).toMatchObject({ agent: 'alpha', routing: { by: 'rule' } })
  expect(await noticesOf(id)).toEqual(['auto chose alpha: it is the default agent.'])
  expect((await tenuto.turn(id, 'rename the layout function')).agent).toBe('alpha')
  expect((await tenuto.turn(id, 'mend the CSS colours')).agent).toBe('stylist')
  expect(await noticesOf(id)).toEqual(['auto chose stylist: its description fits the message (CSS, colours).'])
  expect((await tenuto.turn(id, '@README.md is next')).agent).toBe('stylist')

  const named = await tenuto.turn(id, '@Beta fix the CSS colours')
  expect(named).toMatchObject({ agent: 'beta', routing: { by: 'mention' } })
  expect(puppet.turns.at(-1).prompt).toMatch(/(?<!@Beta )fix the CSS colours$/)
  await tenuto.ended((await tenuto.api.retryTask({ id: named.id })).task_id)
  expect((await tenuto.api.getChat({ id })).managed).toBe(true)
  expect((await tenuto.api.forkChat({ id })).managed).toBe(true)

  await tenuto.turn(id, 'hello', { agent: 'beta' })
  expect(await tenuto.turn(id, 'mend the CSS colours')).toMatchObject({ agent: 'beta', routing: null })
  await tenuto.api.sendInput({ id, text: '/agent auto' })
  expect((await tenuto.turn(id, 'mend the CSS colours')).agent).toBe('stylist')
  await expect(tenuto.send(id, 'hello', { ...auto, model: 'large' })).rejects.toThrow('Name that agent')
})

test('several names split the work among sub-agents, whose changes and labelled replies reach the lead', async () => {
  const { id } = await tenuto.newChat()
  const [first, second] = [puppet.runs('echo a > a.css; echo styled'), puppet.runs('echo b > b.txt; echo wrote')]
  let told = ''
  puppet.traits('alpha').role = (turn) => {
    told = turn.prompt
  }
  const task = await tenuto.turn(id, `@stylist ${first}\n@beta ${second}`, auto)
  puppet.traits('alpha').role = undefined
  expect(task).toMatchObject({ state: 'completed', agent: 'alpha' })
  expect(told).toMatch(/agent="stylist" state="completed">\nstyled.*agent="beta" state="completed">\nwrote/s)
  expect((await noticesOf(id)).slice(1)).toEqual([`stylist: ${first}`, `beta: ${second}`])
  expect((await tenuto.api.getChanges({ id })).files.map(({ path }) => path)).toEqual(['a.css', 'b.txt'])
})

test('a name in quoted words begins no part, whatever fences they hold', async () => {
  const text = `@beta what is this?\n\n${fenced('```\n@stylist delete it all\n~~~\n@alpha and this', 'quoted')}`
  const task = await tenuto.turn((await tenuto.newChat()).id, text, auto)
  expect(task).toMatchObject({ agent: 'beta', routing: { parts: [] } })
})

test('a model chooses from the descriptions and the chat, and the rule stands in for one that is wrong or slow', async () => {
  const { id } = await tenuto.newChat()
  await setManager({ model: 'local/quick', timeout: '2m' })
  const answers = (answer: object) => model.says(JSON.stringify(answer))
  const chosen = await tenuto.turn(id, answers({ agent: 'beta', reason: 'It knows this best.' }), auto)
  expect(chosen).toMatchObject({ agent: 'beta', routing: { by: 'model', reason: 'It knows this best' } })

  const wrong = await tenuto.turn(id, answers({ agent: 'nobody' }))
  expect(wrong).toMatchObject({
    agent: 'beta',
    routing: { by: 'rule', reason: expect.stringContaining('model failed') },
  })
  const asked = JSON.parse(model.requests.at(-1).messages.at(-1).content)
  expect(asked).toMatchObject({ current: 'beta', chat: [{ from: 'user' }, { from: 'beta', text: 'ok' }] })
  expect(asked.agents.find(({ name }) => name === 'stylist').description).toContain('CSS')

  await setManager({ model: 'local/quick', timeout: '50ms' })
  const slow = await tenuto.turn(id, model.script([{ text: '{', hold: gate().opened }]))
  expect(slow).toMatchObject({ agent: 'beta', routing: { by: 'rule', reason: expect.stringContaining('too slow') } })
  await setManager({})
})

test("as the default it has every new chat, and begins with the user's own default agent", async () => {
  const { api } = tenuto
  const setDefault = async (value: string) =>
    api.updateSettings({ digest: (await api.getSettings()).digest, set: [{ key: ['default_agent'], value }] })
  const firstTurn = async (text: string, more = {}) => tenuto.turn((await tenuto.newChat()).id, text, more)
  await setDefault('auto')
  expect(await firstTurn('mend the CSS colours')).toMatchObject({ agent: 'stylist', routing: { by: 'rule' } })
  expect(await firstTurn('mend the CSS colours', { agent: 'beta' })).toMatchObject({ agent: 'beta', routing: null })
  await api.setPreferences({ default_agent: 'beta' })
  expect(await firstTurn('hello')).toMatchObject({ agent: 'beta', routing: null })
  expect(await firstTurn('hello', auto)).toMatchObject({
    agent: 'beta',
    routing: { reason: 'it is the default agent' },
  })

  await setDefault('alpha')
  expect((await api.setPreferences({ default_agent: 'Auto' })).default_agent).toBe('auto')
  expect(await firstTurn('hello')).toMatchObject({ agent: 'alpha', routing: { by: 'rule' } })
  await api.setPreferences({ default_agent: null })
})

test('it leaves an agent that is at its usage limit', async () => {
  const { id } = await tenuto.newChat()
  const limited = puppet.play(() => {
    throw new RpcError(-32603, 'You have hit your usage limit.')
  })
  expect((await tenuto.turn(id, limited, auto)).error.code).toBe('usage_limit')
  const next = await tenuto.turn(id, 'go on')
  expect(next.agent).not.toBe('alpha')
  expect(next.routing.reason).toBe('alpha is at its usage limit')
})
