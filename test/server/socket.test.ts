import { once } from 'node:events'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { fuzzing } from '../support/fuzzing.ts'
import { stageInProcess } from '../support/in-process.ts'
import { shownText } from '../support/stage.ts'
import { gate, until } from '../support/wait.ts'

const { tenuto, puppet } = await stageInProcess()

async function connect() {
  const headers = { authorization: `Bearer ${tenuto.token}` }
  const socket = new WebSocket(`${tenuto.url.replace('http', 'ws')}/api/ws`, { headers })
  const frames = []
  socket.on('message', (data) => frames.push(JSON.parse(String(data))))
  await once(socket, 'open')
  const frame = (type) => until(`a ${type} frame`, () => frames.find((each) => each.type === type))
  return { socket, frames, frame, send: (message) => socket.send(JSON.stringify(message)) }
}

test('a client that reconnects in mid-stream gets every frame once', async () => {
  const chat = await tenuto.newChat()
  const enough = gate()
  let said = ''
  let talking = true
  enough.opened.then(() => {
    talking = false
  })
  const cue = puppet.play(async (turn) => {
    for (let word = 0; talking; word++) {
      said += `${word} `
      turn.say(`${word} `)
      await new Promise((next) => setTimeout(next, 1))
    }
  })
  await tenuto.send(chat.id, cue)
  const seen = []
  for (let round = 0; seen.at(-1)?.type !== 'message_complete'; round++) {
    if (round === 15) enough.open()
    const { socket, frames, send } = await connect()
    send({ type: 'subscribe', chat_id: chat.id, after_seq: seen.length })
    await until('a frame', () => frames.length > 1)
    socket.terminate()
    seen.push(...frames.filter((frame) => frame.seq))
  }
  expect(seen.map(({ seq }) => seq)).toEqual(seen.map((_, index) => index + 1))
  expect(shownText(seen)).toBe(said)
})

test('a reader that stops reading is cut off, and the turn does not notice', async () => {
  const chat = await tenuto.newChat()
  const { socket, frame, frames, send } = await connect()
  send({ type: 'subscribe', chat_id: chat.id, after_seq: 0 })
  await frame('subscribed')
  socket.pause()
  const cue = puppet.play(async (turn) => {
    const tool = turn.tool('execute', 'A noisy build')
    for (let round = 0; round < 40; round++) {
      for (let call = 0; call < 25; call++) {
        tool.finish(String(call % 10).repeat(30_000), 'in_progress')
        turn.say('.')
      }
      await turn.sh('true')
    }
  })
  expect((await tenuto.turn(chat.id, cue)).state).toBe('completed')
  const closed = once(socket, 'close')
  socket.resume()
  await closed
  expect(frames.at(-1).type).not.toBe('message_complete')
})

test('a place beyond the log gets resync, and an unknown chat an error', async () => {
  const chat = await tenuto.newChat()
  const { socket, frame, send } = await connect()
  send({ type: 'subscribe', chat_id: chat.id, after_seq: 99 })
  send({ type: 'subscribe', chat_id: 'nothing', after_seq: 0 })
  expect(await frame('resync')).toMatchObject({ chat_id: chat.id, last_seq: 0 })
  expect(await frame('error')).toMatchObject({ code: 'not_found', chat_id: 'nothing' })
  socket.close()
})

test('any message gets an answer, and never an internal error', async () => {
  const { socket, frames } = await connect()
  const subscriptions = fc.record(
    { type: fc.constant('subscribe'), chat_id: fc.jsonValue(), project_id: fc.jsonValue(), after_seq: fc.jsonValue() },
    { requiredKeys: ['type'] },
  )
  const messages = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.json(),
    subscriptions.map((value) => JSON.stringify(value)),
  )
  for (const [index, message] of fc.sample(messages, fuzzing(200)).entries()) {
    socket.send(message)
    await until(`an answer to ${message}`, () => frames.length > index, 10_000)
  }
  expect(new Set(frames.map(({ code }) => code))).toEqual(new Set(['invalid_request', 'not_found']))
  socket.close()
})
