import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { lacks } from '../support/programs.ts'
import { type Play, type Puppet, startPuppet } from '../support/puppet.ts'
import { startMcpServer } from './mcp-server.ts'
import { type Chat, openRig, type Rig } from './rig.ts'

let puppet: Puppet
let rig: Rig
let chat: Chat
const played = (play: Play, options?: Parameters<Chat['turn']>[1]) => chat.turn(puppet.play(play), options)

beforeAll(async () => {
  puppet = await startPuppet()
  const names = ['alpha', 'older', 'stranger']
  rig = await openRig({ agents: Object.fromEntries(names.map((name) => [name, puppet.entry(name)])) })
  puppet.traits('alpha').onStart = (process) => process.stdout('Welcome!\nA banner with no newline')
  Object.assign(puppet.traits('older'), { resume: false, attachments: false, httpMcp: false })
  chat = rig.chat('alpha')
})
afterAll(async () => {
  await rig.close()
  await puppet.close()
})

test('banners, broken lines and unknown or malformed updates are passed over', async () => {
  const turn = await played(async (agent) => {
    agent.say('one ')
    for (const line of ['{"jsonrpc":"2.0","method":', 'null', '[]', '{}', '\0\0']) agent.raw(line)
    agent.update({ sessionUpdate: 'from_the_future' })
    agent.update({ sessionUpdate: 'agent_message_chunk', content: 7 })
    agent.say(String((await agent.process.request('vendor/unknown', {})).error.code))
  })
  expect(turn).toMatchObject({ state: 'completed', text: 'one -32601' })
})

test('NUL bytes go, a split surrogate pair is joined, and half of one is replaced', async () => {
  const turn = await played((agent) => ['a\0b\ud83d', '\ude00 \udc00 ', '\ud83d'].map((text) => agent.say(text)))
  expect(turn.text).toBe('ab😀 \ufffd \ufffd')
  expect(turn.of('delta').every(({ text }) => text.isWellFormed())).toBe(true)
})

test('a 20 MB tool result is cut with a note, and the turn goes on', async () => {
  const turn = await played((agent) => {
    agent.tool('execute', 'cat big').finish(`start${'x'.repeat(20 * 2 ** 20)}end`)
    agent.say('after')
  })
  const { output } = turn.of('tool_update')[0]
  expect(output).toMatch(/^startx+\n\[… \d+ characters cut …\]\nx+end$/)
  expect(output.length).toBeLessThan(70_000)
  expect(turn.text).toBe('after')
})

test("a sub-agent's request and a question reach the user", async () => {
  const ask = async ({ questions }) =>
    questions ? { optionId: 'answer', answers: [['blue']] } : { optionId: 'allow_once' }
  const turn = await played(
    async (agent) => {
      agent.say(await agent.ask('execute', 'make', { sessionId: 'a-sub-agent' }))
      agent.say(` ${await agent.question('Which colour?', ['red', 'blue'])}`)
    },
    { ask },
  )
  expect(turn.text).toBe('allow_once blue')
  expect(turn.asks).toMatchObject([{ command: 'make' }, { questions: [{ question: 'Which colour?' }] }])
})

test('a model and a mode last for their turn', async () => {
  await chat.turn('hello', { model: 'Large', mode: 'bold' })
  await chat.turn('hello', { preamble: 'What you missed' })
  expect(puppet.turns.slice(-2).map(({ model, mode, prompt }) => [model, mode, prompt])).toEqual([
    ['large', 'bold', 'hello'],
    ['small', 'default', 'What you missed\n\nhello'],
  ])
})

test("a command that is titled like one of Tenuto's tools still asks", async () => {
  const server = await startMcpServer()
  onTestFinished(server.close)
  const own = rig.chat('alpha', { mcpServers: { tenuto: server.entry } })
  const play = puppet.play(async (agent) => {
    for (const kind of ['execute', 'edit']) await agent.ask(kind, 'mcp__tenuto__recall')
    await agent.ask('other', 'mcp__tenuto__other__recall')
  })
  expect((await own.turn(play, { answer: 'reject_once' })).asks).toHaveLength(3)
})

test('an agent that can only load its session has the replay ignored, and refuses an image', async () => {
  const older = rig.chat('older')
  await older.turn(puppet.says('Long ago.'))
  await rig.pool.close(older.id)
  expect(await older.turn(puppet.says('Now.'))).toMatchObject({ origin: 'resumed', text: 'Now.' })
  const attachments = [{ name: 'a.png', mediaType: 'image/png', data: Uint8Array.of(0x89, 0, 0xff) }]
  await expect(older.turn('look', { attachments })).rejects.toMatchObject({ code: 'unsupported_attachment' })
})

test('an agent with no HTTP transport gets a stdio bridge, with the credential out of its arguments', async () => {
  const mcp = await startMcpServer()
  const access = lacks('bubblewrap') ? 'write' : 'read_only'
  const older = rig.chat('older', { access, mcpServers: { tenuto: mcp.entry } })
  const inside = await older.turn(
    puppet.play(async (agent) => {
      const [{ command, args }] = agent.session.mcpServers
      agent.say((await agent.sh(`'${command}' '${args[0]}'`)).output)
    }),
  )
  expect(inside.text).toContain('started by Tenuto')
  const [{ command, args, env }] = puppet.turns.at(-1).session.mcpServers
  expect(args.join()).not.toContain(mcp.entry.headers.authorization)
  const client = new Client({ name: 'test', version: '1.0.0' })
  const variables = Object.fromEntries(env.map(({ name, value }) => [name, value]))
  await client.connect(new StdioClientTransport({ command, args, env: variables, stderr: 'ignore' }))
  expect(await client.callTool({ name: 'recall' })).toMatchObject({ content: [{ text: mcp.answer }] })
  mcp.close()
  await expect(client.callTool({ name: 'recall' })).rejects.toThrow(/could not be reached/)
  await client.close()
})

test('an agent that is not signed in says so, and works once it is', async () => {
  const stranger = rig.chat('stranger')
  puppet.traits('stranger').signedIn = false
  await expect(stranger.turn('hello')).rejects.toMatchObject({ code: 'agent_auth_required' })
  puppet.traits('stranger').signedIn = true
  expect((await stranger.turn('hello')).text).toBe('ok')
})
