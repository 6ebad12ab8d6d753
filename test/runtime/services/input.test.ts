import type { NewInput } from '@tenuto/contracts'
import { owner, readMessages, storeAttachment } from '@tenuto/runtime'
import { expect, test } from 'vitest'
import { readRun } from '../../../packages/runtime/src/features/flows/history.ts'
import { readFacts } from '../../../packages/runtime/src/features/wakes/eligibility.ts'
import { makeRepo } from '../../support/repo.ts'
import { inProcess } from '../../support/runtime.ts'

const app = await inProcess()
const PATCH = {
  name: 'patch',
  description: 'A test',
  category: 'review',
  steps: [{ id: 'diff', code: 'collect-diff' }],
}

async function openChat() {
  const flows = {
    '.tenuto/flows/patch.yaml': JSON.stringify({ ...PATCH, report: 'diff' }),
    '.tenuto/flows/torn.yaml': '[',
  }
  const repo = makeRepo({ 'a.txt': 'one\n', ...flows })
  const { project } = await app.runtime.projects.add(repo.path)
  const { id } = await app.runtime.chats.create({ project_id: project.id })
  const type = async (text: string, more: Partial<NewInput> = {}) => {
    const result = await app.runtime.input.send(id, { text, ...more }, owner())
    if (result.task_id) await app.runtime.childRuns.wait([result.task_id])
    return result
  }
  return { id, repo, type }
}

const lastPrompt = () => app.puppet.turns.at(-1).prompt

const shared = await openChat()

test.each([
  ['/etc/hosts is broken', '/etc/hosts is broken'],
  ['/notes.md is missing', '/notes.md is missing'],
  ['![shot](a.png) look', '![shot](a.png) look'],
  ['!', '!'],
  ['// a comment', '// a comment'],
  ['//undo that', '/undo that'],
  ['//remember nothing', '/remember nothing'],
  ['  /TIDY up', '/tidy up'],
])('%s reaches the agent as %s', async (typed, sent) => {
  expect((await shared.type(typed)).kind).toBe('task')
  expect(lastPrompt().split('\n').at(-1).trim()).toBe(sent)
})

test('a mistyped command, or text that a command cannot use, is refused and nothing is done', async () => {
  const { id, type } = await openChat()
  await expect(type('/aply now')).rejects.toThrow(/no command \/aply.*\/\/aply/)
  await expect(type('/undo the rename')).rejects.toThrow('takes no text')
  await expect(type('/rename')).rejects.toThrow('Usage: /rename <title>')
  await expect(type('/agent alpha fix it')).rejects.toMatchObject({ code: 'unknown_agent' })
  await expect(type('/torn')).rejects.toMatchObject({ code: 'invalid_flow' })
  await expect(type('/flow nothing')).rejects.toMatchObject({ code: 'unknown_flow' })
  expect((await readMessages(app.runtime.sql, id, { limit: 500 })).items).toEqual([])
})

test('a repeated key runs a shell command, an undo and a flow once', async () => {
  const { id, repo, type } = await openChat()
  const twice = async (text: string) => {
    const send = () => type(text, { idempotency_key: text })
    const [first, second] = await Promise.all([send(), send()])
    expect([second, await send()]).toEqual([first, first])
  }
  await expect(type('/undo', { idempotency_key: '/undo' })).rejects.toMatchObject({ code: 'not_found' })
  await twice('!echo two >> a.txt; echo new > b.txt')
  await twice('/patch')
  await type('/Apply a.txt')
  await type('/apply')
  await twice('/undo')
  expect([repo.read('a.txt'), repo.read('b.txt')]).toEqual(['one\ntwo\n', null])
  expect((await type('/discard')).message).toContain('b.txt')
  expect(await app.runtime.sql`select from flow_runs where chat_id = ${id}`).toHaveLength(1)
})

test('attachments go with a message, and a command says that it left them', async () => {
  const { id, type } = await openChat()
  const file = await storeAttachment(app.runtime, id, { name: 'n.txt', media_type: 'text/plain', data: btoa('hi') })
  const attachment_ids = [file.id]
  for (const text of ['/rename Notes', '!true'])
    expect(await type(text, { attachment_ids })).toMatchObject({ attachments_unsent: true })
  expect((await type('/ask what is this?', { attachment_ids })).attachments_unsent).toBeUndefined()
  const asked = (await readMessages(app.runtime.sql, id, { limit: 500 })).items.findLast(({ role }) => role === 'user')
  expect(asked.parts).toMatchObject([{ text: 'what is this?' }, { name: 'n.txt' }])
  expect(await app.runtime.chats.get(id)).toMatchObject({ title: 'Notes', access: 'read_only' })
})

test('a chosen model holds for later messages, and the list names every source', async () => {
  const { id, type } = await openChat()
  await type('/agent ALPHA')
  await type('/model large')
  await type('hello')
  expect(app.puppet.turns.at(-1).model).toBe('large')
  const turns = app.puppet.turns.length
  const { task_id } = await type('/Remember we squash merges')
  expect([(await app.runtime.tasks.get(task_id)).state, app.puppet.turns.length]).toEqual(['completed', turns])
  const sources = Object.fromEntries((await app.runtime.input.list(id)).map(({ name, source }) => [name, source]))
  expect(sources).toMatchObject({ undo: 'tenuto', remember: 'tenuto', patch: 'flow', tidy: 'agent' })
})

test('a withdrawn message does not take the next wake out of plan mode', async () => {
  const { sql, tasks, chats } = app.runtime
  const { id, type } = await openChat()
  await type('hello', { mode: 'plan' })
  await tasks.send(id, { text: 'Do it.' }, owner(), { notBefore: new Date(Date.now() + 3_600_000) })
  await chats.stop(id)
  expect(await readFacts(sql, sql`chats.id = ${id}`, Date.now())).toMatchObject([{ mode: 'plan' }])
})

test('a typed target reaches the run as data, and a question never names one', async () => {
  const { id, repo, type } = await openChat()
  repo.git('switch', '-c', 'topic')
  repo.commit({ 'b.txt': 'new\n' })
  repo.git('switch', 'main')
  await type('!echo two >> a.txt')
  const inputOf = async (text: string) => (await readRun(app.runtime.sql, (await type(text)).run_id)).input
  expect(await inputOf('/patch topic')).toEqual({ question: '', target: 'topic' })
  expect(await inputOf('/flow PATCH main..topic the locks')).toEqual({ question: 'the locks', target: 'main..topic' })
  expect(await inputOf('/patch --target topic the locks')).toEqual({ question: 'the locks', target: 'topic' })
  expect(await inputOf('/patch naming')).toEqual({ question: 'naming' })
  await expect(type('/patch main..topci')).rejects.toMatchObject({ code: 'unknown_ref' })

  const { project_id } = await app.runtime.chats.get(id)
  const request = { project_id, chat_id: id, flow_name: 'patch', band: 'small', fast: false } as const
  const run = await app.runtime.features.flows.launch({ ...request, input: { question: 'topic' } }, owner())
  expect((await readRun(app.runtime.sql, run)).reviewed).toContain('staged changes')
})
