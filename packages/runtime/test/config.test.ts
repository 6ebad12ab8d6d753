import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { homedir, tmpdir } from 'node:os'
import path from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { loadConfig } from '../src/base/config.ts'
import { readText } from '../src/base/text-file.ts'

const home = realpathSync(mkdtempSync(path.join(tmpdir(), 'tenuto-config-')))
afterAll(() => rmSync(home, { recursive: true }))

function load(content) {
  writeFileSync(path.join(home, 'config.toml'), content)
  return loadConfig(home)
}

const clean = 'default_agent = "größe"\n[pool]\nidle_ttl = "1.5m"\n[projects."/p"]\nsetup = """\na\nb"""\n'

test.each([
  ['a BOM', `\uFEFF${clean}`],
  ['CRLF', clean.replaceAll('\n', '\r\n')],
  ['UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
  ['a unit in capitals', clean.replace('1.5m', '90 S')],
])('a config saved with %s reads like a clean one', (_, content) => {
  expect(load(content)).toEqual(load(clean))
  expect(load(content).pool.idle_ttl).toBe(90_000)
})

test.each([
  ['defualt_agent = "x"', /config\.toml.*defualt_agent: unknown key; expected one of default_agent,/s],
  ['[pool]\nidle_ttl = 30', /pool\.idle_ttl: expected a duration such as/],
  ['[pool]\nidle_ttl = "0s"', /pool\.idle_ttl: expected a duration above zero/],
  ['[agents."my agent"]\nbackend = "apc"', /agents\."my agent"\.backend: expected one of "acp"/],
  ['[agents.a]\ncomand = "x"', /agents\.a\.comand: unknown key/],
  ['host = ""', /host: expected an address/],
  [
    '[mcp_servers.a]\ncommand = "x"\nargs = "y"',
    /mending:\n {2}mcp_servers\.a\.args: expected array, received string$/,
  ],
  [
    '[mcp_servers.a]\nurl = "http://a"\nheaders = { N = 1 }',
    /mending:\n {2}mcp_servers\.a\.headers\.N: expected string/,
  ],
  ['[mcp_servers]\na = "x"', /mcp_servers\.a: expected a table with `command` or `url`/],
  ['[providers."a/b"]\napi = "anthropic"', /providers\."a\/b": expected a name with no slash/],
  ['[webhooks."my hook"]\nurl = "http://a"', /webhooks\."my hook": expected a name of letters/],
  ['port = 1\nport = = 2', /config\.toml:2: /],
  ['[[hooks]]\nname =\u00a0"x"', /config\.toml:2: .*no-break space/s],
  [Buffer.from('# gr\xf6\xdfe', 'latin1'), /config\.toml is not UTF-8 text\. Save it as UTF-8/],
])('%s is refused with the key and what was expected', (content, message) => {
  expect(() => load(content)).toThrow(message)
})

test('a file past a limit is refused, and so is a device', () => {
  expect(() => load('#'.repeat(2 ** 20 + 1))).toThrow(/config\.toml cannot be read: it is larger than 1 MiB/)
  expect(() => load(`a = ${'['.repeat(33)}${']'.repeat(33)}`)).toThrow(/config\.toml:1: .*nested/)
  expect(() => load(`[a${'.a'.repeat(20_000)}]`)).toThrow(/nested more than 32 levels/)
  expect(() => readText('/dev/null')).toThrow(/it is not a file/)
})

test('paths may start with ~, be relative, or end in a slash', () => {
  mkdirSync(path.join(home, 'repo'))
  const config = load('[worktrees]\nlocation = "~/trees/"\n[projects."repo/"]\ndev = "x"')
  expect(config.worktrees.location).toBe(path.join(homedir(), 'trees'))
  expect(Object.keys(config.projects)).toEqual([path.join(home, 'repo')])
})
