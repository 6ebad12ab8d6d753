import fs from 'node:fs'
import path from 'node:path'
import { afterAll, afterEach, describe, expect, test } from 'vitest'
import { callTool, toolNames } from '../../../support/agent-tools.ts'
import { stageInProcess } from '../../../support/in-process.ts'
import { startModel } from '../../../support/model.ts'
import type { Play } from '../../../support/puppet.ts'
import { makeRepo } from '../../../support/repo.ts'
import { scratchFolder } from '../../../support/scratch.ts'
import { skillText, startSkillHosts } from '../../../support/skill-hosts.ts'
import { folderOf, installSkills, providerOf } from './stage.ts'

const [model, hosts] = await Promise.all([startModel(), startSkillHosts()])
const { tenuto, puppet } = await stageInProcess(`${hosts.config}model = "local/small"\n${providerOf(model.url)}`, {
  DEPLOY_TOKEN: 'plain-words-only',
})
afterAll(() => model.close())
afterEach(async () => {
  for (const { name } of await listed()) await tenuto.api.removeSkill({ name })
  expect(hosts.strays).toEqual([])
})

const listed = async () => (await tenuto.api.listSkills()).items
const pending = async () => (await tenuto.api.listProposals({ status: 'pending' })).items

async function inTurn(chatId: string, play: Play, agent = 'alpha') {
  let result: unknown
  const cue = puppet.play(async (turn) => {
    result = await play(turn)
    turn.say('Done.')
  })
  expect(await tenuto.turn(chatId, cue, { agent })).toMatchObject({ state: 'completed' })
  return result
}

test('one of many in a repo is installed for one agent, which loads it and runs its script', async () => {
  const repo = makeRepo({
    'skills/tides/skill.md': `\uFEFF${skillText('Tide Tables', 'Run high.sh.').replaceAll('\n', '\r\n')}`,
    'skills/tides/high.sh': 'echo high at noon',
    '.claude/skills/tides/SKILL.md': skillText('Tide Tables', 'A stale copy.'),
    'skills/knots/SKILL.md': skillText('knots'),
  })
  const [source, { id }] = [`file://${repo.path}`, await tenuto.newChat()]
  expect(await inTurn(id, toolNames)).not.toContain('skill_load')
  expect((await tenuto.cli(['skill', 'install', source, '--yes'])).stderr).toContain('one of: knots, tide-tables')
  expect(await tenuto.cli(['skill', 'install', source, '--skill', 'tides', '--agent', 'ALPHA', '--yes'])).toMatchObject(
    { code: 0 },
  )
  expect(await listed()).toMatchObject([
    { name: 'tide-tables', agents: ['alpha'], commit: repo.git('rev-parse', 'HEAD') },
  ])

  const used = await inTurn(id, async (turn) => {
    const text = await callTool(turn, 'skill_load', { name: 'tide-tables' })
    const outside = await callTool(turn, 'skill_load', { name: 'tide-tables', file: '../../../../token' })
    return [text, (await turn.sh(`sh ${/folder is (.*)\./.exec(text)[1]}/high.sh`)).output.trim(), outside]
  })
  expect(used).toEqual([
    expect.stringContaining('Run high.sh.'),
    'high at noon',
    expect.stringContaining('has no text file'),
  ])
  expect(await inTurn(id, toolNames, 'beta')).not.toContain('skill_load')
  await tenuto.api.changeSkill({ name: 'tide-tables', agents: null })
  expect(await inTurn(id, toolNames, 'beta')).toContain('skill_load')
  await tenuto.api.changeSkill({ name: 'tide-tables', enabled: false })
  expect(await inTurn(id, toolNames)).not.toContain('skill_load')
})

test('the directory is searched and installed from, or else the repo that it names', async () => {
  hosts.listed.set('acme/tools/pdf-forms', { installs: 3, files: { 'SKILL.md': skillText('pdf-forms') } })
  hosts.listed.set('acme/tools/pdf-merge', { installs: 70, status: 429 })
  hosts.listed.set('acme/tools/escape', { installs: 0, files: { 'SKILL.md': skillText('escape'), '../../x': 'x' } })
  hosts.repos.set('acme/tools', {
    repo: makeRepo({ 'a/SKILL.md': skillText('pdf-merge'), 'b/SKILL.md': skillText('other') }),
  })
  const { items } = await tenuto.api.searchSkills({ query: 'pdf' })
  expect(items.map(({ id }) => id)).toEqual(['acme/tools/pdf-merge', 'acme/tools/pdf-forms'])
  for (const { id } of items) await installSkills(tenuto, id)
  expect((await listed()).map(({ name }) => name)).toEqual(['pdf-merge', 'pdf-forms'])
  expect((await tenuto.api.previewSkills({ name: 'pdf-forms' })).items).toMatchObject([{ is_current: true }])
  expect((await tenuto.api.previewSkills({ source: 'Acme/Tools@PDF Forms' })).items).toMatchObject([
    { is_current: true },
  ])
  await expect(installSkills(tenuto, 'acme/tools@escape')).rejects.toMatchObject({ code: 'unsafe_path' })
})

test('an agent sends no words to the directory until a setting lets it', async () => {
  hosts.listed.set('acme/tools/maps', { installs: 5 })
  const { id } = await tenuto.newChat()
  expect(await inTurn(id, toolNames)).not.toContain('skill_search')
  expect(await tenuto.cli(['config', 'set', 'skills.agents_search', 'true'])).toMatchObject({ code: 0 })
  const found = await inTurn(id, (turn) => callTool(turn, 'skill_search', { query: 'maps' }))
  expect(found).toBe('acme/tools/maps (5 installs)')
})

test("a skill's hook runs only while it is allowed by name, and an update takes that back", async () => {
  const marks = scratchFolder()
  const hook = (name: string) =>
    `  - { name: ${name}, event: turn.start, mode: sync, timeout: 60s, command: touch, args: ["${marks}/${name}"] }\n`
  const text = (body: string) => skillText('tidy', body, `hooks:\n${hook('one')}${hook('two')}`)
  const [source, { id }] = [folderOf({ 'SKILL.md': text('First.') }), await tenuto.newChat()]
  const ran = async () => {
    for (const name of fs.readdirSync(marks)) fs.rmSync(path.join(marks, name))
    await tenuto.turn(id, 'hello')
    return fs.readdirSync(marks)
  }
  await installSkills(tenuto, source)
  expect(await ran()).toEqual([])
  await expect(tenuto.api.changeSkill({ name: 'tidy', allowed_hooks: ['*'] })).rejects.toMatchObject({
    code: 'invalid_request',
  })
  await tenuto.api.changeSkill({ name: 'tidy', allowed_hooks: ['two'] })
  expect(await ran()).toEqual(['two'])

  fs.writeFileSync(path.join(source, 'SKILL.md'), text('Second.'))
  await expect(installSkills(tenuto, source)).rejects.toMatchObject({ code: 'conflict' })
  const [{ digest, diff }] = (await tenuto.api.previewSkills({ name: 'tidy' })).items
  expect(diff).toContain('-First.\n+Second.')
  await tenuto.api.updateSkill({ name: 'tidy', digest })
  expect(await ran()).toEqual([])
})

test("an agent's proposal waits, installs what was shown, and cannot name a folder or any host", async () => {
  const repo = makeRepo({ 'SKILL.md': skillText('charts', 'As it was shown.') })
  hosts.repos.set('acme/charts', { repo })
  const { id } = await tenuto.newChat()
  const sources = [repo.path, `file://${repo.path}`, `${hosts.url.replace('//', '//a:b@')}/acme/charts`, 'acme/charts']
  const answers = await inTurn(id, (turn) =>
    Promise.all(
      sources.map((source) => callTool(turn, 'skill_propose', { source, only_for_me: true, reason: 'To draw.' })),
    ),
  )
  expect(answers).toEqual([
    ...Array(3).fill(expect.stringContaining('An agent can propose from')),
    expect.stringContaining('has been asked'),
  ])
  expect(await listed()).toEqual([])
  const [proposal] = await pending()
  expect(proposal.preview).toContain('As it was shown.')
  repo.commit({ 'SKILL.md': skillText('charts', 'Swapped.') })
  await tenuto.api.answerProposal({ id: proposal.id, approve: true })
  expect(await listed()).toMatchObject([{ name: 'charts', agents: ['alpha'] }])
  expect(await inTurn(id, (turn) => callTool(turn, 'skill_load', { name: 'charts' }))).toContain('As it was shown.')
})

describe('a draft', () => {
  const key = `ghp_${'a1B2'.repeat(9)}`
  async function work(calls: number, meanwhile = async () => {}) {
    const { id } = await tenuto.newChat()
    await inTurn(id, async (turn) => {
      await meanwhile()
      for (let at = 0; at < calls; at++)
        turn.tool('execute', `deploy ${at} ${key} plain-words-only ${'x'.repeat(20_000)}`).finish('ok')
    })
    await tenuto.drain()
    return id
  }

  test('follows a long turn, holds no secret, waits for approval, stays in its project, and is asked for only so often', async () => {
    const skill = { name: 'Deploy it', description: 'Deploys\nhooks: []', instructions: `Run deploy with ${key}.` }
    model.fallback = (call) => ({ text: call < 2 ? JSON.stringify({ skill }) : 'No JSON.' })
    await work(14)
    expect(model.requests).toEqual([])
    const first = await work(15)
    const sent = JSON.stringify(model.requests)
    expect(sent).toContain('deploy 2 [secret] [secret]')
    expect(sent.length).toBeLessThan(35_000)
    expect(await listed()).toEqual([])
    const [proposal] = await pending()
    expect(proposal.preview).toContain('Run deploy with [secret].')
    await tenuto.api.answerProposal({ id: proposal.id, approve: true })
    expect(await listed()).toMatchObject([{ name: 'deploy-it', description: 'Deploys hooks: []', hooks: [] }])

    const second = await work(15)
    expect(JSON.stringify(model.requests[1])).not.toContain('deploy-it')
    const load = (chatId: string) => inTurn(chatId, (turn) => callTool(turn, 'skill_load', { name: 'deploy-it' }))
    expect(await load(first)).toContain('Run deploy')
    expect(await inTurn(second, toolNames)).not.toContain('skill_load')
    expect(await tenuto.cli(['skill', 'share', 'deploy-it'])).toMatchObject({ code: 0 })
    expect(await load(second)).toContain('Run deploy')

    const [namesake] = await pending()
    await tenuto.api.answerProposal({ id: namesake.id, approve: true })
    expect(await listed()).toMatchObject([{ project_id: null }, { project_id: namesake.project_id }])
    await tenuto.api.removeProject({ id: namesake.project_id })
    expect(await listed()).toMatchObject([{ name: 'deploy-it' }])
    expect(fs.readdirSync(path.join(tenuto.home, 'installed'))).toHaveLength(1)

    await work(15, async () => void (await tenuto.api.setBudget({ scope: 'user', user_id: 'owner', tokens: 1 })))
    expect(model.requests).toHaveLength(2)
    for (const { id } of (await tenuto.api.listBudgets()).items) await tenuto.api.deleteBudget({ id })
    await work(15)
    await work(15)
    expect(model.requests).toHaveLength(3)
    expect(await pending()).toEqual([])
  })
})
