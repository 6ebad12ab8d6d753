import { afterAll, expect, test } from 'vitest'
import { startModel } from '../support/model.ts'
import { opencodeConfig } from '../support/opencode.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { startReviewer } from '../support/reviewer.ts'

const model = await startModel()
afterAll(() => model.close())
const provider = `[providers.main]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\ncontext_window = 50000\n`
const { tenuto, newChat } = await startReviewer({
  config: `${provider}[agents.tenuto]\nmodel = "main/m1"\n${opencodeConfig(model.url)}`,
})

test.skipIf(lacks('bubblewrap')).each([
  { agent: 'tenuto', shell: 'shell', key: 'path' },
  { agent: 'opencode', shell: 'bash', key: 'filePath' },
])('$agent, warmed in a subfolder, follows its instructions and changes the rest', async ({ agent, shell, key }) => {
  const repo = makeRepo({
    'AGENTS.md': 'Feed the quokka.\n',
    'apps/api/AGENTS.md': 'Walk the aardvark.\n',
    'apps/api/opencode.json': '{"username": "untrusted"}\n',
  })
  const chat = await newChat(repo, { folder: 'apps/api', permissions: 'all' })
  await tenuto.api.warmChat({ id: chat.id, agent })
  const cue = model.script([
    { tools: [{ name: 'write', args: { [key]: '../../written', content: 'x\n' } }] },
    { tools: [{ name: shell, args: { command: 'touch here ../above', description: 'Touch' } }] },
    { text: 'Done.' },
  ])
  expect(await tenuto.turn(chat.id, cue, { agent })).toMatchObject({ state: 'completed', session_origin: 'new' })
  expect(Object.keys(await chat.staged())).toEqual(['apps/above', 'apps/api/here', 'written'])
  expect(JSON.stringify(model.requests.at(-1).messages)).toMatch(/quokka.*aardvark/)
  expect((await chat.notices()).includes('untrusted_project')).toBe(agent === 'opencode')
})
