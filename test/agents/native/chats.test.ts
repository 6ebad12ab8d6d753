import { defineAgents } from '@tenuto/agents'
import { Config } from '@tenuto/contracts'
import { afterAll, describe, expect, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { startModel } from '../../support/model.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'
import { scratchFolder, writeFiles } from '../../support/scratch.ts'
import { until } from '../../support/wait.ts'
import { call } from './workbench.ts'

const [model, summariser] = await Promise.all([startModel(), startModel()])
afterAll(() => Promise.all([model.close(), summariser.close()]))
const provider = (name, { url }) =>
  `[providers.${name}]\napi = "openai-chat"\nbase_url = "${url}"\nmodels = ["m1"]\ncontext_window = 12000\nretries = 0\n`
const agent = '[agents.tenuto]\nmodel = "main/m1"\nsummary_model = "small/m1"\nweb_fetch = true\n'
const { tenuto, puppet } = await stageInProcess(
  `[memory]\nrecall_timeout = "30s"\n[turns]\nhandoff_tokens = 800\n${provider('main', model)}${provider('small', summariser)}${agent}`,
)

// A summariser reads the cues of other scripts, which are not its own.
summariser.fallback = () => ({ text: 'The gist.' })
const native = { agent: 'tenuto' }
const sent = () => model.requests.at(-1).messages
const filler = (words) => 'the cat sat '.repeat(words / 3)
const messagesOf = async (id) => (await tenuto.api.listMessages({ id, limit: 500 })).items
const noticesOf = async (id) =>
  (await messagesOf(id)).flatMap(({ parts }) => parts.filter(({ type }) => type === 'notice'))

async function used(chatId, name, args) {
  await tenuto.turn(chatId, model.script([call(name, args), { text: 'Ok.' }]), native)
  return sent().at(-1).content
}

test('each request extends the one before, with what Tenuto added, across turns and a restart', async () => {
  const chat = await tenuto.newChat()
  const memory = { scope: 'project', project_id: chat.project_id, type: 'feedback', name: 'Quokka rule' }
  await tenuto.api.writeMemory({ ...memory, content: 'Always feed the quokka before a release.' })
  const from = model.requests.length
  const two = { tools: [...call('read', { path: 'README.md' }).tools, ...call('glob', { pattern: '*' }).tools] }
  const steps = [{ text: 'Looking.', ...two }, call('memory_search', { query: 'quokka' }), { text: 'Seen.' }]
  expect((await tenuto.turn(chat.id, `The quokka? ${model.script(steps)}`, native)).output).toBe('Looking.\n\nSeen.')
  await tenuto.turn(chat.id, puppet.says('I chose aardvark'), { agent: 'alpha' })
  await tenuto.restart()
  expect(await tenuto.turn(chat.id, model.says('Again.'), native)).toMatchObject({ output: 'Again.', model: 'main/m1' })
  const requests = model.requests.slice(from)
  expect(requests).toHaveLength(4)
  for (const [index, { messages, tools }] of requests.slice(0, -1).entries()) {
    expect(requests[index + 1].messages.slice(0, messages.length)).toEqual(messages)
    expect(requests[index + 1].tools).toEqual(tools)
  }
  expect(sent()[1].content).toMatch(/Quokka rule.*The quokka\?/s)
  expect(sent().at(-1).content).toContain('<record from="alpha">\nI chose aardvark')
  await tenuto.turn(chat.id, '/compact', native)
  await tenuto.turn(chat.id, model.says('Still.'), native)
  expect(sent()[1].content).toMatch(/Quokka rule.*<summary/s)
})

test('what is forgotten or deleted leaves its kept preambles, even during a turn', async () => {
  const { id, project_id } = await tenuto.newChat(makeRepo(), { permissions: 'ask' })
  const rule = (name) =>
    tenuto.api.writeMemory({ scope: 'project', project_id, type: 'feedback', name, content: `Feed the ${name}.` })
  const [wombat, numbat] = [await rule('wombat'), await rule('numbat'), await rule('bilby')]
  const messages = [{ role: 'user', text: 'The ledger migration uses quokkadb.', created_at: new Date().toISOString() }]
  const other = await tenuto.api.importChat({ project_id, title: 'Old', messages })
  const cue = model.script([call('write', { path: 'a', content: 'a' }), { text: 'Ok.' }])
  const task = await tenuto.send(id, `What does the ledger migration use? ${cue}`, native)
  const { request_id } = await tenuto.watch(id).frame('permission_request')
  const told = () => [...new Set(JSON.stringify(sent()).match(/wombat|numbat|bilby|quokkadb/g))].sort()
  expect(told()).toEqual(['bilby', 'numbat', 'quokkadb', 'wombat'])
  await tenuto.api.forgetMemory({ id: wombat.id })
  await tenuto.api.answerPermission({ id: request_id, option_id: 'reject' })
  await tenuto.ended(task)
  await tenuto.api.forgetMemory({ id: numbat.id })
  await tenuto.api.deleteChat({ id: other.id, force: true })
  await tenuto.turn(id, model.says('Ok.'), native)
  expect(told()).toEqual(['bilby'])
})

describe('compaction', () => {
  test('summaries lead back to the words, for this chat alone, and serve a hand-off', async () => {
    const chat = await tenuto.newChat()
    await tenuto.turn(chat.id, '/compact', native)
    await tenuto.turn(chat.id, `The password is Größe-okapi. ${puppet.says('Noted.')}`, { agent: 'alpha' })
    for (let turn = 0; turn < 7; turn++) await tenuto.turn(chat.id, `${filler(1200)} ${model.says('Ok.')}`, native)
    expect(JSON.stringify(sent())).not.toContain('okapi')
    const [{ id, ...summary }] = (await tenuto.api.listSummaries({ id: chat.id })).items
    expect(summary).toMatchObject({ text: 'The gist.', method: 'normal', agents: ['tenuto', 'alpha'] })
    const { message_ids } = await tenuto.api.getSummary({ id })
    expect(message_ids).toEqual(
      (await messagesOf(chat.id)).slice(0, summary.message_count).map((message) => message.id),
    )
    expect(await noticesOf(chat.id)).toContainEqual(
      expect.objectContaining({ refs: { summary_ids: expect.stringContaining(id) } }),
    )
    expect((await noticesOf(chat.id))[0].code).toBe('nothing_to_compact')

    expect(await used(chat.id, 'history_search', { query: 'PASSWORD größe' })).toMatch(
      new RegExp(`^${message_ids[2]}.*okapi`),
    )
    expect(await used(chat.id, 'history_describe', { id })).toContain(message_ids[2])
    expect(await used(chat.id, 'history_expand', { id })).toContain('The password is Größe-okapi.')
    expect(await used((await tenuto.newChat()).id, 'history_expand', { id })).toContain('not_found')

    await tenuto.api.updateChat({ id: chat.id, access: 'read_only' })
    expect(await used(chat.id, 'history_expand', { id })).toContain('The password is Größe-okapi.')
    expect(await used(chat.id, 'history_search', { query: 'password' })).toContain(message_ids[2])
    const asking = await tenuto.api.createChat({ project_id: chat.project_id, access: 'read_only' })
    expect(await used(asking.id, 'history_expand', { id })).toContain('not_found')
    await tenuto.api.updateChat({ id: chat.id, access: 'write' })

    await tenuto.turn(chat.id, puppet.says('Joined.'), { agent: 'beta' })
    expect(puppet.turns.at(-1).prompt).toMatch(new RegExp(`<summary id="${id}".*The gist`, 's'))
    const task_id = (await messagesOf(chat.id))[2].task_id
    const [early, fork] = [
      await tenuto.api.forkChat({ id: chat.id, task_id }),
      await tenuto.api.forkChat({ id: chat.id }),
    ]
    await tenuto.api.deleteChat({ id: chat.id, force: true })
    await expect(tenuto.api.getSummary({ id })).rejects.toMatchObject({ code: 'not_found' })
    expect((await tenuto.api.listSummaries({ id: early.id })).items).toEqual([])
    const [copy] = (await tenuto.api.listSummaries({ id: fork.id })).items
    expect(copy).toMatchObject(summary)
    expect(await used(fork.id, 'history_expand', { id: copy.id })).toContain('The password is Größe-okapi.')
  })

  test('one long turn is compacted as it runs, even by a failing model, and keeps its request', async () => {
    const files = Object.fromEntries(Array.from({ length: 14 }, (_, n) => [`f${n}`, `mark${n} ${filler(1200)}`]))
    const chat = await tenuto.newChat(makeRepo(files))
    const from = model.requests.length
    summariser.fallback = () => ({ status: 500 })
    const cue = model.script([...Object.keys(files).map((path) => call('read', { path })), { text: 'All read.' }])
    const task = await tenuto.turn(chat.id, `Read them all. ${cue}`, native)
    summariser.fallback = () => ({ text: 'The gist.' })
    expect(task.output).toBe('All read.')
    for (const request of model.requests.slice(from)) expect(JSON.stringify(request).length / 4).toBeLessThan(12_000)
    expect(sent()[1].content).toMatch(new RegExp(`</summary>\n\nRead them all. ${cue}$`))
    const { items } = await tenuto.api.listSummaries({ id: chat.id })
    expect(items.map(({ method }) => method)).toContain('cut')
    expect(Math.max(...items.map(({ depth }) => depth))).toBeGreaterThan(0)
    expect(await used(chat.id, 'history_expand', { id: items[0].id })).toContain('mark0')
    expect(sent().filter(({ role, content }) => role === 'tool' && /^1\tmark0/.test(content))).toEqual([])
  })

  test("a provider's overflow compacts and tries again", async () => {
    const chat = await tenuto.newChat()
    for (let turn = 0; turn < 4; turn++) await tenuto.turn(chat.id, `${filler(1200)} ${model.says('Ok.')}`, native)
    const tooLong = { status: 400, text: "This model's maximum context length is 6000 tokens." }
    const cue = model.script((_, request) => (JSON.stringify(request).length > 24_000 ? tooLong : { text: 'Fits.' }))
    expect((await tenuto.turn(chat.id, cue, native)).output).toBe('Fits.')
    expect((await noticesOf(chat.id)).map(({ code }) => code)).toEqual(['provider_retry', 'compacted'])
  })
})

test('web_fetch asks even where everything is allowed, and offers no "always"', async () => {
  const chat = await tenuto.newChat(makeRepo(), { permissions: 'all' })
  const task = await tenuto.send(
    chat.id,
    model.script([call('web_fetch', { url: model.url }), { text: 'Ok.' }]),
    native,
  )
  const { request_id, options } = await tenuto.watch(chat.id).frame('permission_request')
  expect(options.map(({ kind }) => kind)).toEqual(['allow_once', 'reject_once'])
  await tenuto.api.answerPermission({ id: request_id, option_id: 'reject' })
  expect((await tenuto.ended(task)).state).toBe('completed')
})

test.skipIf(lacks('bubblewrap'))("git works in a real worktree's sandbox, and a text file is attached", async () => {
  const chat = await tenuto.newChat(makeRepo(), { permissions: 'all' })
  const data = Buffer.from('attached words').toString('base64')
  const file = await tenuto.api.uploadAttachment({ id: chat.id, name: 'a.txt', media_type: '', data })
  const steps = [
    call('shell', { command: 'echo more >> README.md; git status -s; git diff; git log --format=%s' }),
    { text: 'Ok.' },
  ]
  await tenuto.turn(chat.id, model.script(steps), { ...native, attachment_ids: [file.id] })
  expect(sent().at(-1).content).toMatch(/^ M README\.md.*\+more\nStart$/s)
  expect(sent()[1].content).toContain('attached words')
})

test("a model that reads only text refuses a message's image, and is not held up by an earlier one", async () => {
  const { id } = await tenuto.newChat()
  const data = Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex').toString('base64')
  const file = await tenuto.api.uploadAttachment({ id, name: 'dot.png', media_type: 'image/png', data })
  const withImage = { ...native, attachment_ids: [file.id] }
  await tenuto.turn(id, model.says('A dot.'), withImage)
  const blind = model.script((_, request) =>
    JSON.stringify(request).includes(data) ? { status: 400 } : { text: 'Ok.' },
  )
  expect((await tenuto.turn(id, blind, native)).output).toBe('Ok.')
  expect(sent()[1].content).toContain('cannot be shown')
  expect((await tenuto.turn(id, blind, withImage)).state).toBe('failed')
})

test('it reads a fork whose first chat is gone, and an imported chat by its speakers', async () => {
  const { id, project_id } = await tenuto.newChat()
  const file = await tenuto.api.uploadAttachment({ id, name: 'a.txt', media_type: '', data: 'aGk=' })
  await tenuto.turn(id, model.says('Got it.'), { ...native, attachment_ids: [file.id] })
  const fork = await tenuto.api.forkChat({ id })
  await tenuto.api.deleteChat({ id, force: true })
  expect((await tenuto.turn(fork.id, model.says('Still here.'), native)).output).toBe('Still here.')
  expect(JSON.stringify(sent())).toMatch(/Attached: a\.txt.*Got it\./)

  const messages = [{ role: 'user', speaker: 'Ada', text: 'Use tabs.', created_at: new Date().toISOString() }]
  const imported = await tenuto.api.importChat({ project_id, title: 'Old', messages })
  await tenuto.turn((await tenuto.api.forkChat({ id: imported.id })).id, model.says('Ok.'), native)
  expect(sent()[1].content).toContain('<record from="Ada">\nUse tabs.')
})

test('it runs a flow, and cannot write in it', async () => {
  const script = [
    call('write', { path: 'x', content: 'x' }),
    call('shell', { command: 'touch x' }),
    call('read', { path: 'README.md' }),
  ]
  const steps = [{ id: 'look', prompt: model.script([...script, { text: 'See README.md:1.' }]) }]
  const flow = { name: 'look', description: 'A test', category: 'analysis', steps, report: 'look' }
  const project = await tenuto.api.createProject({
    path: makeRepo({ 'README.md': 'Hi\n', '.tenuto/flows/look.yaml': JSON.stringify(flow) }).path,
  })
  const { run_id: id } = await tenuto.api.startRun({
    project_id: project.id,
    flow_name: 'look',
    input: { question: 'Why?' },
    ...native,
  })
  const run = await until('the run', () => tenuto.api.getRun({ id }).then((each) => each.status !== 'running' && each))
  expect(run).toMatchObject({ status: 'completed', citations: [{ status: 'verified' }] })
  const results = sent().flatMap(({ role, content }) => (role === 'tool' ? content.slice(0, 16) : []))
  expect(results).toEqual(['There is no tool', 'There is no tool', '1\tHi'])
})

describe('agent definitions', () => {
  test('a file in the home makes an agent with its own prompt, tools and access', async () => {
    writeFiles(tenuto.home, {
      'agents/critic.md':
        '---\ndescription: "Finds fault: bugs"\ntools: read, write\npermissions: read-only\n---\nBe harsh.',
      'agents/poet.md': '---\nbase: alpha\npermissions: all\n---\nAnswer in verse.',
      'agents/titled.md': '# Reader\n\n---\npermissions: read_only\n---\nOnly read.',
      'agents/typo.md': '---\nstepz: 3\n---\n',
    })
    const chat = await tenuto.newChat()
    expect(await tenuto.turn(chat.id, model.says('Bad.'), { agent: 'critic' })).toMatchObject({
      agent: 'critic',
      access: 'read_only',
    })
    expect(sent()[0].content).toContain('Be harsh.')
    const tools = model.requests.at(-1).tools.map((tool) => tool.function.name)
    expect(tools.filter((name) => !/^(memory_|history_|git_|artifact_|notify$)/.test(name))).toEqual(['read'])

    const asks = puppet.play(async (turn) => turn.say(await turn.ask('execute', 'ls')))
    expect((await tenuto.turn(chat.id, asks, { agent: 'poet' })).output).toBe('allow_once')
    expect(puppet.turns.at(-1).prompt).toMatch(/^Answer in verse\./)
    await tenuto.turn(chat.id, puppet.says('Again.'))
    expect(puppet.turns.at(-1).prompt).not.toContain('in verse')
    await expect(tenuto.send(chat.id, 'Hi', { agent: 'typo' })).rejects.toThrow(/typo\.md.*stepz: unknown key/)
    await expect(tenuto.send(chat.id, 'Hi', { agent: 'titled' })).rejects.toThrow(/titled\.md.*the first thing in it/)
    await tenuto.turn(chat.id, model.says('Hi.'), native)
    const { description } = model.requests.at(-1).tools.find((tool) => tool.function.name === 'delegate').function
    expect(description).toMatch(/- alpha\n.*- critic: Finds fault: bugs\n- poet$/s)
  })

  test('default_agent may name a file of the home', () => {
    const home = scratchFolder('home')
    const define = () => defineAgents(Config.parse({ default_agent: 'critic' }), home)
    expect(define).toThrow(/default_agent/)
    writeFiles(home, { 'agents/critic.md': 'Be harsh.' })
    expect(define).not.toThrow()
  })

  test("a repo's file needs trust, and again after a change", async () => {
    const repo = makeRepo({ '.tenuto/agents/helper.md': '---\nsteps: 0\n---\nBe kind.' })
    const chat = await tenuto.newChat(repo)
    const send = () => tenuto.turn(chat.id, model.says('Hello.'), { agent: 'helper' })
    await expect(send()).rejects.toThrow(/tenuto project trust/)
    expect((await tenuto.api.getProject({ id: chat.project_id })).repo_settings).toContain('Be kind.')
    await tenuto.api.trustProject({ id: chat.project_id })
    expect((await send()).output).toBe('Hello.')
    expect((await tenuto.cli(['agents'], { cwd: repo.path })).stdout).toContain('helper')
    expect((await tenuto.api.listAgents()).items.map(({ name }) => name)).not.toContain('helper')
    repo.write({ '.tenuto/agents/helper.md': '---\npermissions: all\n---\n' })
    await expect(send()).rejects.toThrow(/tenuto project trust/)
  })
})
