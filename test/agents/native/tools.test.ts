import { execFileSync } from 'node:child_process'
import dns from 'node:dns'
import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import path from 'node:path'
import { afterAll, afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { isPublicAddress, webFetchTool } from '../../../packages/agents/src/native/tools/web-fetch.ts'
import { scratchFolder, writeFiles } from '../../support/scratch.ts'
import { call, openWorkbench } from './workbench.ts'

const agents = {
  brief: { steps: 2 },
  mute: { steps: 0 },
  thrifty: { tool_calls: 3 },
  narrow: { tools: ['read', 'g*'] },
  online: { web_fetch: true },
}
const { chat, use, model, rig } = await openWorkbench({ agents })
const allow = { answer: 'allow_once' } as const
const offered = () => model.requests.at(-1).tools?.map((tool) => tool.function.name)
const failure = (output) => ({ status: 'failed', output: expect.stringMatching(output) })

describe('the loop', () => {
  const orSumUp = (step) => (index, request) => (request.tools ? step(index) : { text: 'So far.' })
  const glob = (index) => call('glob', { pattern: `*${index}` }).tools[0]

  test.each([
    ['step_limit', 'brief', (index) => ({ tools: [glob(index)] }), 2],
    ['tool_call_limit', 'thrifty', (index) => ({ tools: [glob(2 * index), glob(2 * index + 1)] }), 3],
    ['repeated_call', 'tenuto', () => ({ tools: [glob(0)] }), 2],
  ])('at %s, a last call without tools sums up', async (code, agent, step, ran) => {
    const turn = await chat({}, agent).turn(model.script(orSumUp(step)), allow)
    expect(turn).toMatchObject({ state: 'completed', text: 'So far.' })
    expect(turn.of('notice')).toMatchObject([{ code }])
    expect(turn.of('tool_update').filter(({ status }) => status === 'completed')).toHaveLength(ran)
    expect(model.requests.at(-1).messages.filter(({ role }) => role === 'tool')).toHaveLength(
      turn.of('tool_call').length,
    )
  })

  test('a read-only task has 50 tool calls', async () => {
    const step = (index) => ({ tools: Array.from({ length: 30 }, (_, more) => glob(30 * index + more)) })
    const turn = await chat({}, 'tenuto', { access: 'read_only' }).turn(model.script(orSumUp(step)), allow)
    expect(turn.of('tool_update').filter(({ status }) => status === 'completed')).toHaveLength(50)
  })

  test('each agent is offered its own tools, and with no steps none', async () => {
    const toolsOf = (agent, spec = {}) => chat({}, agent, spec).turn(model.says('Hi.')).then(offered)
    expect(await toolsOf('tenuto')).toEqual(['read', 'grep', 'glob', 'write', 'edit', 'shell', 'plan', 'question'])
    expect(await toolsOf('online', { access: 'read_only' })).toEqual(['read', 'grep', 'glob', 'plan', 'question'])
    expect(await toolsOf('narrow')).toEqual(['read', 'grep', 'glob'])
    expect(await toolsOf('mute')).toBeUndefined()
  })

  test.each([
    ['no such tool', {}, /There is no tool "no such tool". Use: read/],
    ['read', { file: 'a' }, /do not fit read.*path/s],
    ['read', 'a.txt', /not a whole JSON object/],
  ])('a bad call of %s goes back as an error', async (name, args, error) => {
    expect(await use(chat(), name, args)).toMatchObject(failure(error))
    expect(model.requests.at(-1).messages.at(-1)).toMatchObject({ role: 'tool', content: expect.stringMatching(error) })
  })

  test('it shows a plan, and waits for the answer to a question', async () => {
    const entries = [{ text: 'Ask', status: 'in_progress' }]
    const steps = [
      call('plan', { entries }),
      call('question', { question: 'Tabs?', choices: ['Yes'] }),
      { text: 'Ok.' },
    ]
    const ask = async () => ({ optionId: 'answer', answers: [['Spaces']] })
    const turn = await chat().turn(model.script(steps), { ask })
    expect(turn.of('plan')).toMatchObject([{ entries }])
    expect(turn.asks).toMatchObject([{ questions: [{ question: 'Tabs?', choices: [{ label: 'Yes' }] }] }])
    expect(model.requests.at(-1).messages.at(-1).content).toContain('Spaces')
  })
})

describe('file tools', () => {
  test('read pages by lines, and gives all of a long line in whole characters', async () => {
    const line = `x${'🐜'.repeat(12_000)}`
    const talk = chat({ 'a.txt': 'one\r\ntwo\r\nthree\r\n', 'long.txt': line, 'b.bin': 'a\0b' })
    expect((await use(talk, 'read', { path: 'a.txt', offset: 2, limit: 1 })).output).toMatch(/^2\ttwo\n.*offset 3/)
    const [, first, column] = /^1\t(.*)\n.*column (\d+)/.exec((await use(talk, 'read', { path: 'long.txt' })).output)
    const rest = await use(talk, 'read', { path: 'long.txt', column: Number(column) })
    expect(first + rest.output.slice(2)).toBe(line)
    expect(await use(talk, 'read', { path: 'b.bin' })).toMatchObject(failure(/binary/))
  })

  test.each([
    ['a\r\nb\r\nc\r\n', 'a\nb', 'x\ny\nz', 'x\r\ny\r\nz\r\nc\r\n'],
    ['\uFEFFa\r\nb\nc\r\n', 'b', 'b\r\n$&', '\uFEFFa\r\nb\n$&\nc\r\n'],
    ['a\r\nb', '\nb', '\nb\nc', 'a\r\nb\r\nc'],
  ])('an edit of %j keeps its line endings and its mode', async (before, old, replacement, after) => {
    const talk = chat({ 'run.sh': before })
    const file = path.join(talk.worktree.path, 'run.sh')
    fs.chmodSync(file, 0o755)
    await use(talk, 'edit', { path: 'run.sh', old, new: replacement })
    expect([talk.worktree.read('run.sh'), fs.statSync(file).mode & 0o777]).toEqual([after, 0o755])
    expect(fs.readdirSync(talk.worktree.path).sort()).toEqual(['.git', 'notes.txt', 'run.sh'])
  })

  test('an edit needs one match, UTF-8, and a file that has not changed while it asked', async () => {
    const talk = chat({ 'a.txt': 'aaa', 'latin.txt': Buffer.from('gr\xf6\xdfe', 'latin1') })
    expect(await use(talk, 'edit', { path: 'a.txt', old: 'aa', new: 'b' })).toMatchObject(failure(/more than once/))
    expect(await use(talk, 'edit', { path: 'a.txt', old: 'c', new: 'b' })).toMatchObject(failure(/not in the file/))
    expect(await use(talk, 'edit', { path: 'latin.txt', old: 'gr', new: 'b' })).toMatchObject(failure(/not UTF-8/))
    const ask = async () => {
      talk.worktree.write({ 'a.txt': 'by hand' })
      return { optionId: 'allow' }
    }
    await talk.turn(model.script([call('edit', { path: 'a.txt', old: 'aaa', new: 'b' }), { text: 'Ok.' }]), { ask })
    expect(talk.worktree.read('a.txt')).toBe('by hand')
  })

  test('grep and glob follow ignore files at every level', async () => {
    const talk = chat({
      '.gitignore': '\uFEFFbuild/\r\n*.log\r\n',
      'src/.gitignore': '!kept.log\nmade.ts\n',
      'src/a.ts': 'x\nNeedle',
    })
    const ignored = ['build/b.ts', 'c.log', 'src/kept.log', 'src/made.ts']
    talk.worktree.write(Object.fromEntries(ignored.map((name) => [name, 'needle'])))
    const found = await use(talk, 'grep', { pattern: 'need+le', ignore_case: true })
    expect(found.output).toBe('src/a.ts:2:Needle\nsrc/kept.log:1:needle')
    expect((await use(talk, 'glob', { pattern: '*.ts' })).output).toBe('src/a.ts')
    expect((await use(talk, 'glob', { pattern: 'src/**/*.{ts,log}' })).output).toBe('src/a.ts\nsrc/kept.log')
    expect((await use(talk, 'glob', { pattern: '*', path: 'build' })).output).toBe('build/b.ts')
  })

  test('a pattern that would never finish is given up', async () => {
    const talk = chat({ 'a.txt': `${'a'.repeat(60)}!` })
    expect(await use(talk, 'grep', { pattern: '^(a+)+$' })).toMatchObject(failure(/too long/))
  })

  test('no path, link or pipe leads out of the worktree', async () => {
    const outside = scratchFolder('outside')
    writeFiles(outside, { 'private.txt': 'private-words' })
    const talk = chat()
    const at = (name) => path.join(talk.worktree.path, name)
    fs.symlinkSync(outside, at('door'))
    fs.symlinkSync(`${outside}/private.txt`, at('AGENTS.md'))
    fs.symlinkSync(`${outside}/new.txt`, at('dangling'))
    fs.linkSync(`${outside}/private.txt`, at('hard'))
    execFileSync('mkfifo', [at('pipe')])
    await use(talk, 'write', { path: 'hard', content: 'x' })
    const ways = [`${outside}/private.txt`, path.relative(at('.'), `${outside}/private.txt`), 'door/private.txt']
    const tools = [...ways, 'AGENTS.md', 'door/a/new.txt', 'dangling', 'pipe'].flatMap((path) => [
      { name: 'read', args: { path } },
      { name: 'write', args: { path, content: 'x' } },
      { name: 'edit', args: { path, old: 'private', new: 'x' } },
    ])
    tools.push(
      ...call('grep', { pattern: 'private', path: 'door' }).tools,
      ...call('glob', { pattern: '*', path: '..' }).tools,
    )
    tools.push(...call('write', { path: '.git/hooks/pre-commit', content: 'x' }).tools)
    const turn = await talk.turn(
      model.script([{ tools }, call('grep', { pattern: 'private' }), { text: 'Ok.' }]),
      allow,
    )
    expect(turn.of('tool_update').filter(({ status }) => status === 'failed')).toHaveLength(tools.length)
    expect(JSON.stringify(model.requests.at(-1))).not.toContain('private-words')
    expect(fs.readdirSync(outside)).toEqual(['private.txt'])
    expect(fs.readFileSync(`${outside}/private.txt`, 'utf8')).toBe('private-words')
  })
})

describe('instructions', () => {
  const system = () => model.requests.at(-1).messages[0].content

  test('AGENTS.md is read, or else CLAUDE.md', async () => {
    await chat({ 'AGENTS.md': 'Use tabs.', 'CLAUDE.md': 'Use spaces.' }).turn(model.says('Hi.'))
    expect(system()).toMatch(/Use tabs\.$/)
    await chat({ 'Claude.md': '\uFEFFUse spaces.\r\n' }).turn(model.says('Hi.'))
    expect(system()).toMatch(/Use spaces\.$/)
  })

  test('an AGENTS.md in another encoding is followed as far as it can be read, and the user is told', async () => {
    const turn = await chat({ 'AGENTS.md': Buffer.from('Caf\xe9: use tabs.', 'latin1') }).turn(model.says('Hi.'))
    expect(system()).toMatch(/use tabs\.$/)
    expect(turn.of('notice')).toMatchObject([{ text: expect.stringMatching(/AGENTS.md.*Save it as UTF-8/) }])
  })

  test('skills of the project and the home are listed, and loaded only on demand', async () => {
    const skill = (description) => `---\r\ndescription: ${description}\r\n---\r\nThe steps.`
    writeFiles(rig.home, {
      'skills/ship/SKILL.md': skill('To release'),
      'skills/tint/SKILL.md': Buffer.from('---\ndescription: To colour\n---\nIn caf\xe9 au lait.', 'latin1'),
      'skills/tidy/SKILL.md': '# Tidying\n\nSort the imports.',
      'skills/vet/SKILL.md': '---\ndescription: [Not YAML\n---',
      'skills/ship/more.md': 'More.',
      token: 'secret',
    })
    const talk = chat({ '.claude/skills/lint/skill.md': skill('"Use when: linting"') })
    await talk.turn(model.says('Hi.'))
    expect(JSON.stringify(model.requests.at(-1))).toContain(
      '- lint: Use when: linting\\n- ship: To release\\n- tidy: # Tidying Sort',
    )
    expect(JSON.stringify(model.requests.at(-1))).toContain(
      '- tint: To colour\\n- vet: (Its front matter is unread: line 3 is not valid YAML',
    )
    expect(JSON.stringify(model.requests.at(-1))).not.toContain('The steps.')
    expect((await use(talk, 'skill', { name: 'lint' })).output).toContain('The steps.')
    expect(await use(talk, 'skill', { name: 'tint' })).toMatchObject(failure(/SKILL\.md is not UTF-8/))
    expect((await use(talk, 'skill', { name: 'ship', file: 'more.md' })).output).toBe('More.')
    expect(await use(talk, 'skill', { name: 'ship', file: '../../token' })).toMatchObject(failure(/no text file/))
  })
})

test("a user's MCP server on stdio serves it, and one that is broken is reported", async () => {
  const script = `
    import { McpServer } from '${import.meta.resolve('@modelcontextprotocol/sdk/server/mcp.js')}'
    import { StdioServerTransport } from '${import.meta.resolve('@modelcontextprotocol/sdk/server/stdio.js')}'
    const server = new McpServer({ name: 'sample', version: '1' })
    server.registerTool('word', {}, () => ({ content: [{ type: 'text', text: process.env.WORD }] }))
    console.log('a line that is not JSON')
    await server.connect(new StdioServerTransport())`
  const node = (...args) => ({ command: process.execPath, args, env: { WORD: 'okapi' } })
  const talk = chat({}, 'tenuto', {
    mcpServers: { mine: node('--input-type=module', '-e', script), broken: node('-e', 'console.error("Set API_KEY")') },
  })
  const turn = await talk.turn(model.script([call('mine_word'), { text: 'Ok.' }]), allow)
  expect(turn.of('tool_update').at(-1).output).toBe('okapi')
  expect(turn.of('notice')).toMatchObject([{ code: 'mcp_failed', text: expect.stringMatching(/broken.*Set API_KEY/) }])
  await rig.pool.close(talk.id)
  expect(rig.processes()).toEqual([])
})

describe('web_fetch', async () => {
  let visits = 0
  const server = http.createServer((request, response) => {
    visits++
    const location = { '/moved': '/', '/away': `http://other.invalid:${port}/`, '/ftp': `ftp://127.0.0.1:${port}/` }[
      request.url
    ]
    if (location) response.writeHead(302, { location }).end()
    else
      response
        .writeHead(200, { 'content-type': 'text/html; charset=none' })
        .end('<script>code()</script><p>Hello &amp; welcome')
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  afterAll(() => server.close())
  // Whatever the tool does, no name reaches a resolver, and every one leads to this server.
  beforeEach(() => {
    vi.spyOn(dns.promises, 'lookup').mockResolvedValue([{ address: '127.0.0.1', family: 4 }])
    vi.spyOn(dns, 'lookup').mockImplementation((...args) => args.at(-1)(new Error('A second look-up')))
  })
  afterEach(() => void vi.restoreAllMocks())

  test('asks each time, and refuses this machine by address and by name', async () => {
    const tools = ['127.0.0.1', 'inside.invalid'].flatMap(
      (host) => call('web_fetch', { url: `http://${host}:${port}/` }).tools,
    )
    const turn = await chat({}, 'online').turn(model.script([{ tools }, { text: 'Ok.' }]), allow)
    expect(turn.asks).toMatchObject([{ each_time: true }, { each_time: true }])
    expect(turn.of('tool_update').at(-1)).toMatchObject(failure(/private address/))
    expect(visits).toBe(0)
  })

  test('tells public addresses from the rest', () => {
    const others = [
      '0.0.0.0',
      '10.1.2.3',
      '172.31.0.1',
      '192.168.1.1',
      '169.254.0.9',
      '100.64.0.1',
      '::1',
      '::ffff:10.0.0.1',
      'fd00::1',
      'fe80::1',
      '::10.0.0.1',
      '64:ff9b::a00:1',
      '2002:a00:1::',
      '198.18.0.1',
      '224.0.0.1',
      '203.0.113.5',
      'localhost',
    ]
    expect(others.filter(isPublicAddress)).toEqual([])
    expect(['11.0.0.1', '2a00::1'].every(isPublicAddress)).toBe(true)
  })

  test('gives a page as text, and follows a redirect only on the host that was allowed', async () => {
    const context = { room: 5000, permit: async () => {}, turn: { signal: new AbortController().signal } }
    const get = (page) =>
      webFetchTool(() => true)
        .accept({ url: `http://127.0.0.1:${port}${page}` })
        .run(context)
    expect(await get('/moved')).toBe('Hello & welcome')
    expect(await get('/away')).toMatch(/^It redirects to http:\/\/other/)
    expect(await get('/ftp')).toMatch(/^It redirects to ftp/)
  })

  test('connects to the address that it checked, and checks again after a redirect', async () => {
    const context = { room: 5000, permit: async () => {}, turn: { signal: new AbortController().signal } }
    const verdicts = [true, false]
    const before = visits
    const fetching = webFetchTool(() => verdicts.shift()).accept({ url: `http://rebinds.invalid:${port}/moved` })
    await expect(fetching.run(context)).rejects.toThrow(/private address/)
    expect([visits - before, vi.mocked(dns.promises.lookup).mock.calls.length]).toEqual([1, 2])
  })
})
