import { afterAll, expect, test } from 'vitest'
import { toolCaller } from '../runtime/features/memory/call-tool.ts'
import { stageInProcess } from '../support/in-process.ts'
import { startModel } from '../support/model.ts'
import { makeRepo } from '../support/repo.ts'
import { until } from '../support/wait.ts'

const model = await startModel()
const { tenuto, puppet } = await stageInProcess(
  `[providers.local]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\n[memory]\nextract_after = "1h"\n[memory.dreams]\nidle_after = "1h"\n`,
)
afterAll(() => model.close())
const call = toolCaller(tenuto, puppet)
const CONFLICT = { code: 'conflict' }

async function newWiki(repo = makeRepo()) {
  const { id: chat, project_id } = await tenuto.newChat(repo)
  const { api } = tenuto
  return {
    api,
    chat,
    project_id,
    create: (title: string, text: string) => api.createWikiPage({ project_id, title, text }),
    read: (title: string) => api.getWikiPage({ project_id, title }),
    lint: async () =>
      (await api.lintWiki({ project_id })).problems.map(({ kind, link, title }) => `${kind} ${link ?? title}`),
    history: async () => JSON.stringify((await api.listMemoryDecisions({ project_id })).items),
  }
}

test('an edit needs the current version, and a rename or a merge mends links and reverts as one', async () => {
  const { api, create, read, lint, history } = await newWiki()
  const { id } = await create('Billing', 'Writes to [[ledger|the books]], not `[[ledger]]`. See [[Tax]].')
  const ledger = await create('Ledger', 'Holds narwhal entries.')
  await expect(create('the BILLING', 'Again.')).rejects.toMatchObject(CONFLICT)
  await expect(create('Keys', `ghp_${'a1B2'.repeat(9)}`)).rejects.toMatchObject({ code: 'memory_rejected' })
  expect(await lint()).toEqual(['dead_link Tax', 'orphan Billing'])

  const { dated_at } = await read('Billing')
  await api.appendToWikiPage({ id, text: 'Runs\r\nnightly.' })
  await expect(api.editWikiPage({ id, text: 'Stale.', dated_at })).rejects.toMatchObject(CONFLICT)
  await expect(api.editWikiPage({ id, text: 'Blind.' })).rejects.toMatchObject({ code: 'invalid_request' })
  await expect(api.editWikiPage({ id, title: 'ledger' })).rejects.toMatchObject(CONFLICT)

  const renamed = await api.editWikiPage({ id: ledger.id, title: 'Accounts' })
  expect((await read('Billing')).text).toBe(
    'Writes to [[Accounts|the books]], not `[[ledger]]`. See [[Tax]].\n\nRuns\nnightly.',
  )
  const other = await create('Ledger', 'Another thing.')
  await expect(api.revertMemoryDecision({ id: renamed.decision_id })).rejects.toMatchObject(CONFLICT)

  const merged = await api.mergeWikiPage({ id: ledger.id, into: 'Ledger' })
  expect(await read('Ledger')).toMatchObject({
    text: 'Another thing.\n\nHolds narwhal entries.',
    linked_from: ['Billing'],
  })
  await api.revertMemoryDecision({ id: merged.decision_id })
  expect((await read('Accounts')).linked_from).toEqual(['Billing'])
  await api.mergeWikiPage({ id: ledger.id, into: 'Ledger' })
  await api.forgetMemoryPage({ id: other.id })
  expect(await history()).not.toContain('narwhal')
})

test("an agent edits pages, and deleting its chat takes its lines and leaves a person's", async () => {
  const { api, chat, project_id, read, history } = await newWiki()
  const edit = (input) => call(chat, 'memory_wiki_edit', { title: 'Cache', ...input })
  await edit({ action: 'create', text: 'It evicts axolotls.' })
  await edit({ action: 'create', title: 'Pond', text: 'Full of axolotls.' })
  const [, version] = /version (\S+Z)/.exec(await call(chat, 'memory_wiki', { title: 'cache' }))
  await api.appendToWikiPage({ id: (await read('Cache')).id, text: 'Ask Ada before a flush.' })
  expect(await edit({ action: 'replace', text: 'Gone.', version })).toMatch(/has changed since you read it/)
  await edit({ action: 'append', text: 'Axolotls come back; see [[Warming]].' })
  expect(await call(chat, 'memory_wiki', {})).toMatch(/Cache.*Pond.*Warming.*which is no page/)

  await api.deleteChat({ id: chat })
  const { items } = await api.listMemoryPages({ project_id, source: 'wiki' })
  expect(items.map(({ title, text }) => [title, text])).toEqual([['Cache', 'Ask Ada before a flush.']])
  expect(await history()).not.toMatch(/axolotl/i)
})

test("an agent's replace keeps what was withheld from it, and a rebuild keeps a person's paragraphs", async () => {
  const { api, chat, project_id, create, read } = await newWiki()
  const remember = (name: string, content: string) =>
    api.writeMemory({ scope: 'project', project_id, type: 'project', name, content })
  const edit = (input) => call(chat, 'memory_wiki_edit', { title: 'Releases', ...input })
  await edit({ action: 'create', text: 'Tags are signed. Wombat builds ship on Thursdays.' })
  await api.forgetMemory({ id: (await remember('Day', 'Wombat builds ship on Thursdays.')).id })
  expect(await call(chat, 'memory_wiki', { title: 'Releases' })).not.toContain('Thursdays')
  await edit({ action: 'replace', text: 'Tags are unsigned.', version: (await read('Releases')).dated_at })
  expect((await read('Releases')).text).toBe('Tags are unsigned.\n\nWombat builds ship on Thursdays.')

  const own = 'Ask Ada.\n\nThen run:\n\n```\nmake\n```'
  const { id } = await create('Kiln', own)
  await remember('Heat', 'The kiln is hot.')
  await api.rebuildWikiPage({ id })
  await api.rebuildWikiPage({ id })
  expect((await read('Kiln')).text).toBe(`- The kiln is hot.\n\n${own}`)
})

test('the CLI writes, rebuilds and lints, replaces a fact, and forgets a reverted addition', async () => {
  const repo = makeRepo()
  const { api, project_id, read, history } = await newWiki(repo)
  const run = (...args: string[]) => tenuto.cli(['memory', ...args], { cwd: repo.path })
  await run('wiki', 'Queue', '--create', 'Owned by [[Platform]].')
  expect((await run('wiki', 'Queue', '--forget', '--yes', '--seen', 'old')).stderr).toContain('--seen goes only with')
  expect(await run('wiki', '--lint')).toMatchObject({ code: 1, stdout: expect.stringContaining('links to "Platform"') })

  const fact = await api.addFact({ project_id, subject: 'queue', predicate: 'uses', object: 'redis' })
  const { decision_id } = JSON.parse((await run('facts', 'replace', fact.id, 'nats', '--json')).stdout)
  const holding = async () => (await api.listFacts({ project_id })).items.map(({ object }) => object)
  expect(await holding()).toEqual(['nats'])
  const entry = await api.writeMemory({
    scope: 'project',
    project_id,
    type: 'project',
    name: 'Size',
    content: 'Queues hold 9 jobs.',
  })
  await run('wiki', 'Queue', '--rebuild')
  expect((await read('Queue')).text).toMatch(
    /^- Queues hold 9 jobs\.\n- queue uses nats .*\n\nOwned by \[\[Platform]]\.$/,
  )
  await api.forgetMemory({ id: entry.id })
  expect((await read('Queue')).text).toBe('Owned by [[Platform]].')

  await api.revertMemoryDecision({ id: decision_id })
  expect(await holding()).toEqual(['redis'])
  expect(await run('forget', 'queue uses nats', '--yes')).toMatchObject({ code: 0 })
  expect([await history(), await holding()]).toEqual([expect.not.stringContaining('nats'), ['redis']])
})

test('a new text under a made name drops that name, and an archived entry displaces none by a rename', async () => {
  const { api, chat, project_id } = await newWiki()
  await tenuto.turn(chat, '/remember The relay is called dingo.')
  const entries = async () => (await api.listMemory({ project_id })).items
  const [old] = await entries()
  const place = { scope: 'project', project_id, type: 'project' } as const
  await api.writeMemory({ ...place, name: old.name, content: 'The relay is called quoll.' })
  const [current] = await entries()
  expect((await entries()).map(({ name }) => name)).toEqual(['The relay is called quoll'])
  await expect(api.editMemory({ id: old.id, name: current.name })).rejects.toMatchObject(CONFLICT)
})

test('rewound work reads as discarded, whatever else its chat has, until a rewind brings it back', async () => {
  const { api, chat, project_id } = await newWiki()
  const first = await tenuto.turn(chat, puppet.runs('touch a.js'))
  const second = await tenuto.turn(chat, puppet.runs('touch b.js; echo "The tapir limiter is in."'))
  const reader = await api.createChat({ project_id })
  await until('the index', async () => (await api.searchMemory({ project_id, query: 'tapir' })).items.length > 0)
  const [{ id }] = (await api.searchMemory({ project_id, query: 'tapir', sources: ['message'] })).items
  const fate = async () => /changes are ([^\]]+)\]/.exec(await call(reader.id, 'memory_show', { id }))?.[1]
  await api.rewindChat({ id: chat, task_id: first.id })
  const third = await tenuto.turn(chat, puppet.runs('touch c.js'))
  await api.rewindChat({ id: chat, task_id: third.id })
  expect(await fate()).toBe('discarded')
  await api.rewindChat({ id: chat, task_id: second.id })
  expect(await fate()).toBe('staged, not applied')
})

test("a dream adds to a person's page but undoes none of it, and a model's rebuild keeps the person's lines", async () => {
  const { api, chat, project_id, read } = await newWiki()
  await api.updateSettings({
    digest: (await api.getSettings()).digest,
    set: [{ key: ['memory', 'model'], value: 'local/m1' }],
  })
  await tenuto.turn(chat, 'Search runs on two nodes.')
  const entry = await api.writeMemory({
    scope: 'project',
    project_id,
    type: 'project',
    name: 'Nodes',
    content: 'Search has two nodes.',
  })
  async function dream(text: string, meanwhile = async () => {}) {
    const source = await api.writeDiary({ project_id, text: 'Looked at search.' })
    const pages = [{ kind: 'entity', title: 'Search', text, sources: [entry.id, source.id] }]
    model.fallback = () => meanwhile().then(() => ({ text: JSON.stringify({ diary: 'Done.', pages }) }))
    const { dream_id } = await api.triggerDream({ project_id, force: true })
    await until('the dream', async () => (await api.listDreams({ project_id })).items[0].status === 'completed')
    return dream_id
  }
  const edit = async (text: string) => {
    const { id, dated_at } = await read('Search')
    await api.editWikiPage({ id, dated_at, text })
  }
  const first = await dream('It is slow.\nIt has two nodes.')
  await dream('It has three nodes.', () => edit('It has two nodes.\nAda runs it.'))
  expect((await read('Search')).text).toBe('It has two nodes.\nAda runs it.\n\nIt has three nodes.')
  await edit('It has two nodes.\nAda runs it.')
  await dream('All new.')
  await dream('It is slow.\nIt has two nodes.\nAda runs it.')
  expect((await read('Search')).text).toBe('It has two nodes.\nAda runs it.')
  const { flags } = await api.getDreamState({ project_id })
  expect(flags.filter(({ text }) => text.startsWith('You have edited the page "Search"'))).toHaveLength(2)

  const { id } = await read('Search')
  model.fallback = () => edit('Ada runs it.').then(() => ({ text: '{"text": "Too late."}' }))
  await expect(api.rebuildWikiPage({ id })).rejects.toMatchObject(CONFLICT)
  model.fallback = () => ({ text: '{"text": "Two nodes."}' })
  await api.rebuildWikiPage({ id })
  expect((await read('Search')).text).toBe('Two nodes.\n\nAda runs it.')
  await api.revertDream({ id: first })
  expect((await read('Search')).text).toBe('Ada runs it.')
})
