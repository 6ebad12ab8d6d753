import { expect, test } from 'vitest'
import { stage } from '../../support/stage.ts'
import { until } from '../../support/wait.ts'

const { tenuto, puppet } = await stage()
const outputOf = (call: number) => `call ${call}\n${'x'.repeat(60_000)}\nend ${call}`

test('a reply of many large tool outputs stays bounded across a crash, and every output can still be read', async () => {
  const { id } = await tenuto.newChat()
  const cue = puppet.play(async (turn) => {
    for (let call = 0; call < 300; call++) turn.tool('execute', `cat ${call}`).finish(outputOf(call))
    await turn.ask('execute', 'make')
  })
  const task = await tenuto.send(id, cue)
  await until('the request', async () => (await tenuto.api.getChat({ id })).status === 'needs_you')
  const tools = async (chatId = id) =>
    (await tenuto.api.listMessages({ id: chatId })).items.flatMap(({ parts }) =>
      parts.filter(({ type }) => type === 'tool'),
    )
  const live = await tools()
  await tenuto.kill()
  await tenuto.start()

  expect((await tenuto.ended(task)).state).toBe('interrupted')
  expect(await tools()).toEqual(live)
  expect(live).toHaveLength(300)
  expect(JSON.stringify(live).length).toBeLessThan(4_500_000)
  expect(live[0].output).toBe(outputOf(0))
  expect(live[299].output).toContain(`tenuto chats tool-call ${live[299].whole_id}`)

  const fork = await tenuto.api.forkChat({ id })
  await tenuto.api.deleteChat({ id })
  expect((await tenuto.cli(['chats', 'tool-call', live[299].whole_id])).stdout).toContain(outputOf(299))
  await tenuto.api.deleteChat({ id: fork.id })
  await expect(tenuto.api.getToolCall({ id: live[299].whole_id })).rejects.toMatchObject({ code: 'not_found' })
})

test('a page of long messages ends early, and its cursor leads to the rest', async () => {
  const { id } = await tenuto.newChat()
  for (let turn = 0; turn < 6; turn++) await tenuto.turn(id, puppet.says(`${turn}`.repeat(3_900_000)))
  const latest = await tenuto.api.listMessages({ id })
  const earlier = await tenuto.api.listMessages({ id, cursor: latest.next_cursor })
  expect([latest.items.length, earlier.items.length, earlier.next_cursor]).toEqual([9, 3, null])
})
