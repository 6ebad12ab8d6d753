import fs from 'node:fs'
import { expect, test } from 'vitest'
import { Tenuto } from '../support/daemon.ts'
import { stageInProcess } from '../support/in-process.ts'
import { makeRepo } from '../support/repo.ts'

const { tenuto } = await stageInProcess()
const file = `${tenuto.home}/config.toml`
const text = () => fs.readFileSync(file, 'utf8')
const edit = async (change) => tenuto.api.updateSettings({ digest: (await tenuto.api.getSettings()).digest, ...change })

const SECRETS = `[providers.main] # the paid one
api = "anthropic"
api_key = "SECRET1"

[mcp_servers.local]
command = "serve"
args = ["--token", "SECRET2", "--db=postgres://me:SECRET3@db/x", "--quiet"]
env = { ANY = "SECRET4", NAMED = "\${TOKEN}" }

[mcp_servers.far]
url = "https://mcp.example/s?k=SECRET5"
headers = { Authorization = "SECRET6" }

[webhooks.phone]
url = "https://ntfy.example/SECRET7"
`

test('no secret is sent back, not even from a broken file, and one that is sent back hidden stays', async () => {
  fs.writeFileSync(file, SECRETS)
  const { values } = await tenuto.api.getSettings()
  expect(JSON.stringify(values)).not.toContain('SECRET')
  const { local } = values.mcp_servers
  expect([local.args.at(-1), local.env.NAMED]).toEqual(['--quiet', '\u0024{TOKEN}'])
  await edit({ set: [{ key: ['mcp_servers', 'local'], value: { ...local, command: 'other' } }] })
  expect(text()).toBe(SECRETS.replace('"serve"', '"other"'))
  await expect(edit({ set: [{ key: ['mcp_servers', 'copy'], value: local }] })).rejects.toThrow('enter it again')
  // Each would be given the token, which stood in that place.
  for (const args of [
    ['--token', local.args[2]],
    ['--api-key', ...local.args.slice(1)],
  ])
    await expect(edit({ set: [{ key: ['mcp_servers', 'local', 'args'], value: args }] })).rejects.toThrow(
      'enter it again',
    )

  const slips =
    'apiKey = "SECRET8"\napi_key_env = "my-SECRET9"\n[forges.hub]\ntoken = "SECRET10"\ntoken_env = "HUB_TOKEN"\n'
  fs.writeFileSync(file, `[env]\nANY = "SECRET11"\n[providers.main]\n${slips}`)
  const misspelt = await tenuto.api.getSettings()
  expect(JSON.stringify(misspelt)).not.toContain('SECRET')
  expect(misspelt.values.forges.hub.token_env).toBe('HUB_TOKEN')

  fs.writeFileSync(file, SECRETS.replace('"SECRET1"', 'SECRET1'))
  const answers = [
    await tenuto.api.getSettings(),
    await tenuto.api.getStatus(),
    await edit({}).catch((error) => error.message),
  ]
  expect(answers[0].error).toContain('config.toml:3')
  expect(JSON.stringify(answers)).not.toContain('SECRET')
})

test('an edit keeps comments, a link, line endings and the spelling of a path, and a bad or stale one changes nothing', async () => {
  const repo = makeRepo()
  const before = `\uFEFF# Mine\r\n[projects."${repo.path}/"] # the shop\r\nsetup = "make"\r\n`
  fs.rmSync(file)
  fs.writeFileSync(`${file}.real`, before, { mode: 0o600 })
  fs.symlinkSync(`${file}.real`, file)
  const { digest } = await tenuto.api.getSettings()
  for (const [key, value] of [
    [['pool', 'idle_ttl'], 'soon'],
    [['agents', 'new'], { args: [] }],
    [['__proto__', 'x'], 1],
    [['hooks', 3], {}],
    [['port'], null],
    [['limits'], [null]],
  ]) {
    await expect(edit({ set: [{ key, value }] })).rejects.toMatchObject({ code: 'invalid_request' })
  }
  expect(text()).toBe(before)
  const hook = (name) => ({ name, event: 'flow.ended', command: 'true', args: ['a\n"b"'] })
  await edit({
    set: [
      { key: ['projects', repo.path, 'setup'], value: 'make all' },
      { key: ['hooks', 0], value: hook('one') },
      { key: ['hooks', 1], value: hook('two') },
      { key: ['log_level'], value: 'warn' },
    ],
  })
  await edit({ unset: [['hooks', 0]] })
  expect((await tenuto.api.listHooks()).items).toMatchObject([{ name: 'two', command: ['true', 'a\n"b"'] }])
  await edit({ unset: [['hooks', 0], ['log_level']] })
  expect(text().replace(/(\r\n)+/g, '\r\n')).toBe(before.replace('make', 'make all'))
  expect([fs.lstatSync(file).isSymbolicLink(), fs.statSync(file).mode & 0o777]).toEqual([true, 0o600])
  await expect(tenuto.api.updateSettings({ digest, unset: [['projects']] })).rejects.toMatchObject({ code: 'conflict' })
})

test('a file with several mistakes is mended one at a time, and takes no new one meanwhile', async () => {
  fs.writeFileSync(file, 'prot = 1\nhots = 2\ndefault_agent = "nobody"\n[pool]\nidle_ttl = "soon"\nmax_warm = "many"\n')
  const set = (key, value) => edit({ set: [{ key: key.split('.'), value }] })
  for (const [key, value] of Object.entries({
    'pool.idle_ttl': [],
    'pool.max_warm': 'few',
    typo: 1,
    log_level: 'warn',
  }))
    await expect(set(key, value)).rejects.toMatchObject({ code: 'invalid_request' })
  await set('pool.idle_ttl', '10m')
  await edit({ unset: [['prot']] })
  await set('pool.max_warm', 2)
  await edit({ unset: [['hots']] })
  expect((await tenuto.api.getSettings()).error).toContain('default_agent')
  await expect(set('default_agent', 3)).rejects.toMatchObject({ code: 'invalid_request' })
  await edit({ unset: [['default_agent']] })
  expect(await tenuto.api.getSettings()).toMatchObject({
    error: null,
    values: { pool: { idle_ttl: '10m', max_warm: 2 } },
  })
})

test('tenuto config mends a file that keeps the daemon from starting', async () => {
  const stopped = new Tenuto({ config: 'prot = 1 # oops\n[turns]\nmax_parallel = "x"\n' })
  const config = async (...args) => (await stopped.cli(['config', ...args])).stdout.trim()
  await config('unset', 'prot')
  await config('set', 'turns.max_parallel', '3')
  await config('set', 'projects."/a.b".setup', '4')
  expect(JSON.parse(await config('get'))).toMatchObject({
    turns: { max_parallel: 3 },
    projects: { '/a.b': { setup: '4' } },
  })
  expect(await config('get', 'pool.idle_ttl')).toBe('30m')
  expect(fs.existsSync(`${stopped.home}/daemon.json`)).toBe(false)
})
