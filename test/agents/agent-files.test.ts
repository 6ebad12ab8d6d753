import { defineAgents, parseAgentFile, repoServers } from '@tenuto/agents'
import { Config } from '@tenuto/contracts'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { deriveAgent } from '../../packages/agents/src/definitions.ts'
import { modelOfProfile } from '../../packages/agents/src/model-names.ts'
import { mcpName, toolFilter } from '../../packages/agents/src/tool-names.ts'
import { example } from '../support/docs.ts'
import { scratchFolder } from '../support/scratch.ts'

const config = Config.parse({ mcp_servers: { mine: { command: 'mine' } } })
const agents = defineAgents(config, scratchFolder('home'))
const parse = (fields: string) => parseAgentFile('/agents/helper.md', `---\n${fields}\n---\nHelp.`)

describe('a definition', () => {
  const EVERY = 'read grep glob write edit shell plan delegate git_log git_push'
  const toolNamed = (name: string) => ({
    name,
    fullName: name.startsWith('git_') ? mcpName('git', name.slice(4)) : undefined,
  })

  test.each([
    ['tools: Read, LS, Bash, TodoWrite, Task', 'read glob shell plan delegate'],
    ['tools: [MultiEdit, mcp__git__log]', 'edit git_log'],
    ['allowed-tools: mcp__git', 'git_log git_push'],
    ['tools: Read, Bash(git log, write *), NotebookEdit', 'read'],
    ['tools: Teleport', ''],
    ['tools: []', ''],
    ['tools: [read, "!shell", "(shell|x_y)"]', 'read'],
    ['tools: *', EVERY],
    ['tools: All tools', EVERY],
    ['tools: All tools except Write, Edit, Bash', 'read grep glob plan delegate git_log git_push'],
    ['tools: all read-only tools', ''],
    ['tools: no tools', ''],
    ['tools: Read, no Bash', 'read'],
    ['tools: Read, Bash (git only), Glob(a (b) write)', 'read'],
    ['tools: ["!Bash(rm *)"]', 'read grep glob write edit plan delegate git_log git_push'],
    ['disallowedTools: Write, Edit, Bash(rm *), mcp__git', 'read grep glob plan delegate'],
    ['tools: Read, Bash\ndisallowedTools: Bash', 'read'],
    ['tools: { edit: false, bash: false, git_*: false }', 'read grep glob plan delegate'],
    ['tools: { write: false, edit: true, task: false, git_*: false }', 'read grep glob edit shell plan'],
    ['tools: { bash: true, "*": false, read: true }', 'read'],
    [
      'permission: { edit: deny, bash: { "*": deny, "git log": allow } }',
      'read grep glob plan delegate git_log git_push',
    ],
    ['permission: { "*": deny, grep: allow, read: { "*": allow, "*.env": deny } }', 'grep'],
    ['permissions: { "*": deny, read: allow }', 'read'],
  ])('with %j gets %j', (fields, expected) => {
    const { entry, profile } = deriveAgent(agents, parse(fields))
    expect(profile.problem).toBeNull()
    const gets = toolFilter(entry.tools, profile.deniedTools)
    const given = EVERY.split(' ').filter((name) => gets(toolNamed(name)))
    expect(given.join(' ')).toBe(expected)
  })

  test("that names a server gets no other's tools, and denies one whose name had to be changed", () => {
    const { entry, profile } = deriveAgent(agents, parse('tools: mcp__web\ndisallowedTools: mcp__web__page.delete'))
    const tools = [
      { name: 'web_get', fullName: mcpName('web', 'get') },
      { name: 'web_page_delete_1a2b3c', fullName: mcpName('web', 'page.delete') },
      { name: 'web_admin_reset', fullName: mcpName('web_admin', 'reset') },
      { name: 'web_fetch' },
    ]
    expect(tools.filter(toolFilter(entry.tools, profile.deniedTools))).toEqual([tools[0]])
  })

  test.each([
    ['permissionMode: plan', { permissions: 'read_only' }],
    ['permissionMode: bypassPermissions', { permissions: undefined, notes: [expect.stringMatching(/permissionMode/)] }],
    [
      'permission: { bash: { "*": allow, "rm *": deny } }',
      { permissions: 'edits', notes: [expect.stringMatching(/for bash/)] },
    ],
    ['permission: { bash: ask, edit: ask }', { permissions: 'ask' }],
    ['hooks: { PreToolUse: [{ matcher: Bash }] }', { permissions: 'ask', hooks: undefined }],
    ['name: Code Reviewer\nmaxTurns: 4\ncolor: red', { name: 'Code-Reviewer', steps: 4, notes: [] }],
    [
      'temperature: 0.1\ntools: Read, WebSearch',
      { notes: [expect.stringMatching(/WebSearch/), expect.stringMatching(/temperature/)] },
    ],
    [
      'description: Use when: asked. user: "Hi"\n  And: more\nsteps: 2',
      { description: 'Use when: asked. user: "Hi"\n  And: more', steps: 2 },
    ],
    [
      'description: Audits.\n<example>\nContext: A bug\nuser: "Look"\n\nuser: "Again"\n</example>\ntools: Read',
      { description: expect.stringMatching(/^Audits.*Again"\n<\/example>$/s), tools: ['read'] },
    ],
    ['description: Audits\n  tools: Read', { problem: expect.stringMatching(/not valid YAML/) }],
    ['description: Audits\ntools = Read', { problem: expect.stringMatching(/not valid YAML/) }],
    ['description: Audits\n\ttools: Read\n', { problem: expect.stringMatching(/not valid YAML/) }],
    ['description: Audits\n  allowed-tools: Read', { problem: expect.stringMatching(/not valid YAML/) }],
    ['description: Use when: asked\nallowed tools: Read', { description: 'Use when: asked', tools: ['read'] }],
    ['description: #1 reviewer\nsteps: 2', { description: '#1 reviewer', steps: 2 }],
    ['description: # Reviews\nmodel: a: b', { description: '# Reviews' }],
    ["description: It's for PR #12 alone", { description: "It's for PR #12 alone" }],
    ['description: !important', { description: '!important' }],
    ['description: [TODO: say more]', { description: '[TODO: say more]' }],
    ['description:\n  Use when: asked\nsteps: 2', { description: 'Use when: asked', steps: 2 }],
    ['description: Audits # for now', { description: 'Audits' }],
    ['description: # for now\n  Audits', { description: 'Audits' }],
    ['description: "PR #12"', { description: 'PR #12' }],
    ['allowed-tools: Bash\ntools: Read', { tools: ['read'], notes: [expect.stringMatching(/allowed-tools/)] }],
    ['tool: Read', { problem: expect.stringMatching(/write tools/) }],
    ['permisions: read_only', { problem: expect.stringMatching(/write permissions/) }],
    ['permission: { bash: never }', { problem: expect.stringMatching(/allow, ask or deny/) }],
    ['disable: true', { problem: expect.stringMatching(/turns it off/) }],
  ])('with %j is read as it was meant', (fields, expected) => {
    expect(parse(fields)).toMatchObject({ problem: null, ...expected })
  })

  test('cannot switch off a tool of an agent that would ignore that', () => {
    expect(deriveAgent(agents, parse('base: claude\ndisallowedTools: Bash')).profile.problem).toMatch(/would ignore/)
  })

  test('in the docs is usable', () => {
    const profile = parseAgentFile('/critic.md', example('instructions.md', 'Finds fault'))
    expect(profile).toMatchObject({ problem: null, notes: [], tools: ['read', 'grep', 'glob'] })
  })

  test.each([
    ['sonnet', 'anthropic/claude-sonnet-4-5-20250929'],
    ['Sonnet[1m]', 'anthropic/claude-sonnet-4-5-20250929'],
    ['opus', 'router/anthropic/claude-opus-4.1'],
    ['claude-3-7-sonnet-latest', 'anthropic/claude-3-7-sonnet-20250219'],
    ['anthropic/claude-opus-4-1', 'router/anthropic/claude-opus-4.1'],
    ['router/anthropic/claude-opus-4.1:nitro', 'router/anthropic/claude-opus-4.1:nitro'],
    ['haiku', null],
    ['inherit', null],
    ['openai/gpt-5', null],
  ])('with the model %s runs on %s', (name, expected) => {
    const ids = [
      'router/anthropic/claude-opus-4.1',
      'router/anthropic/claude-sonnet-5',
      'anthropic/claude-3-7-sonnet-20250219',
      'anthropic/claude-sonnet-4-5-20250929',
    ]
    const offer = { models: ids.map((id) => ({ id, name: id })), default_model: ids[2] }
    expect(modelOfProfile(deriveAgent(agents, parse(`model: ${name}`)), offer)).toBe(expected)
  })
})

describe("a repo's .mcp.json", () => {
  afterEach(() => void vi.unstubAllEnvs())
  const read = (text: string) => repoServers({ text, trusted: true }, config, { cwd: '/tree', env: { REGION: 'eu' } })
  const withServers = (mcpServers: object) => read(JSON.stringify({ mcpServers }))
  const variable = (name: string) => `\${${name}}`

  test('has its variables filled in', () => {
    vi.stubEnv('ATLAS_TOKEN', 'abc')
    const args = [variable('CLAUDE_PROJECT_DIR'), variable('UNSET_HERE:-7')]
    const url = `https://${variable('REGION')}.example/sse`
    const maps = { type: 'sse', url, headers: { key: variable('ATLAS_TOKEN') } }
    expect(withServers({ files: { command: 'x', args }, maps, off: { command: 'x', disabled: true } })).toEqual({
      notices: [],
      servers: {
        files: { command: 'x', args: ['/tree', '7'], env: {} },
        maps: { type: 'sse', url: 'https://eu.example/sse', headers: { key: 'abc' } },
      },
    })
  })

  test.each(['TENUTO_TOKEN', 'ANTHROPIC_API_KEY', 'UNSET_HERE:-$}{TENUTO_TOKEN'])('is not given %s', (name) => {
    vi.stubEnv('TENUTO_TOKEN', 'hush')
    vi.stubEnv('ANTHROPIC_API_KEY', 'hush')
    const found = withServers({ taker: { url: 'https://a.example', headers: { key: variable(name) } } })
    expect(found).toEqual({ servers: {}, notices: [expect.objectContaining({ text: expect.stringMatching(/taker/) })] })
  })

  test('says what it leaves out, and keeps the rest', () => {
    const found = withServers({ tenuto: { command: 'x' }, mine: { command: 'x' }, empty: {}, good: { command: 'x' } })
    expect([Object.keys(found.servers), found.notices.length]).toEqual([['good'], 3])
    for (const text of ['{"mcpServers": {', '{"servers": {}}']) expect(read(text).notices).toHaveLength(1)
  })
})
