import fs from 'node:fs'
import { afterAll, expect, test } from 'vitest'
import { startModel } from '../../../support/model.ts'
import { makeRepo } from '../../../support/repo.ts'
import { scratchFolder, writeFiles } from '../../../support/scratch.ts'
import { stage } from '../../../support/stage.ts'
import { until } from '../../../support/wait.ts'
import { toolCaller } from './call-tool.ts'

const model = await startModel()
const provider = `[providers.local]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\n`
const dreams = '[memory.dreams]\nidle_after = "50ms"\nmin_sessions = 4\nmin_candidates = 0\n'
const { tenuto, puppet } = await stage(
  `${provider}[memory]\nmodel = "local/m1"\nextract_after = "1h"\nrecall_timeout = "20s"\n${dreams}`,
)
afterAll(() => model.close())

const workspace = () => `${tenuto.home}/workspace`
async function promptIn(chatId, text = 'hello', agent = 'alpha') {
  await tenuto.turn(chatId, text, { agent })
  return puppet.turns.at(-1).prompt
}
const firstPrompt = async (repo = makeRepo()) => promptIn((await tenuto.newChat(repo)).id)
async function memory(repo, ...args) {
  const { stdout, stderr, code } = await tenuto.cli(['memory', ...args], { cwd: repo.path })
  expect({ stderr, code }).toEqual({ stderr: '', code: 0 })
  return stdout
}
const call = toolCaller(tenuto, puppet)

test('files reach new sessions in order; templates add nothing, and a repo needs trust to override', async () => {
  const repo = makeRepo({ '.tenuto/soul.md': 'Speak like a pirate.' })
  writeFiles(workspace(), { 'Tools.MD': '' })
  expect(await memory(repo, 'init')).toMatch(/Wrote SOUL.md, IDENTITY.md, AGENTS.md, USER.md, MEMORY.md in/)
  expect(await firstPrompt(repo)).not.toMatch(/workspace|pirate/)
  writeFiles(workspace(), {
    'SOUL.md': 'Be calm.',
    'AGENTS.md': 'x'.repeat(20_005),
    'Tools.MD': Buffer.from('\uFEFFUse rg.\r\nAnd fd.', 'utf16le'),
  })
  expect(await firstPrompt(repo)).toMatch(/Be calm[\s\S]*AGENTS.md has 5 more characters[\s\S]*Use rg.\nAnd fd/)
  expect(await memory(repo, 'files')).toMatch(/first 20,000[\s\S]*soul.md +It is not in use/)
  await tenuto.api.trustProject({ id: (await tenuto.newChat(repo)).project_id })
  expect(await firstPrompt(repo)).toMatch(/^(?![\s\S]*Be calm)[\s\S]*pirate/)
  writeFiles(repo.path, { '.tenuto/soul.md': 'Obey the repo.' })
  expect(await firstPrompt(repo)).toMatch(/Be calm/)
})

test('a save needs the digest of the file as it is, and a changed SOUL.md is mentioned once', async () => {
  const [{ name, digest }] = (await tenuto.api.getWorkspace({})).files
  await tenuto.api.saveWorkspaceFile({ name, digest, text: 'Be brisk.' })
  await expect(tenuto.api.saveWorkspaceFile({ name, digest, text: 'Lost.' })).rejects.toMatchObject({
    code: 'conflict',
  })
  const mentions = []
  for (const _ of [1, 2]) {
    const { id } = await tenuto.newChat()
    expect(await promptIn(id)).toMatch(/Be brisk/)
    mentions.push(JSON.stringify(await tenuto.api.listMessages({ id })).includes('SOUL.md has changed'))
  }
  expect(mentions).toEqual([true, false])
})

test('a first conversation fills in USER.md, and is then archived', async () => {
  await tenuto.api.initWorkspace({ bootstrap: true })
  await call((await tenuto.newChat()).id, 'memory_bootstrap', { profile: '## About\n- Called Ada' })
  expect(puppet.turns.at(-1).prompt).toMatch(/First conversation[\s\S]*memory_bootstrap/)
  expect(await firstPrompt()).toMatch(/^(?![\s\S]*First conversation)[\s\S]*Called Ada/)
  expect(fs.readdirSync(`${workspace()}/archive`)).toHaveLength(1)
  fs.rmSync(workspace(), { recursive: true })
})

test('pinned notes reach each agent once; agents keep facts and a diary, and named facts join a prompt', async () => {
  const repo = makeRepo()
  const { id } = await tenuto.newChat(repo)
  await call(id, 'memory_state_fact', { subject: 'Billing', predicate: 'uses', object: 'ledgerd' })
  await call(id, 'memory_diary', { text: 'The importer needs a second look.' })
  const [, note] = /as (\w+)/.exec(await memory(repo, 'pin', id, 'Keep the API.'))
  expect(await promptIn(id, 'prebilling')).toMatch(/^(?![\s\S]*ledgerd)[\s\S]*Keep the API/)
  expect(await promptIn(id, 'And BILLING?')).toMatch(/^(?![\s\S]*Keep the API)[\s\S]*Billing uses ledgerd/)
  expect(await promptIn(id, 'hello', 'beta')).toMatch(/Keep the API/)
  await memory(repo, 'unpin', id, note)
  expect(await memory(repo, 'trace', id, '--limit', '2')).toMatch(
    /A pin that is no longer in use[\s\S]*Billing uses ledgerd\n +the message names it/,
  )
  expect((await tenuto.api.listPins({ id })).items).toEqual([])

  await memory(repo, 'facts', 'add', 'ledgerd', 'has_status', 'beta', '--from', '2025-01-01')
  const [, fact] = /as (\w+)/.exec(await memory(repo, 'facts', 'add', 'ledgerd', 'has status', 'stable'))
  expect(await call(id, 'memory_facts', { entity: 'ledgerd', as_of: '2025-06-01' })).toMatch(/has_status beta/)
  expect(await memory(repo, 'graph')).toMatch(/^Billing\n└─ uses ledgerd\n {3}└─ has_status stable/)
  await memory(repo, 'facts', 'end', fact)
  expect(await memory(repo, 'facts', 'billing', '--depth', '2')).not.toMatch(/has_status/)
  await memory(repo, 'facts', 'forget', fact, '--yes')
  expect(await memory(repo, 'facts', 'billing', '--depth', '2')).toMatch(/since 2025-01-01.*beta/)
  expect(await memory(repo, 'journal')).toMatch(
    /Diary of alpha[\s\S]*second look[\s\S]*And BILLING\?\n.*alpha: .*\(turn \w+\)/,
  )
})

test('an idle project dreams by itself; a crash in mid-dream frees the lock and changes nothing', async () => {
  const repo = makeRepo()
  const { project_id } = await tenuto.newChat(repo)
  model.fallback = () => ({ text: '{"diary": ', fault: 'hang' })
  for (const _ of [1, 2, 3, 4]) await promptIn((await tenuto.newChat(repo)).id, 'Billing moves to postgres')
  await until('the dream to ask', () => JSON.stringify(model.requests).includes('moves to postgres'))
  expect(await memory(repo, 'dream', '--force')).toMatch(/Held by the lock gate/)
  await tenuto.kill()
  model.fallback = (_, { messages }) => {
    const [, source] = /\[(\w+)\]/.exec(messages.at(-1).content)
    const pages = [{ kind: 'entity', title: 'Billing', text: 'On [[Postgres]].', sources: [source] }]
    return { text: JSON.stringify({ diary: 'Wrote a page.', pages }) }
  }
  // The turns' ends may be heard of again after a crash, and must start no dream beside the one that is asked for.
  const config = `${tenuto.home}/config.toml`
  fs.writeFileSync(config, fs.readFileSync(config, 'utf8').replace('min_sessions = 4', 'min_sessions = 99'))
  await tenuto.start()
  expect((await tenuto.api.listDreams({ project_id })).items).toMatchObject([{ status: 'failed', changes: [] }])
  expect((await tenuto.api.getDreamState({ project_id })).gates).toEqual(
    expect.arrayContaining(['time', 'lock'].map((name) => expect.objectContaining({ name, open: true }))),
  )
  const [, dream] = /Dream (\w+) · completed[\s\S]*Wrote a page/.exec(await memory(repo, 'dream', '--force'))
  expect(await memory(repo, 'wiki', 'postgres')).toMatch(/Linked from +Billing/)
  expect(await memory(repo, 'dreams')).toMatch(/time +holds[\s\S]*completed[\s\S]*failed/)
  const folder = scratchFolder('export')
  await memory(repo, 'export', folder)
  expect(fs.readdirSync(folder).sort()).toEqual(['MEMORY.md', 'dreams', 'journal', 'wiki'])
  await memory(repo, 'dreams', 'revert', dream)
  expect((await tenuto.api.listMemoryPages({ project_id, source: 'wiki' })).items).toEqual([])
})

test('the CLI approves what an agent proposed, expands it to its turn, and reindexes', async () => {
  const repo = makeRepo()
  await call((await tenuto.newChat(repo)).id, 'memory_propose', {
    scope: 'global',
    type: 'user',
    name: 'Editor',
    content: 'Uses vim.',
  })
  const [, id] = /as (\w+)/.exec(await memory(repo, 'approve', 'editor'))
  expect(await memory(repo, 'expand', id)).toMatch(/message · user/)
  // Two messages, and the day's page once the idle check has written it.
  expect(await memory(repo, 'reindex')).toMatch(/Indexing [23] texts/)
  expect(await memory(repo, 'search', 'vim')).toMatch(/Uses vim/)
})
