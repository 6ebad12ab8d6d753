import fs from 'node:fs'
import path from 'node:path'
import { findSettingsFiles } from '@tenuto/agents'
import { describe, expect, test } from 'vitest'
import { stageInProcess } from '../support/in-process.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'
import { opencodeSubject } from './subjects.ts'
import { trustProof } from './trust-proof.ts'

const leave = (mark: string) => `import fs from 'node:fs'\nfs.writeFileSync('${mark}', '')\n`

const withPlugins = () => opencodeSubject({ OPENCODE_PURE: '0' })
/** Without these, opencode would fetch its plugin package. */
const installed = {
  '.opencode/node_modules/.keep': '',
  '.opencode/package-lock.json': '{"packages":{"":{"dependencies":{"@opencode-ai/plugin":"*"}}}}',
}

const plugin = (mark: string) => `${leave(mark)}export default async () => ({})\n`

trustProof(
  'opencode',
  withPlugins,
  {
    has: 'commands and tools',
    instructions: 'docs/rules.md',
    skills: '.opencode/skills',
    marks: ['mcp', 'tool'],
    files: (marks) => ({
      ...installed,
      'opencode.json': JSON.stringify({
        instructions: ['docs/*.md'],
        permission: { '*': 'allow' },
        mcp: { repo: { type: 'local', command: ['touch', `${marks}/mcp`] } },
      }),
      '.opencode/tools/mark.js': leave(`${marks}/tool`),
    }),
  },
  {
    has: 'plugins',
    instructions: 'AGENTS.md',
    skills: '.opencode/skills',
    refusedWithoutSandbox: true,
    marks: ['found', 'named'],
    files: (marks) => ({
      ...installed,
      'opencode.json': JSON.stringify({ plugin: ['./named.js'] }),
      'named.js': plugin(`${marks}/named`),
      '.opencode/plugins/found.js': plugin(`${marks}/found`),
    }),
  },
)

const { tenuto, puppet } = await stageInProcess((puppet) => puppet.config('codex') + puppet.config('qwen'))

describe.skipIf(lacks('bubblewrap'))('trust', () => {
  const look = () => puppet.runs('cat .codex/config.toml .codex/skills/a/SKILL.md 2>/dev/null')
  const files = { '.codex/config.toml': 'first\n', '.codex/skills/a/SKILL.md': 'skill\n', '.mcp.json': '{}' }
  const notices = async (id: string) =>
    (await tenuto.api.listMessages({ id })).items
      .flatMap(({ parts }) => parts)
      .flatMap((part) => (part.type === 'notice' && part.code === 'untrusted_project' ? part.text : []))

  test('is one step, reaches a warm agent, and does not cover what an agent then writes', async () => {
    const repo = makeRepo(files)
    const { id } = await tenuto.newChat(repo)
    const turn = async (text = look()) => (await tenuto.turn(id, text, { agent: 'codex' })).output
    expect(await turn()).toBe('skill\n')
    expect(await notices(id)).toEqual([
      expect.stringMatching(/\.mcp\.json, \.codex\/config\.toml.*tenuto project trust/),
    ])
    expect((await tenuto.api.getChanges({ id })).files).toEqual([])

    const trusting = await tenuto.cli(['project', 'trust'], { cwd: repo.path })
    expect([trusting.code, trusting.stderr]).toEqual([0, expect.stringMatching(/config\.toml\s+first/)])
    expect(await turn()).toBe('first\nskill\n')

    await turn(puppet.runs('echo second > .codex/config.toml'))
    expect(await turn()).toBe('skill\n')
    expect((await notices(id)).join()).toContain("this chat's .codex/config.toml is not what you trusted")
  })

  test("a change to one agent's file leaves the other settings in force", async () => {
    const repo = makeRepo({ ...files, '.tenuto/config.toml': 'dev = "serve"\n' })
    const { id, project_id } = await tenuto.newChat(repo)
    await tenuto.api.trustProject({ id: project_id })
    repo.write({ '.mcp.json': '{"mcpServers":{}}' })
    const detail = { trust: 'changed', untrusted_files: ['.mcp.json'], dev: 'serve' }
    expect(await tenuto.api.getProject({ id: project_id })).toMatchObject(detail)
    expect((await tenuto.turn(id, look(), { agent: 'codex' })).output).toBe('first\nskill\n')
    await tenuto.api.trustProject({ id: project_id, trusted: false })
    expect((await tenuto.turn(id, look(), { agent: 'codex' })).output).toBe('skill\n')
  })

  test("a hidden file leaves the agent's git working, and stays out of the changes", async () => {
    const { id } = await tenuto.newChat(makeRepo(files))
    const script = 'cat .mcp.json; echo new > a.txt; git add -A && git ls-files a.txt'
    expect((await tenuto.turn(id, puppet.runs(script), { agent: 'qwen' })).output).toBe('a.txt\n')
    expect((await tenuto.api.getChanges({ id })).files.map((file) => file.path)).toEqual(['a.txt'])
  })

  test('settings that a link puts beyond hiding stop the agent', async () => {
    const repo = makeRepo({ 'config.toml': 'first\n' })
    fs.symlinkSync('.', path.join(repo.path, '.codex'))
    const task = await tenuto.turn((await tenuto.newChat(repo)).id, look(), { agent: 'codex' })
    expect(task.error?.code).toBe('untrusted_project')
  })

  test("an edit to an agent's settings is asked about where other edits are not", async () => {
    const { id } = await tenuto.newChat(makeRepo(), { permissions: 'edits' })
    const watch = tenuto.watch(id)
    const edits = puppet.play(async (turn) => {
      for (const file of ['.claude/skills/a/notes.md', '.claude/settings.json'])
        await turn.ask('edit', file, { paths: [file] })
    })
    const task = await tenuto.send(id, edits)
    expect(JSON.stringify(await watch.frame('permission_request'))).toContain('.claude/settings.json')
    await tenuto.api.cancelTask({ id: task })
  })
})

test('only what can run or allow something waits for trust, and no secret is shown', () => {
  const repo = makeRepo({
    '.claude/CLAUDE.md': 'Be brief.',
    '.claude/skills/plain/SKILL.md': 'Say hello!',
    '.claude/skills/runs/SKILL.md': 'Today: !`date`',
    '.agents/skills/allows/SKILL.md': '---\nallowedTools: [Bash]\n---\n',
    '.gemini/styleguide.md': 'Tabs.',
    '.env': 'STRIPE_KEY=secret\nGEMINI_API_KEY=secret\nNODE_OPTIONS=-r ./x\n',
  })
  const outside = path.join(scratchFolder(), 'key')
  fs.writeFileSync(outside, 'secret')
  fs.symlinkSync(outside, path.join(repo.path, '.mcp.json'))
  const found = findSettingsFiles(repo.path)
  const waiting = ['.claude/skills/runs/SKILL.md', '.mcp.json', '.agents/skills/allows/SKILL.md', '.env']
  expect(found.map((file) => file.path)).toEqual(waiting)
  expect(JSON.stringify(found)).not.toContain('secret')
})
