import { expect, onTestFinished, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { makeRepo } from '../../support/repo.ts'
import { Editor } from './editor.ts'

const { tenuto, puppet } = await stageInProcess()
const asksForSizes = () =>
  puppet.play(async (turn) => {
    const sizes = { type: 'array', items: { type: 'string', enum: ['S', 'M'] } }
    const form = { mode: 'form', message: 'Which sizes?', requestedSchema: { type: 'object', properties: { sizes } } }
    const { content } = await turn.process.request('elicitation/create', { sessionId: turn.session.id, ...form })
    turn.say(`Got ${content.sizes.join('+')}`)
  })

async function open(capabilities: object) {
  const editor = await new Editor(tenuto).start(capabilities)
  onTestFinished(async () => void (await editor.hangUp()))
  return { editor, ...(await editor.open(makeRepo().path)) }
}

test('with no forms, buttons pick several choices, and the next message is the free text', async () => {
  const { editor, prompt, sessionId } = await open({})
  const press = async (label: string) => {
    const { params, answer } = await editor.asked('session/request_permission')
    const { optionId } = params.options.find(({ name }) => name.startsWith(label))
    answer({ outcome: { outcome: 'selected', optionId } })
  }
  const picking = prompt(asksForSizes())
  for (const label of ['M', 'S', 'Done']) await press(label)
  expect((await picking).text).toBe('Got M+S')

  const typing = prompt(asksForSizes())
  for (const label of ['S', 'Type']) await press(label)
  expect(await typing).toMatchObject({ stopReason: 'end_turn', text: expect.stringContaining('next message') })
  expect(await prompt('huge')).toMatchObject({ stopReason: 'end_turn', text: 'Got S+huge' })
  expect((await tenuto.api.listMessages({ id: sessionId })).items.filter(({ role }) => role === 'user')).toHaveLength(2)
  expect((await prompt('and now?')).text).toBe('ok')
})

test('a file that comes with a typed answer goes with the next message, once', async () => {
  const { editor, prompt, sessionId } = await open({})
  const typing = prompt(asksForSizes())
  const { answer } = await editor.asked('session/request_permission')
  answer({ outcome: { outcome: 'selected', optionId: 'own-words' } })
  await typing
  const resource = { uri: 'notes:sizes', text: 'as for a walrus' }
  expect((await prompt('huge', { type: 'resource', resource })).text).toContain('goes with your next message')
  for (const text of ['read it', 'and now?']) await prompt(text)
  const sent = (await tenuto.api.listMessages({ id: sessionId })).items.filter(({ role }) => role === 'user')
  expect(sent.map(({ parts }) => parts.filter(({ type }) => type === 'attachment').length)).toEqual([0, 1, 0])
})

test('a form has room for free text beside the choices', async () => {
  const { editor, prompt } = await open({ elicitation: { form: {} } })
  const replying = prompt(asksForSizes())
  const { params, answer } = await editor.asked('elicitation/create')
  expect(Object.keys(params.requestedSchema.properties)).toEqual(['answer', 'own'])
  answer({ action: 'accept', content: { answer: ['M'], own: 'huge' } })
  expect((await replying).text).toBe('Got M+huge')
})
