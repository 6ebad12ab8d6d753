import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import path from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { stageInProcess } from '../../../support/in-process.ts'
import { startModel } from '../../../support/model.ts'
import { opencodeConfig } from '../../../support/opencode.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo } from '../../../support/repo.ts'
import { scratchFolder, writeFiles } from '../../../support/scratch.ts'
import { until } from '../../../support/wait.ts'
import { toolCaller } from './call-tool.ts'

const model = await startModel()
/** Knows one meaning, and takes no long text. */
const embeddings = http.createServer(async (request, response) => {
  const { input } = JSON.parse(Buffer.concat(await request.toArray()).toString())
  if (input.some((text) => text.length > 500)) return response.writeHead(413).end()
  const data = input.map((text, index) => ({ index, embedding: /sedan|automobile/.test(text) ? [1, 0] : [0, 0] }))
  response.writeHead(request.headers.authorization === 'Bearer key' ? 200 : 401).end(JSON.stringify({ data }))
})
await once(embeddings.listen(0, '127.0.0.1'), 'listening')
const endpoint = `base_url = "http://127.0.0.1:${embeddings.address().port}/v1"\nmodel = "e1"\napi_key_env = "EMBED_KEY"`
const { tenuto, puppet } = await stageInProcess(
  `[memory]\nrecall_timeout = "20s"\n[memory.embeddings]\n${endpoint}\n${opencodeConfig(model.url)}`,
  { EMBED_KEY: 'key' },
)
afterAll(async () => {
  embeddings.close()
  await model.close()
})

const prompt = () => puppet.turns.at(-1).prompt
const note = (project_id, name, content, more = {}) =>
  tenuto.api.writeMemory({ scope: 'project', project_id, type: 'project', name, content, ...more })

const call = toolCaller(tenuto, puppet)

test('a real opencode recalls what another agent proposed, in its prompt and by a tool', async () => {
  const repo = makeRepo()
  const proposal = {
    type: 'project',
    name: 'Deploy day',
    content: 'Deployments go out on Thursdays through the kestrel script.',
  }
  expect(await call((await tenuto.newChat(repo)).id, 'memory_propose', proposal)).toMatch(/Saved/)
  const cue = model.script([
    { tools: [{ name: 'tenuto_memory_search', args: { query: 'deployment day' } }] },
    { text: 'Thursdays.' },
  ])
  const chat = await tenuto.newChat(repo, { permissions: 'all' })
  expect(await tenuto.turn(chat.id, `When do deployments go out? ${cue}`, { agent: 'opencode' })).toMatchObject({
    output: 'Thursdays.',
  })
  const told = (role) => JSON.stringify(model.requests.at(-1).messages.filter((message) => message.role === role))
  expect(told('user')).toMatch(/<memory-data>.*kestrel/)
  expect(told('tool')).toMatch(/kestrel/)
})

test('a session gets its essentials once, each match once, no weak match and none of its own chat, across a restart too', async () => {
  const repo = makeRepo()
  const earlier = await tenuto.newChat(repo)
  const { project_id } = earlier
  await tenuto.turn(earlier.id, 'The staging database listens on port 6543.')
  expect(prompt()).toBe('The staging database listens on port 6543.')
  await note(project_id, 'Style', 'Keep replies short.', { type: 'feedback' })
  const chat = await tenuto.newChat(repo)
  await tenuto.turn(chat.id, 'Please rewrite the upload form and its database tests')
  expect(prompt()).toMatch(/^<memory-data>[\s\S]*Keep replies short[\s\S]*<\/memory-data>\s*Please rewrite/)
  expect(prompt()).not.toMatch(/6543/)

  await note(project_id, 'Tone', 'Never use emoji.', { type: 'feedback' })
  const asked = await tenuto.turn(chat.id, 'Which port does the staging database use?')
  expect(prompt()).toMatch(/6543/)
  expect(prompt()).not.toMatch(/short|emoji/)
  const [trace] = (await tenuto.api.listMemoryTraces({ task_id: asked.id })).items
  expect(trace.layers.map(({ name, status }) => `${name} ${status}`)).toEqual([
    'workspace frozen',
    'channel empty',
    'instructions empty',
    'pinned empty',
    'profile frozen',
    'user notes empty',
    'essentials frozen',
    'memo frozen',
    'lessons frozen',
    'recent frozen',
    'index frozen',
    'facts empty',
    'relevant sent',
  ])
  expect(trace.layers.at(-1).items[0]).toMatchObject({
    why: expect.stringMatching(/matched port/),
    recalled: { chat_id: earlier.id },
  })

  await tenuto.restart()
  await tenuto.turn(chat.id, 'Which port does the staging database use?')
  expect(prompt()).toBe('Which port does the staging database use?')
  await tenuto.turn(chat.id, 'And the staging database port?', { agent: 'beta' })
  expect(prompt()).toMatch(/emoji[\s\S]*6543/)

  await tenuto.api.deleteChat({ id: earlier.id })
  expect((await tenuto.api.searchMemory({ query: '6543', project_id })).items).toEqual([])
  expect((await tenuto.api.listMemoryTraces({ task_id: asked.id })).items[0].layers.at(-1).items[0].recalled).toBeNull()
})

test('/remember saves with no agent, and "remember that" on the way to one', async () => {
  const { id, project_id } = await tenuto.newChat()
  const turns = puppet.turns.length
  expect(await tenuto.turn(id, '/remember we squash every merge')).toMatchObject({ state: 'completed' })
  expect(await tenuto.turn(id, `/remember ghp_${'a1B2'.repeat(9)}`)).toMatchObject({
    error: { code: 'memory_rejected' },
  })
  expect(puppet.turns.length).toBe(turns)
  await tenuto.turn(id, 'Remember that releases are tagged by hand.')
  await tenuto.turn(id, 'Remember that bug from Monday?')
  expect(puppet.turns.length).toBe(turns + 2)
  const { items } = await tenuto.api.listMemory({ project_id })
  expect(items.map(({ content }) => content)).toEqual(['releases are tagged by hand.', 'we squash every merge'])
  for (const entry of items) await tenuto.api.forgetMemory({ id: entry.id })
  expect((await tenuto.api.searchMemory({ query: 'squash releases', project_id })).items).toEqual([])
})

test("a file's name or an address does not decide whether a message is a question", async () => {
  const { id, project_id } = await tenuto.newChat()
  await tenuto.turn(id, 'Remember that bug in parser.ts?')
  await tenuto.turn(id, 'Remember that the probe is at /health?full=1')
  const { items } = await tenuto.api.listMemory({ project_id })
  expect(items.map(({ content }) => content)).toEqual(['the probe is at /health?full=1'])
})

test.skipIf(lacks('bubblewrap'))(
  'tools show, browse and expand within the project alone, and a read-only task cannot propose',
  async () => {
    const repo = makeRepo()
    const chat = await tenuto.newChat(repo)
    await tenuto.turn(
      chat.id,
      `Run the linter ${puppet.play((turn) => turn.tool('execute', 'pnpm biome \u0000 check\nsecond line').finish('output'))}`,
    )
    const [hit] = (await tenuto.api.searchMemory({ query: 'biome', project_id: chat.project_id })).items
    expect(hit).toMatchObject({ text: expect.stringMatching(/^\[execute\] pnpm biome.*check$/), speaker: 'alpha' })
    expect(await call(chat.id, 'memory_show', { id: hit.id })).toMatch(/biome/)
    expect(await call(chat.id, 'memory_expand', { id: hit.id })).toMatch(/Run the linter.*biome/)
    expect(await call(chat.id, 'memory_browse', { agent: 'alpha' })).toMatch(/biome/)
    expect(await call((await tenuto.newChat()).id, 'memory_show', { id: hit.id })).toMatch(/There is no memory/)

    const reader = await tenuto.newChat(repo, { access: 'read_only' })
    expect(await call(reader.id, 'memory_search', { query: 'linter' })).toMatch(/Run the linter/)
    await call(reader.id, 'memory_propose', { type: 'project', name: 'No', content: 'Not allowed.' })
    expect((await tenuto.api.listMemory({ project_id: chat.project_id })).items).toEqual([])
  },
)

test('an imported transcript is found by meaning, and handed to the agent that continues it', async () => {
  const { id: project_id } = await tenuto.api.createProject({ path: makeRepo().path })
  const messages = [
    {
      role: 'user' as const,
      speaker: 'Ada',
      text: `I bought a sedan. ${'It is blue. '.repeat(90)}`,
      created_at: '2024-03-01T10:00:00Z',
      ref: 'm1',
    },
  ]
  const { id } = await tenuto.api.importChat({ project_id, title: 'Old', messages })
  expect(
    await until(
      'its vector',
      async () => (await tenuto.api.searchMemory({ query: 'automobile', project_id })).items[0],
    ),
  ).toMatchObject({ ref: 'm1' })
  await tenuto.turn(id, 'Go on')
  expect(prompt()).toMatch(/<chat-record>[\s\S]*sedan/)
})

test("a fork's history is known once, is not recalled to the fork, and outlives its first chat", async () => {
  const { id, project_id } = await tenuto.newChat()
  await tenuto.turn(id, 'The pelican cache expires hourly')
  const [first, second] = [await tenuto.api.forkChat({ id }), await tenuto.api.forkChat({ id })]
  const known = async () => {
    const { items } = await tenuto.api.searchMemory({ query: 'pelican', project_id, sources: ['message'] })
    const [day] = (await tenuto.api.listMemoryPages({ project_id, source: 'journal' })).items
    return [
      items.filter(({ text }) => text.endsWith('hourly')).map(({ chat_id }) => chat_id),
      day.text.match(/hourly/g),
    ]
  }
  expect(await known()).toEqual([[id], ['hourly']])
  await tenuto.turn(second.id, 'When does the pelican cache expire?')
  expect(prompt()).toMatch(/^(?![\s\S]*<memory-data>)[\s\S]*expires hourly/)
  await tenuto.api.deleteChat({ id })
  expect(await known()).toEqual([[first.id], ['hourly']])
})

test('a transcript may spell its times as databases do, and is refused if its letters would be garbled', async () => {
  const { path: cwd } = makeRepo()
  const times = ['2026-03-01 09:00:00Z', '2026-03-01T10:00:00+0100', '2026-03-01 04:00:00.000-05']
  const text = JSON.stringify({
    title: null,
    messages: times.map((created_at) => ({ role: 'user', text: 'café', created_at })),
  })
  fs.writeFileSync(`${cwd}/old.json`, text, 'latin1')
  expect((await tenuto.cli(['memory', 'import', 'old.json'], { cwd })).stderr).toMatch(/old\.json is not UTF-8 text/)
  fs.writeFileSync(`${cwd}/old.json`, text)
  const { id } = JSON.parse((await tenuto.cli(['memory', 'import', 'old.json', '--json'], { cwd })).stdout)
  const { items } = await tenuto.api.listMessages({ id })
  expect(items.map(({ created_at }) => created_at)).toEqual(times.map(() => '2026-03-01T09:00:00.000Z'))
})

test('no file of an import replaces another, however far apart they are', async () => {
  const repo = makeRepo()
  const between = Array.from({ length: 25 }, (_, n) => [`notes/b/${n}.md`, `Fact ${n}`])
  writeFiles(repo.path, {
    'notes/a.md': '# Setup\nFirst',
    ...Object.fromEntries(between),
    'notes/c.md': '# Setup\nLast',
  })
  fs.symlinkSync('nowhere', `${repo.path}/notes/d.md`)
  const { stdout } = await tenuto.cli(['memory', 'import', 'notes'], { cwd: repo.path })
  expect(stdout).toMatch(
    /c\.md:1: Another file[^\n]*\nnotes\/d\.md:1: It cannot be read[\s\S]*26 remembered, 0 already known, 2 left/,
  )
  expect((await tenuto.cli(['memory', 'show', 'setup'], { cwd: repo.path })).stdout).toContain('First')
})

test('the command writes, reverts, exports, imports and forgets', async () => {
  const run = (args: string[], cwd: string) => tenuto.cli(['memory', ...args], { cwd })
  const [first, second] = [makeRepo().path, makeRepo().path]
  await run(['write', 'Deploy day', 'Thursdays', '--topic', 'Release'], first)
  const edited = JSON.parse((await run(['edit', 'deploy day', 'Fridays', '--json'], first)).stdout)
  await run(['revert', edited.decision_id.slice(0, 8)], first)
  const folder = scratchFolder('export')
  await run(['export', folder], first)
  expect(fs.readFileSync(path.join(folder, 'MEMORY.md'), 'utf8')).toContain(
    '- [Deploy day](project/deploy-day.md): Thursdays',
  )
  writeFiles(folder, {
    'bad.md': '---\ntype: rumour\n---\nText',
    'latin.md': Buffer.from('Café', 'latin1'),
    'wide.md': Buffer.from('\uFEFFSaved by Notepad', 'utf16le'),
  })
  expect(await run(['import', folder], second)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/bad\.md:2: type[\s\S]*latin\.md is not UTF-8[\s\S]*2 remembered/),
  })
  expect((await run(['search', 'deploy', '--topic', 'release', '--explain'], second)).stdout).toMatch(
    /Thursdays\n.*matched deploy/,
  )
  expect((await run(['forget', 'Deploy day'], second)).code).toBe(1)
  await run(['forget', 'Deploy day', '--yes'], second)
  expect(JSON.parse((await run(['--json'], second)).stdout).items.map(({ content }) => content)).toEqual([
    'Saved by Notepad',
  ])
})
