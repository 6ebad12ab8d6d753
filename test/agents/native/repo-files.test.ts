import fs from 'node:fs'
import path from 'node:path'
import { afterAll, expect, onTestFinished, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { startModel } from '../../support/model.ts'
import { makeRepo } from '../../support/repo.ts'
import { scratchFolder, writeFiles } from '../../support/scratch.ts'
import { call } from './workbench.ts'

const model = await startModel()
afterAll(() => model.close())
const { tenuto, puppet } = await stageInProcess(
  `[providers.local]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1", "big-opus-2"]\ncontext_window = 32000\n`,
)

const native = { agent: 'tenuto' }
const skill = (description: string) => `---\ndescription: ${description}\n---\nThe steps.`
const request = () => JSON.stringify(model.requests.at(-1))

async function noticesOf(id: string): Promise<string[]> {
  const { items } = await tenuto.api.listMessages({ id, limit: 500 })
  return items.flatMap(({ parts }) => parts.flatMap((part) => (part.type === 'notice' ? part.text : [])))
}

async function used(chatId: string, name: string, args: object): Promise<string> {
  await tenuto.turn(chatId, model.script([call(name, args), { text: 'Ok.' }]), native)
  return model.requests.at(-1).messages.at(-1).content
}

function inHome(folder: string, files: Record<string, string>): void {
  writeFiles(path.join(tenuto.home, folder), files)
  onTestFinished(() => fs.rmSync(path.join(tenuto.home, folder), { recursive: true }))
}

test('a collection of definitions runs as it is, and says what is not followed', async () => {
  const many = Array.from({ length: 300 }, (_, at) => [
    `pack/${at % 7}/a${at}.md`,
    `---\ndescription: ${'Does things. '.repeat(30)}\nmodel: opus\n---\nBe ${at}.`,
  ])
  inHome('agents', {
    ...Object.fromEntries(many),
    'pack/notes.md': 'No agent.',
    'quick.md': '---\nmodel: haiku\ntools: Read, Bash, WebSearch, mcp__maps\ndisallowedTools: Bash\n---\n',
    'pack/quick.md': '---\nsteps: 1\n---\n',
  })
  fs.symlinkSync('..', path.join(tenuto.home, 'agents/pack/0/up'))
  const { items } = await tenuto.api.listAgents({ limit: 500 })
  expect(items.filter(({ definition, available }) => definition && available)).toHaveLength(301)
  const { id } = await tenuto.newChat()
  expect(await tenuto.turn(id, model.says('Hi.'), { agent: 'a299' })).toMatchObject({ model: 'local/big-opus-2' })
  expect([request().includes('a298, '), request().includes('Does things.')]).toEqual([true, false])
  for (const _ of [1, 2])
    expect(await tenuto.turn(id, model.says('Hi.'), { agent: 'quick' })).toMatchObject({ model: 'local/m1' })
  const tools = model.requests.at(-1).tools.map((tool) => tool.function.name)
  expect(tools.filter((name) => ['read', 'shell', 'write'].includes(name))).toEqual(['read'])
  expect(await noticesOf(id)).toEqual([
    expect.stringMatching(/"haiku".*WebSearch.*pack\/quick\.md has the same name/),
    expect.stringMatching(/No MCP server has mcp__maps/),
  ])
})

test("a repo's definitions for other agents, and its MCP servers, count while they are trusted", async () => {
  const servers = (name: string) => JSON.stringify({ mcpServers: { [name]: { command: 'true' } } })
  const repo = makeRepo({
    '.claude/agents/team/scout.md': skill('Looks'),
    '.claude/agents/team/notes.md': 'No agent.',
    '.opencode/agent/judge.md': 'Judge, with no front matter.',
    '.mcp.json': servers('first'),
  })
  const { id, project_id } = await tenuto.newChat(repo)
  const usable = async () =>
    (await tenuto.api.listAgents({ project_id })).items.flatMap(({ name, definition, available }) =>
      definition && available ? name : [],
    )
  const given = async () => {
    await tenuto.turn(id, puppet.says('Hi.'))
    return puppet.turns.at(-1).session.mcpServers.map(({ name }) => name)
  }
  expect([await usable(), await given()]).toEqual([[], ['tenuto']])
  await tenuto.api.trustProject({ id: project_id })
  expect([await usable(), await given()]).toEqual([
    ['scout', 'judge'],
    ['first', 'tenuto'],
  ])
  repo.write({ '.mcp.json': servers('second'), '.opencode/agent/judge.md': skill('Changed') })
  expect([await usable(), await given()]).toEqual([['scout'], ['tenuto']])
  expect((await noticesOf(id)).at(-1)).toMatch(/\.mcp\.json is left out.*tenuto project trust/)
})

test('imports are followed inside the repo, and not in code', async () => {
  const outside = scratchFolder()
  writeFiles(outside, { 'secret.md': 'okapi' })
  const repo = makeRepo({
    'AGENTS.md': 'Use tabs.',
    'CLAUDE.md': `@AGENTS.md\nSee @docs/my\\ style.md. Ask @ann, not \`@no.md\`.\n\`\`\`\n@no.md\n\`\`\`\n@${outside}/secret.md @link.md @~/.rules`,
    'docs/my style.md': 'Prefer lemurs. @../CLAUDE.md @more.md',
    'docs/more.md': 'And ibexes.',
    'no.md': 'okapi',
  })
  fs.symlinkSync(`${outside}/secret.md`, `${repo.path}/link.md`)
  const { id } = await tenuto.newChat(repo)
  for (const _ of [1, 2]) await tenuto.turn(id, model.says('Hi.'), native)
  expect(request()).toMatch(/Use tabs.*lemurs.*ibexes/)
  expect(request()).not.toContain('okapi')
  expect(await noticesOf(id)).toEqual([
    expect.stringContaining('secret.md'),
    expect.stringContaining('link.md'),
    expect.stringContaining('~/.rules'),
  ])
})

test('ignored skills reach every agent, and stay out of the changes', async () => {
  const repo = makeRepo({ '.gitignore': '.claude/\n' })
  const long = `Use when: ${'tides turn. '.repeat(80)}Never for puffins.`
  repo.write({
    '.claude/skills/sea/tides/SKILL.md': skill(long),
    '.claude/skills/void/SKILL.md': '',
    '.claude/settings.json': '{}',
  })
  repo.git('init', '-q', '.claude/skills/sea')
  const { id } = await tenuto.newChat(repo)
  expect((await tenuto.turn(id, puppet.runs('ls .claude .claude/skills/sea'))).output).toMatch(
    /^\.claude:\nskills\n\n.*\ntides\n$/,
  )
  repo.write({ '.claude/skills/later/SKILL.md': skill('For walruses') })
  await tenuto.turn(id, model.says('Hi.'), native)
  expect(request()).toContain(`- tides: ${long}\\n- later: For walruses`)
  expect((await noticesOf(id)).at(-1)).toMatch(/void is left out: its SKILL\.md is empty/)
  expect((await tenuto.api.getChanges({ id })).files).toEqual([])
})

test('skills that would crowd the window are searched for', async () => {
  const files = Array.from({ length: 150 }, (_, at) => [
    `s${at}/SKILL.md`,
    skill(`${'Some words. '.repeat(20)}topic${at}`),
  ])
  inHome('skills', Object.fromEntries(files))
  const { id } = await tenuto.newChat()
  expect(await used(id, 'skill', { search: 'topic149' })).toMatch(/^- s149: Some.*topic149$/)
  expect(request()).toContain('s98, s99')
  expect(await used(id, 'skill', { name: 's99' })).toContain('The steps.')
})

test('an OpenClaw workspace brings its skills, its notes and its heartbeat', async () => {
  inHome('workspace', {
    'skills/brew/SKILL.md': skill('Makes tea'),
    'memory/2025-03-01.md': 'Fed the gecko.',
    'HEARTBEAT.md': `- ${puppet.says('Watered.')}`,
  })
  const [older, { id }] = [await tenuto.newChat(), await tenuto.newChat()]
  await tenuto.turn(older.id, puppet.says('Hi.'))
  expect(puppet.turns.at(-1).prompt).toContain('- brew (skills/brew/SKILL.md): Makes tea')
  expect(await used(id, 'memory_workspace', { path: 'memory/2025-03-01.md' })).toBe('Fed the gecko.')
  expect(await used(id, 'memory_workspace', { path: 'memory/../../token' })).toContain('The workspace has no')
  await tenuto.drain()
  expect((await tenuto.api.getWakeStatus({})).sessions).toMatchObject([{ chat_id: id, ineligible: null }])
  const { task_id } = await tenuto.api.wakeChat({ id: older.id })
  expect((await tenuto.ended(task_id)).output).toBe('Watered.')
  writeFiles(tenuto.home, { 'workspace/HEARTBEAT.md': '# Keep this empty\n' })
  expect(await tenuto.api.wakeChat({ id })).toMatchObject({ outcome: 'skipped', reason: 'nothing_to_do' })
})

test("a bare repo's root names its worktrees, in which chats work", async () => {
  const [origin, root] = [makeRepo(), scratchFolder()]
  const add = (folder: string) => tenuto.api.createProject({ path: folder })
  origin.git('clone', '-q', '--bare', '.', `${root}/.bare`)
  await expect(add(root)).rejects.toThrow(/worktree add FOLDER/)
  writeFiles(root, { '.git': 'gitdir: ./.bare\n' })
  origin.git('-C', root, 'worktree', 'add', '-q', 'trunk')
  await expect(add(root)).rejects.toThrow(/Choose one of its worktrees: \S+\/trunk$/)
  const chat = await tenuto.api.createChat({ project_id: (await add(`${root}/trunk`)).id })
  expect((await tenuto.turn(chat.id, puppet.runs('cat README.md'))).output).toBe('# Sample\n')
})
