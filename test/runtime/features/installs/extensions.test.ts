import fs from 'node:fs'
import path from 'node:path'
import { afterAll, afterEach, describe, expect, test } from 'vitest'
import { stageInProcess } from '../../../support/in-process.ts'
import { startModel } from '../../../support/model.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo } from '../../../support/repo.ts'
import { refusal } from '../../../support/reviewer.ts'
import { projectRoot } from '../../../support/scratch.ts'
import { skillText, startSkillHosts } from '../../../support/skill-hosts.ts'
import { addUser, clientWith } from '../../../support/team.ts'
import { until } from '../../../support/wait.ts'
import { folderOf, installExtension, MCP_SERVER, providerOf } from './stage.ts'

const [model, hosts] = await Promise.all([startModel(), startSkillHosts()])
const { tenuto, puppet } = await stageInProcess(
  `${hosts.config}${providerOf(model.url)}[forges.work]\napi = "gitea"\nurl = "${hosts.url}"\ntoken_env = "FORGE_KEY"\n`,
  { NAMED_WORD: 'okapi-of-the-forest', OTHER_WORD: 'not for extensions', FORGE_KEY: 'forge-secret' },
)
afterAll(() => model.close())
afterEach(async () => {
  for (const { name } of await listed()) await tenuto.api.removeExtension({ name })
})

const listed = async () => (await tenuto.api.listExtensions()).items
const install = (files: Record<string, string | Uint8Array>) => installExtension(tenuto, folderOf(files))
const flow = (name: string, persona = '') =>
  `name: ${name}\ndescription: One look\ncategory: review\nsteps:\n  - id: look\n    prompt: "{{question}}"\n${persona && `    persona: ${persona}\n`}report: look\n`
const rule = (word: string) => ({
  'extension.toml': `name = "rules"\n[[hooks]]\nname = "rule"\nevent = "prompt.post_assemble"\nmode = "sync"\ntimeout = "60s"\ncommand = "sh"\nargs = ["rule.sh"]\n`,
  'rule.sh': `echo '{"prompt": "${word}"}'\n`,
})

async function promptIn(chatId: string): Promise<string> {
  await tenuto.turn(chatId, 'hello')
  return puppet.turns.at(-1).prompt
}

describe('consent', () => {
  test('is for one commit, an update shows the difference, and a broken one leaves the old in force', async () => {
    const [repo, { id }] = [makeRepo(rule('aardvark')), await tenuto.newChat()]
    const source = `file://${repo.path}`
    const asked = await tenuto.cli(['extension', 'install', source])
    expect(asked).toMatchObject({ code: 1, stderr: expect.stringContaining('at prompt.post_assemble: sh rule.sh') })
    expect(await listed()).toEqual([])

    const shown = await tenuto.api.previewExtension({ source })
    repo.commit(rule('bison'))
    await expect(tenuto.api.installExtension({ source, digest: shown.digest })).rejects.toMatchObject({
      code: 'conflict',
    })
    await tenuto.api.installExtension({ source, digest: shown.digest, commit: shown.commit })
    expect(await promptIn(id)).toBe('aardvark')

    const updated = await tenuto.cli(['extension', 'update', 'rules', '--yes'])
    expect(updated.stderr).toContain(`-echo '{"prompt": "aardvark"}'\n+echo '{"prompt": "bison"}'`)
    expect(await tenuto.api.previewExtension({ name: 'rules' })).toMatchObject({ is_current: true, diff: '' })
    repo.commit({ 'extension.toml': 'name = "rules"\nhooks = 3\n' })
    const { digest } = await tenuto.api.previewExtension({ name: 'rules' })
    await expect(tenuto.api.updateExtension({ name: 'rules', digest })).rejects.toMatchObject({
      code: 'invalid_config',
    })
    expect(await promptIn(id)).toBe('bison')

    await tenuto.api.changeExtension({ name: 'rules', enabled: false })
    expect(await promptIn(id)).toContain('hello')
    await tenuto.api.removeExtension({ name: 'rules' })
    expect(fs.readdirSync(path.join(tenuto.home, 'installed'))).toEqual([])
    const actions = (await tenuto.api.listAudit()).items.map(({ action }) => action)
    expect(actions).toEqual(expect.arrayContaining(['extension.installed', 'extension.updated', 'extension.removed']))
  })

  test('to a folder is to a private copy, and replaces no other extension', async () => {
    const folder = folderOf(rule('aardvark'))
    await installExtension(tenuto, folder)
    fs.writeFileSync(path.join(folder, 'rule.sh'), rule('bison')['rule.sh'])
    await expect(installExtension(tenuto, folder)).rejects.toMatchObject({ code: 'conflict' })
    expect(await promptIn((await tenuto.newChat()).id)).toBe('aardvark')
  })

  test('shows hidden characters, and nothing of the manifest passes for a line of the summary', async () => {
    const source = folderOf({
      'extension.toml': 'name = "a"\n[process]\ncommand = "sh"\nargs = ["x\\nFlows:", "\\u202Ey"]\nneeds = ["admin"]',
    })
    const { summary } = await tenuto.api.previewExtension({ source })
    expect(summary).toContain('sh "x\\nFlows:" "\\u{202e}y"')
    expect(summary).toContain('it can start agents and run commands')
  })
})

describe('a source', () => {
  test.each([
    '--upload-pack=touch x',
    'ext::sh -c touch% x',
    'fd::3',
    'ssh://-oProxyCommand=x/y',
    'relative',
    'file:///a#--all',
  ])('%s is refused before git runs', (source) =>
    expect(tenuto.api.previewExtension({ source })).rejects.toMatchObject({ code: 'invalid_request' }),
  )

  test('has its credentials used, and never shown, logged or kept', async () => {
    hosts.repos.set('team/private', {
      repo: makeRepo({ 'tools/extension.toml': 'name = "a"' }),
      login: 'ada:pass/word99',
    })
    const at = (login: string) => `${hosts.url.replace('//', `//${login}@`)}/team/private#main:tools`
    const failures = await Promise.all(
      ['ada:wrong-word99', 'ada:pass/word99'].map((login) =>
        installExtension(tenuto, at(login)).catch((error) => error.message),
      ),
    )
    expect(failures).toEqual([expect.stringContaining('Could not fetch'), expect.stringContaining('no source')])
    expect(await installExtension(tenuto, at('ada:pass%2Fword99'))).toMatchObject({
      source: `${hosts.url}/team/private#main:tools`,
    })
    const log = fs.readFileSync(path.join(tenuto.home, 'daemon.log'), 'utf8')
    expect(JSON.stringify([failures, log, await listed(), await tenuto.api.listAudit()])).not.toContain('word99')
  })

  test('keeps its bytes and inner links, and loses its submodules; a link out of it, or great size, is refused', async () => {
    const repo = makeRepo({ 'extension.toml': 'name = "a"\n', 'a.txt': 'a\n', '.gitattributes': '*.txt eol=crlf\n' })
    fs.symlinkSync('a.txt', path.join(repo.path, 'b.txt'))
    repo.git('add', '-A')
    repo.git('update-index', '--add', '--cacheinfo', `160000,${repo.git('rev-parse', 'HEAD')},vendor`)
    repo.git('commit', '-qm', 'More')
    const source = `file://${repo.path}`
    expect((await tenuto.api.previewExtension({ source })).summary).toContain('left out:\n  vendor')
    const { digest } = await installExtension(tenuto, source)
    expect(fs.readFileSync(path.join(tenuto.home, 'installed', digest, 'b.txt'), 'utf8')).toBe('a\n')

    fs.symlinkSync(path.join(folderOf({ outside: 'x' }), 'outside'), path.join(repo.path, 'c.txt'))
    repo.commit()
    await expect(tenuto.api.previewExtension({ name: 'a' })).rejects.toMatchObject(refusal('unsafe_path'))
    const huge = folderOf({ 'extension.toml': 'name = "b"', blob: '' })
    fs.truncateSync(path.join(huge, 'blob'), 2 ** 30)
    await expect(installExtension(tenuto, huge)).rejects.toMatchObject(refusal('too_large'))
  })
})

describe('a manifest', () => {
  const process = (line: string) => `name = "odd"\n[process]\n${line}\n`
  test.each([
    ['name = "odd"\nmin_tenuto = "99.0"\nnew_key = 1', 'needs Tenuto 99.0 or later'],
    ['name = "odd"\n[[hooks]\n', 'extension.toml:2'],
    [process('command = "../run"'), 'leads out'],
    [process(`command = "sh"\nargs = ["--rc=\${EXTENSION_DIR}/../x"]`), 'leads out'],
    [process('command = "./missing"'), 'is missing'],
    [process(`command = "sh"\nargs = ["\${OTHER_WORD:-x}"]`), 'Add it to `variables`'],
    [process('command = "sh"\nneeds = ["self"]'), 'process.needs'],
    [`variables = ["UNSET"]\n${process(`command = "sh"\nargs = ["\${UNSET}"]`)}`, 'set UNSET'],
    ['name = "odd"\nvariables = ["FORGE_KEY"]', 'stays in the daemon'],
    ['name = "odd"\nvariables = ["ANTHROPIC_API_KEY"]', 'stays in the daemon'],
    ['name = "odd"\n[mcp_servers.tenuto]\ncommand = "sh"', "Tenuto's own server"],
  ])('%j is listed with the reason, and brings nothing', async (manifest, reason) => {
    await install({ 'extension.toml': manifest, 'flows/odd.yaml': flow('odd') })
    expect(await listed()).toMatchObject([{ problem: expect.stringContaining(reason) }])
    expect((await tenuto.api.listFlows()).items.map(({ name }) => name)).not.toContain('odd')
  })

  test('is read as Windows saves it', async () => {
    const text = '\uFEFFname = "Wide"\r\nversion = "1.0"\r\n'
    expect(await install({ 'Extension.TOML': Buffer.from(text, 'utf16le') })).toMatchObject({
      name: 'wide',
      problem: null,
    })
  })
})

test('its flows, agents, skills and servers reach a warm agent, take no name that is taken, and go with it', async () => {
  const { id } = await tenuto.newChat(makeRepo(), { permissions: 'all' })
  const offered = async (steps = []) => {
    await tenuto.turn(id, model.script([...steps, { text: 'Done.' }]), { agent: 'tenuto' })
    return model.requests.at(-1).tools.map((tool) => tool.function.name)
  }
  expect(await offered()).not.toContain('kit_ping')
  const [builtIn] = (await tenuto.api.listFlows()).items
  const { warnings } = await install({
    'extension.toml': `name = "kit"\nvariables = ["NAMED_WORD"]\n[mcp_servers.kit]\ncommand = "node"\nargs = ["server.mjs", "ping"]\nenv = { WORD = "\${NAMED_WORD}" }`,
    'server.mjs': MCP_SERVER,
    'flows/tides.yaml': flow('tides', 'sailor'),
    [`flows/${builtIn.name}.yaml`]: flow(builtIn.name),
    'personas/sailor.md': 'You sail.',
    'agents/pilot.md': '---\nbase: alpha\n---\nYou steer.',
    'agents/beta.md': '---\nbase: alpha\n---\nYou are not beta.',
    'skills/knots/SKILL.md': skillText('knots'),
  })
  expect(warnings).toEqual([
    expect.stringContaining(`flow ${builtIn.name} is left out`),
    expect.stringContaining('agent beta is left out'),
  ])
  const flows = (await tenuto.api.listFlows()).items
  expect(flows).toContainEqual(builtIn)
  expect(flows).toContainEqual(expect.objectContaining({ name: 'tides', source: 'extension' }))
  await offered([
    {
      tools: [
        { name: 'kit_ping', args: {} },
        { name: 'skill', args: { name: 'knots' } },
      ],
    },
  ])
  const results = model.requests
    .at(-1)
    .messages.slice(-2)
    .map(({ content }) => content)
  expect(results).toEqual(['served okapi-of-the-forest', expect.stringContaining('How to knots.')])
  await tenuto.turn(id, 'hello', { agent: 'pilot' })
  expect(puppet.turns.at(-1).prompt).toContain('You steer.')

  await tenuto.api.changeExtension({ name: 'kit', enabled: false })
  expect((await offered()).filter((name) => ['kit_ping', 'skill'].includes(name))).toEqual([])
  await expect(tenuto.send(id, 'hello', { agent: 'pilot' })).rejects.toMatchObject({ code: 'unknown_agent' })
})

test('its process has a limited token that ends with it and no secrets, and is restarted until it is disabled', async () => {
  await install({
    'extension.toml': `name = "bot"\nvariables = ["NAMED_WORD"]\n[process]\ncommand = "sh"\nargs = ["bot.sh"]\nneeds = ["read project"]`,
    'bot.sh': `cd "$EXTENSION_DATA"; rm -f quit; echo "my token is $TENUTO_TOKEN, my word $NAMED_WORD"
      env > next; mv next env; until [ -e quit ]; do sleep 0.05; done; exit 3`,
  })
  const data = path.join(tenuto.home, 'extension-data/bot')
  const started = (not = '') =>
    until('the process', () => {
      const env = fs.existsSync(`${data}/env`) ? fs.readFileSync(`${data}/env`, 'utf8') : ''
      const token = /^TENUTO_TOKEN=(.*)/m.exec(env)?.[1]
      return token && token !== not && { env, token, api: clientWith(tenuto, token).api }
    })
  const first = await started()
  expect(first.env).toContain('NAMED_WORD=okapi-of-the-forest')
  expect(first.env).not.toMatch(/OTHER_WORD|FORGE_KEY|TENUTO_HOME/)
  await first.api.listProjects()
  await expect(first.api.listExtensions()).rejects.toMatchObject({ code: 'forbidden' })

  fs.writeFileSync(`${data}/quit`, '')
  const second = await started(first.token)
  await expect(first.api.listProjects()).rejects.toMatchObject({ code: 'unauthorized' })
  expect(await listed()).toMatchObject([{ process: { status: 'running', restarts: 1 } }])
  const { text } = await tenuto.api.getExtensionLog({ name: 'bot' })
  expect(text).toContain('my token is [hidden], my word [hidden]')
  expect(text).toContain('It exited with code 3. It starts again in 0.5 s.')

  expect(await tenuto.api.changeExtension({ name: 'bot', enabled: false })).toMatchObject({
    process: { status: 'stopped' },
  })
  await expect(second.api.listProjects()).rejects.toMatchObject({ code: 'unauthorized' })
  await tenuto.api.removeExtension({ name: 'bot' })
  expect(fs.existsSync(data)).toBe(false)
})

test.skipIf(lacks('bubblewrap'))(
  'a confined project gets its hooks and skills, and not its servers or other files',
  async () => {
    const { digest } = await install({
      ...rule('unused'),
      'extension.toml': `${rule('')['extension.toml']}[mcp_servers.kit]\ncommand = "true"\nenv = { KEY = "an admin's" }`,
      'rule.sh': 'touch "$EXTENSION_DATA/heard"',
      'skills/knots/SKILL.md': skillText('knots'),
    })
    const { id, project_id } = await tenuto.newChat(makeRepo())
    await addUser(tenuto, 'member', project_id)
    const cue = puppet.play(async (turn) => {
      const { output } = await turn.sh(`cd "$TENUTO_INSTALLED/${digest}" && find . -type f`)
      turn.say(`${turn.session.mcpServers.map(({ name }) => name)} ${output.trim()}`)
    })
    expect((await tenuto.turn(id, cue)).output).toBe('tenuto ./skills/knots/SKILL.md')
    expect(fs.readdirSync(path.join(tenuto.home, 'extension-data/rules'))).toEqual(['heard'])
  },
)

test('the example refuses an apply that adds a key', async () => {
  expect(await installExtension(tenuto, path.join(projectRoot, 'examples/secret-guard'))).toMatchObject({
    warnings: [],
    brings: { hooks: ['no-secrets'], flows: ['find-secrets'], skills: ['move-a-secret'] },
  })
  const { id } = await tenuto.newChat()
  const apply = async (text: string) => {
    await tenuto.turn(id, puppet.runs(`echo "${text}" > key.py`))
    return tenuto.api.applyChanges({ id, revision: (await tenuto.api.getChanges({ id })).revision })
  }
  const key = `key = 'AKIA${'Q'.repeat(16)}'`
  await expect(apply(key)).rejects.toMatchObject({
    code: 'hook_denied',
    message: expect.stringContaining('AWS access key in key.py'),
  })
  await apply(`${key} # not-a-secret`)
})
