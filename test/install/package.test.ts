import { execFile } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { promisify } from 'node:util'
import { createApi } from '@tenuto/client'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { testEnvironment } from '../support/daemon.ts'
import { makeHome } from '../support/home.ts'
import { startPuppet } from '../support/puppet.ts'
import { makeRepo, Repo } from '../support/repo.ts'
import { projectRoot, scratchFolder } from '../support/scratch.ts'
import { attachTerminal } from '../support/terminal.ts'

const run = promisify(execFile)
const puppet = await startPuppet()
afterAll(() => puppet.close())

/** As in a user's shell: without what the package manager and the test runner have set. */
const shell = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(config_user_agent|package|lifecycle|exec)|NODE_ENV)/.test(name),
  ),
)
const npm = (cwd, ...args) => run('npm', [...args, '--no-audit', '--no-fund'], { cwd, env: shell })

/** A repo that holds the project's files as they are now, with nothing installed or built. */
const source = scratchFolder('source')
beforeAll(() => {
  const names = new Repo(projectRoot).git('ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')
  const present = names.filter((name) => name && fs.existsSync(path.join(projectRoot, name)))
  for (const name of present) fs.cpSync(path.join(projectRoot, name), path.join(source, name))
  makeRepo({}, source)
})

async function expectMainJob(prefix) {
  const [repo, home] = [makeRepo(), makeHome()]
  fs.writeFileSync(path.join(home, 'config.toml'), `port = 0\ndefault_agent = "alpha"\n${puppet.config('alpha')}`)
  const options = { cwd: repo.path, env: { ...testEnvironment(), TENUTO_HOME: home } }
  const tenuto = async (...args) => (await run(path.join(prefix, 'bin/tenuto'), args, options)).stdout
  try {
    await tenuto('run', puppet.runs('echo installed > made.txt'))
    expect(await tenuto('diff')).toContain('+installed')
    await tenuto('apply')
    expect(repo.read('made.txt')).toBe('installed\n')
    const { url } = JSON.parse(fs.readFileSync(path.join(home, 'daemon.json'), 'utf8'))
    const endpoint = { url, token: fs.readFileSync(path.join(home, 'token'), 'utf8').trim() }
    const api = createApi(endpoint)
    await tenuto('extension', 'install', path.join(prefix, 'lib/node_modules/tenuto/examples/secret-guard'), '--yes')
    const terminal = attachTerminal(endpoint, (await api.openTerminal({ id: (await api.listChats()).items[0].id })).id)
    await terminal.type('echo at-$((1+1))\r')
    await terminal.shows('at-2')
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text())
    expect((await fetch(new URL(script, url))).headers.get('content-type')).toContain('javascript')
  } finally {
    await tenuto('stop')
  }
}

test('npm installs it from git', { timeout: 300_000 }, async () => {
  const prefix = scratchFolder('prefix')
  await npm(prefix, 'install', '--global', '--prefix', prefix, `git+file://${source}`)
  await expectMainJob(prefix)
})

test('npm packs it, and installs the tarball', { timeout: 300_000 }, async () => {
  const prefix = scratchFolder('prefix')
  const { stdout } = await npm(source, 'pack', '--pack-destination', prefix)
  fs.rmSync(source, { recursive: true })
  await npm(prefix, 'install', '--global', '--prefix', prefix, path.join(prefix, stdout.trim().split('\n').at(-1)))
  await expectMainJob(prefix)
})
