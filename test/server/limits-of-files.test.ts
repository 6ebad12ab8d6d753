// The rest of the limits page, as limits.test.ts: bodies, sockets, the files that users write, and the built-in agent.
import { once } from 'node:events'
import fs from 'node:fs'
import { afterAll, expect, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { startModel } from '../support/model.ts'
import { makeRepo } from '../support/repo.ts'
import { writeFiles } from '../support/scratch.ts'
import { stage } from '../support/stage.ts'
import { until } from '../support/wait.ts'

vi.setConfig({ testTimeout: 300_000 })

const MIB = 2 ** 20
const model = await startModel()
afterAll(() => model.close())
const provider = `[providers.local]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\ncontext_window = 200000\n`
const { tenuto, puppet } = await stage(provider, { NODE_OPTIONS: '--max-old-space-size=256' })
const headers = () => ({ authorization: `Bearer ${tenuto.token}` })
/** Fills a file of TOML or YAML up to `bytes` with comments. */
const padded = (text: string, bytes: number) => `${text}\n${'#\n'.repeat(bytes)}`.slice(0, bytes)

test("a body's bytes, levels and values", async () => {
  const { id } = await tenuto.newChat()
  const send = async (more: string, bytes = 0) => {
    const body = `{"title": "x", "more": ${more}}`.padEnd(bytes)
    const init = { method: 'PATCH', headers: { ...headers(), 'content-type': 'application/json' }, body }
    return (await fetch(`${tenuto.url}/api/chats/${id}`, init)).status !== 413
  }
  const nested = (levels: number) => '['.repeat(levels - 1) + ']'.repeat(levels - 1)
  const values = (count: number) => `[${'{},'.repeat(count - 1)}{}]`
  expect([await send('0', 8 * MIB), await send(nested(64)), await send(values(99_000))]).toEqual([true, true, true])
  expect([await send(nested(65)), await send(nested(2 * MIB)), await send(values(2 * MIB))]).toEqual([
    false,
    false,
    false,
  ])
})

test("a socket's longest message", async () => {
  const { id } = await tenuto.newChat()
  const socket = new WebSocket(`${tenuto.url.replace('http', 'ws')}/api/ws`, { headers: headers() })
  const frames = []
  socket.on('message', (data) => frames.push(JSON.parse(String(data))))
  await once(socket, 'open')
  const subscribe = JSON.stringify({ type: 'subscribe', chat_id: id, after_seq: 0 })
  socket.send(subscribe.padEnd(16 * 1024))
  await tenuto.turn(id, 'hello')
  await until('the turn', () => frames.some(({ type }) => type === 'message_complete'))
  socket.send(subscribe.padEnd(16 * 1024 + 1))
  expect((await once(socket, 'close'))[0]).toBe(1009)
})

test('the size and depth of config.toml', async () => {
  const file = `${tenuto.home}/config.toml`
  const good = fs.readFileSync(file, 'utf8')
  const isRefused = async (text: string, why: RegExp) => {
    fs.writeFileSync(file, text)
    await until(`${why}`, async () => why.test((await tenuto.api.getStatus()).settings_error))
  }
  await isRefused(padded(good, MIB + 1), /1 MiB/)
  await isRefused(`${'a.'.repeat(100_000)}a = 1\n${good}`, /32 levels/)
  fs.writeFileSync(file, padded(good + puppet.config('gamma'), MIB))
  await until('the new agent', async () => (await tenuto.api.listAgents()).items.some(({ name }) => name === 'gamma'))
})

test("the size, depth and aliases of a flow's file", async () => {
  const flow = (name: string) =>
    `name: ${name}\ndescription: d\ncategory: analysis\nreport: a\nsteps: [{ id: a, prompt: p }]\n`
  const doubling = Array.from({ length: 40 }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`).join('\n')
  writeFiles(tenuto.home, {
    'flows/fits.yaml': `${flow('fits')}#`.padEnd(MIB),
    'flows/large.yaml': `${flow('large')}#`.padEnd(MIB + 1),
    'flows/deep.yaml': `${flow('deep')}more: ${'['.repeat(400_000)}`,
    'flows/dense.yaml': `${flow('dense')}more: [${'1,'.repeat(400_000)}]`,
    'flows/doubled.yaml': `${flow('doubled')}a0: &a0 x\n${doubling}`,
  })
  const { items, problems } = await tenuto.api.listFlows()
  expect(items.filter(({ source }) => source === 'home')).toMatchObject([{ name: 'fits' }])
  expect(problems.map((problem) => JSON.stringify(problem)).sort()).toEqual(
    [/deep.*32/, /dense.*20,?000/, /doubled.*20,?000/, /large.*1 MiB/].map((why) => expect.stringMatching(why)),
  )
})

test('the largest workspace file is cut for an agent, and a larger one is listed with its problem', async () => {
  writeFiles(tenuto.home, {
    'workspace/SOUL.md': 'a\n'.repeat(4 * MIB),
    'workspace/TOOLS.md': `${'b\n'.repeat(4 * MIB)}b`,
  })
  expect((await tenuto.turn((await tenuto.newChat()).id, 'hello')).error).toBeNull()
  const { prompt } = puppet.turns.at(-1)
  expect([prompt.includes('a\na\n'), prompt.includes('b\nb\n'), prompt.length < 40_000]).toEqual([true, false, true])
  const { files } = await tenuto.api.getWorkspace()
  expect(files.find(({ name }) => name === 'TOOLS.md').problem).toMatch(/8 Mi?B/)
  fs.rmSync(`${tenuto.home}/workspace`, { recursive: true })
})

test('what the built-in agent reads, edits, searches and prints', async () => {
  const repo = makeRepo({ '.gitignore': '*.log\n' })
  const { id } = await tenuto.newChat(repo, { permissions: 'all' })
  const lines = (bytes: number, name: string) => `(echo top; yes a) | head -c ${bytes} > ${name}`
  const files = [
    lines(32 * MIB, 'fits.log'),
    lines(32 * MIB + 1, 'over.log'),
    lines(4 * MIB, 'a.txt'),
    lines(4 * MIB + 1, 'b.txt'),
  ]
  const calls = [
    ['shell', { command: `${files.join('; ')}; yes | head -c 300000000; echo end` }],
    ['read', { path: 'fits.log', offset: 16_000_000 }],
    ['read', { path: 'over.log' }],
    ['edit', { path: 'fits.log', old: 'top', new: 'TOP' }],
    ['grep', { pattern: '^top' }],
    ['grep', { pattern: 'a' }],
  ]
  const cue = model.script([...calls.map(([name, args]) => ({ tools: [{ name, args }] })), { text: 'Done.' }])
  const task = await tenuto.send(id, cue, { agent: 'tenuto', model: 'local/m1' })
  await until('the end', async () => (await tenuto.api.getTask({ id: task })).ended_at, 240_000)
  const results = model.requests.at(-1).messages.flatMap(({ role, content }) => (role === 'tool' ? content : []))
  expect(results).toEqual(
    [/end\n?/, /16000000\s+a/, /32 MiB/, /^Edited.*fits.log/, /^a.txt:1.*top(?![\s\S]*b.txt:1)/, /^a.txt:2/].map(
      (text) => expect.stringMatching(text),
    ),
  )
  for (const result of results) expect(result.length).toBeLessThanOrEqual(40_000)
})
