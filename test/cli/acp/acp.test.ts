import fs from 'node:fs'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { Tenuto } from '../../support/daemon.ts'
import { stageInProcess } from '../../support/in-process.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'
import { scratchFolder } from '../../support/scratch.ts'
import { gate, until } from '../../support/wait.ts'
import { Editor } from './editor.ts'

const { tenuto, puppet } = await stageInProcess()
const repo = makeRepo({ 'a.txt': 'one\n', 'src/my file.ts': 'export {}\n' })
const selected = (optionId) => ({ outcome: { outcome: 'selected', optionId } })
const values = (options) => Object.fromEntries(options.map(({ id, currentValue }) => [id, currentValue]))
let editor: Editor
beforeAll(async () => {
  editor = await new Editor(tenuto).start()
})
afterAll(() => editor.hangUp())

async function another(capabilities = {}) {
  const other = await new Editor(tenuto).start(capabilities)
  onTestFinished(async () => void (await other.hangUp()))
  return other
}

test('a turn streams, and another editor lists, replays and resumes its chat', async () => {
  const { sessionId, prompt } = await editor.open(repo.path)
  const cue = puppet.play((turn) => {
    turn.think('Hm.')
    turn.plan([{ content: 'Look', status: 'in_progress' }])
    turn.tool('read', 'Read a.txt', { locations: [{ path: `${turn.cwd}/a.txt` }] }).finish('one ```')
    turn.say('It says ')
    turn.say('one.')
  })
  const { updates, ...reply } = await prompt(cue)
  expect(reply).toEqual({ stopReason: 'end_turn', text: 'It says one.', diffs: [] })
  expect(updates('agent_thought_chunk')).toMatchObject([{ content: { text: 'Hm.' } }])
  expect(updates('plan')).toMatchObject([{ entries: [{ content: 'Look', status: 'in_progress' }] }])
  expect(updates('session_info_update')).toMatchObject([{ title: cue }])
  expect(Object.assign({}, ...updates('tool_call'), ...updates('tool_call_update'))).toMatchObject({
    status: 'completed',
    content: [{ content: { text: '````\none ```\n````' } }],
  })
  const fromBrowser = puppet.says('From the browser.')
  await tenuto.turn(sessionId, fromBrowser, { agent: 'beta', model: 'large' })
  const heard = (kind) => editor.updates(sessionId, kind).map(({ content }) => content.text)
  await until("the browser's turn", () => heard('agent_message_chunk').at(-1) === 'From the browser.')
  expect(heard('user_message_chunk')).toEqual([fromBrowser])

  const other = await another()
  const { sessions } = await other.request('session/list', { cwd: repo.path })
  expect(sessions).toMatchObject([{ sessionId, cwd: repo.path, title: cue }])
  expect(await other.request('session/list', { cwd: scratchFolder() })).toEqual({ sessions: [] })
  const place = { sessionId, cwd: repo.path, mcpServers: [] }
  const texts = (kind) => other.updates(sessionId, kind).map(({ content }) => content.text)
  expect(values((await other.request('session/resume', place)).configOptions)).toMatchObject({ model: 'large' })
  expect(texts('agent_message_chunk')).toEqual([])
  await other.request('session/load', place)
  expect(texts('agent_message_chunk')).toEqual(['It says one.', 'From the browser.'])
  expect(texts('user_message_chunk')[0]).toBe(cue)
  await other.prompt(sessionId, 'Go on')
  expect([puppet.turns.at(-1).process.name, puppet.turns.at(-1).model]).toEqual(['beta', 'large'])
})

test('staged changes show as diffs, and commands apply, discard and undo them', async () => {
  const own = makeRepo({ 'a.txt': 'one\n', 'old.txt': 'a long line that stays\n', 'gone.txt': 'bye\n' })
  const { sessionId, prompt } = await editor.open(own.path)
  const edit = "echo two >> a.txt; mv old.txt new.txt; rm gone.txt; printf '\\0' > b.bin"
  expect((await prompt(puppet.runs(edit))).diffs).toMatchObject([
    { path: `${own.path}/a.txt`, oldText: 'one\n', newText: 'one\ntwo\n' },
    { path: `${own.path}/gone.txt`, oldText: 'bye\n', newText: '' },
    { path: `${own.path}/new.txt`, oldText: 'a long line that stays\n' },
  ])
  expect((await prompt('/diff a.txt')).diffs).toHaveLength(1)
  expect((await prompt('/apply nowhere')).text).toContain('Nothing is staged in nowhere')
  expect((await prompt('/discard gone.txt b.bin')).text).toContain('Discarded 2 files')
  await prompt('/apply a.txt')
  expect([own.read('a.txt'), own.read('new.txt')]).toEqual(['one\ntwo\n', null])
  expect((await prompt('/undo')).text).toContain('Undid the apply of a.txt')
  expect(own.read('a.txt')).toBe('one\n')
  expect((await prompt('/undo')).text).toContain('Undid the discard')

  await tenuto.turn(sessionId, puppet.runs('echo unseen > c.txt'))
  expect((await prompt('/apply')).diffs).toMatchObject([{ oldText: null, newText: 'unseen\n' }])
  expect(own.read('c.txt')).toBeNull()
  own.git('switch', '-c', 'topic')
  const applying = prompt('/apply')
  ;(await editor.asked('session/request_permission')).answer(selected('apply'))
  expect((await applying).text).toContain('Applied 5 files')
  expect((await prompt('/diff')).text).toContain('Nothing is staged')
  expect((await prompt('!echo mine > d.txt')).diffs).toMatchObject([{ newText: 'mine\n' }])

  own.git('switch', 'main')
  const undoWith = async (choice: string) => {
    const undoing = prompt('/undo')
    ;(await editor.asked('session/request_permission')).answer(selected(choice))
    return [(await undoing).text, own.read('c.txt')]
  }
  expect(await undoWith('keep')).toEqual([expect.stringContaining('Nothing was undone'), 'unseen\n'])
  expect(await undoWith('undo')).toEqual([expect.stringContaining('Undid the apply of 5 files'), null])
})

test('words that no person wrote are not replayed as the user’s, and a mistyped command is answered', async () => {
  const { sessionId, prompt } = await editor.open(repo.path)
  expect((await prompt('/aply now')).text).toContain('There is no command /aply')
  await prompt('Mine')
  await tenuto.turn(sessionId, 'Lint failed', { hook_depth: 1 })
  const other = await another()
  await other.request('session/load', { sessionId, cwd: repo.path, mcpServers: [] })
  const texts = (kind) => other.updates(sessionId, kind).map(({ content }) => content.text)
  expect(texts('user_message_chunk')).toEqual(['Mine'])
  expect(texts('agent_message_chunk').join('')).toMatch(/From a hook:\W+Lint failed/)
})

test('agent, model and permissions are options', async () => {
  const { sessionId, prompt, configOptions } = await editor.open(repo.path)
  const set = (configId, value) => editor.request('session/set_config_option', { sessionId, configId, value })
  expect(values(configOptions)).toEqual({ agent: 'alpha', model: 'small', permissions: 'edits' })
  await set('model', 'large')
  expect(values((await set('permissions', 'all')).configOptions)).toMatchObject({ model: 'large', permissions: 'all' })
  await prompt('Hello')
  expect(puppet.turns.at(-1).model).toBe('large')
  const [switched] = (await prompt('/agent Beta')).updates('config_option_update')
  expect(values(switched.configOptions)).toMatchObject({ agent: 'beta', model: 'small' })
  await prompt('/tidy up')
  expect(puppet.turns.at(-1)).toMatchObject({ process: { name: 'beta' }, prompt: expect.stringContaining('/tidy up') })
  await expect(set('agent', 'nobody')).rejects.toThrow(/Choose one of .*alpha/)
  await expect(set('model', 'huge')).rejects.toMatchObject({ code: -32602 })
})

test('images and files reach the agent, and a file of the checkout is named from its root', async () => {
  const { prompt } = await editor.open(repo.path)
  const outside = path.join(scratchFolder(), 'notes.txt')
  fs.writeFileSync(outside, 'outside words')
  const link = (file) => ({ type: 'resource_link', name: 'file', uri: pathToFileURL(file).href })
  await prompt(
    'Compare',
    link(`${repo.path}/src/my file.ts`),
    { type: 'resource', resource: { uri: `${pathToFileURL(repo.path)}/a.txt#L1:2`, text: 'unsaved words' } },
    link(outside),
    { type: 'image', mimeType: 'image/png', data: 'iVBORw0KGgo=' },
  )
  const turn = puppet.turns.at(-1)
  expect(turn.prompt).toMatch(/unsaved words.*outside words.*Compare src\/my file.ts a.txt#L1:2 /s)
  expect(turn.blocks).toContainEqual(expect.objectContaining({ type: 'image', data: 'iVBORw0KGgo=' }))
})

test('requests pass to the editor, and one that the browser answers is withdrawn', async () => {
  const { sessionId, prompt } = await editor.open(repo.path)
  const { frames } = tenuto.watch(sessionId)
  const replying = prompt(
    puppet.play(async (turn) => {
      turn.say(`${await turn.ask('execute', 'deploy')} ${await turn.question('Which?', ['red', 'blue'])} `)
      turn.say(await turn.ask('execute', 'publish'))
    }),
  )
  const first = await editor.asked('session/request_permission')
  expect(first.params.toolCall).toMatchObject({ kind: 'execute', rawInput: { command: 'deploy' } })
  first.answer(selected('reject_once'))
  const question = await editor.asked('session/request_permission')
  question.answer(selected(question.params.options.find(({ name }) => name === 'blue').optionId))
  const last = await editor.asked('session/request_permission')
  const { request_id } = await until('its frame', () => frames.find(({ title }) => title === 'publish'))
  await tenuto.api.answerPermission({ id: request_id, option_id: 'allow_once' })
  expect((await replying).text).toBe('reject_once blue allow_once')
  expect(editor.received).toContainEqual(expect.objectContaining({ params: { requestId: last.id } }))
})

test('a turn outlives its editor, and the next one is asked its question, in a form', async () => {
  const first = await new Editor(tenuto).start()
  const { sessionId } = await first.open(repo.path)
  const { sessionId: unused } = await first.open(repo.path)
  const text = puppet.play(async (turn) => turn.say(await turn.question('Which?', ['red', 'blue'])))
  first.send({ id: 'left', method: 'session/prompt', params: { sessionId, prompt: [{ type: 'text', text }] } })
  await first.asked('session/request_permission')
  expect(await first.hangUp()).toBe(0)
  await expect(tenuto.api.getChat({ id: unused })).rejects.toMatchObject({ code: 'not_found' })

  const next = await another({ elicitation: { form: {} } })
  await next.request('session/load', { sessionId, cwd: repo.path, mcpServers: [] })
  ;(await next.asked('elicitation/create')).answer({ action: 'accept', content: { answer: 'red' } })
  expect((await until('the reply', () => next.updates(sessionId, 'agent_message_chunk')[0])).content.text).toBe('red')
})

test('cancel stops the turn, and a failure or a bad request says why', async () => {
  const { sessionId, prompt } = await editor.open(repo.path)
  const started = gate()
  const replying = prompt(
    puppet.play((turn) => {
      started.open()
      return turn.cancelled
    }),
  )
  await started.opened
  editor.send({ method: 'session/cancel', params: { sessionId } })
  expect((await replying).stopReason).toBe('cancelled')
  expect((await tenuto.api.listMessages({ id: sessionId })).items.at(-1).state).toBe('cancelled')
  await expect(prompt(puppet.play((turn) => turn.crash('out of luck')))).rejects.toThrow('out of luck')
  await expect(prompt(' ')).rejects.toThrow('empty')
  await expect(editor.open(scratchFolder())).rejects.toMatchObject({ data: { code: 'not_a_git_repo' } })
  await editor.request('session/close', { sessionId })
  await expect(prompt('Hello')).rejects.toMatchObject({ code: -32002 })
})

// It spends seconds waiting for a daemon of its own to be missed, so the next test runs meanwhile.
test.concurrent('it starts the daemon, and outlives a kill in a turn and a stop between turns', async ({
  onTestFinished,
}) => {
  const home = new Tenuto({ config: `port = 0\ndefault_agent = "alpha"\n${puppet.config('alpha')}` })
  onTestFinished(async () => void (await home.cli(['stop'])))
  const other = await new Editor(home).start()
  onTestFinished(async () => void (await other.hangUp()))
  const { sessionId, prompt } = await other.open(repo.path)
  const replying = prompt(
    puppet.play((turn) => {
      turn.say('Half')
      return turn.hang()
    }),
  )
  await until('some text', () => other.updates(sessionId, 'agent_message_chunk')[0])
  process.kill(JSON.parse(fs.readFileSync(path.join(home.home, 'daemon.json'), 'utf8')).pid, 'SIGKILL')
  await expect(replying).rejects.toMatchObject({ data: { code: 'interrupted' } })
  expect(other.updates(sessionId, 'agent_message_chunk')).toHaveLength(1)
  await home.cli(['stop'])
  expect((await prompt(puppet.says('Back'))).text).toBe('Back')
})

test.concurrent.skipIf(lacks('bubblewrap'))('every flow is a command, whose steps are a plan', async () => {
  const { sessionId, prompt } = await editor.open(repo.path)
  const { availableCommands } = await until('commands', () => editor.updates(sessionId, 'available_commands_update')[0])
  const flows = (await tenuto.api.listFlows()).items.map(({ name }) => name)
  expect(availableCommands.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['diff', 'apply', 'discard', 'undo', 'agent', ...flows]),
  )
  puppet.traits('alpha').fallback = (turn) => turn.say('The cause is in a.txt:1')
  const { text, updates } = await prompt('/investigate why one?')
  puppet.traits('alpha').fallback = undefined
  expect(text).toContain('The cause is in')
  const statuses = updates('plan').map(({ entries }) => [...new Set(entries.map(({ status }) => status))])
  expect([statuses[0].includes('pending'), statuses.at(-1)]).toEqual([true, ['completed']])
})

test("an agent's image and a refusal reach the editor", async () => {
  const { prompt } = await editor.open(repo.path)
  const content = { type: 'image', mimeType: 'image/gif', data: 'R0lGODlhAQABAAAAADs=' }
  const cue = puppet.play((turn) => {
    turn.update({ sessionUpdate: 'agent_message_chunk', content })
    turn.response = { stopReason: 'refusal' }
  })
  const { updates, stopReason } = await prompt(cue)
  expect(stopReason).toBe('refusal')
  expect(updates('agent_message_chunk').map((chunk) => chunk.content)).toContainEqual(content)
})

test("the editor's steer ends the turn at its next step, and is answered within the open prompt", async () => {
  const { sessionId, prompt } = await editor.open(repo.path)
  const began = gate()
  const reply = prompt(puppet.play((turn) => Promise.all([began.open(), turn.cancelled])))
  await began.opened
  const steer = { sessionId, prompt: [{ type: 'text', text: puppet.says('Steered.') }] }
  expect(await editor.request('_session/steering', steer)).toEqual({ outcome: 'injected' })
  expect(await reply).toMatchObject({ stopReason: 'end_turn', text: expect.stringContaining('Steered.') })
})

test('auto is among the agents, and a chat that it has is opened with it', async () => {
  const { sessionId, prompt } = await editor.open(repo.path)
  await editor.request('session/set_config_option', { sessionId, configId: 'agent', value: 'auto' })
  expect((await prompt(`@beta ${puppet.says('Hello.')}`)).text).toMatch(/auto chose beta.*Hello/s)
  const opened = await (await another()).request('session/resume', { sessionId, cwd: repo.path, mcpServers: [] })
  expect(values(opened.configOptions).agent).toBe('auto')
})
