import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { brotliCompressSync, constants } from 'node:zlib'
import { startTenuto, Tenuto } from '../support/daemon.ts'
import { startModel } from '../support/model.ts'
import { startPuppet } from '../support/puppet.ts'
import { makeRepo } from '../support/repo.ts'
import { readAll } from './answers.ts'
import { SERVER_DUMP, serverProgram, unpackHome } from './unpack.ts'
import { use } from './use.ts'

/** Paths are stored in a home, so it is made in a place that says nothing of the machine. */
const PLACE = '/tmp/tenuto-release'
const NOT_DATA = ['token', 'daemon.log', 'address.json', 'lock', 'run']

/**
 * Writes `home.tar.br`, with a home and its project's checkout, and `answers.json`, with what the API read from it.
 * Given the `url` of an empty database, the home uses that, and its dump goes into the archive too.
 */
export async function makeReleaseHome(folder: string, url?: string): Promise<void> {
  const [home, checkout] = ['home', 'checkout'].map((name) => path.join(PLACE, name))
  fs.mkdirSync(PLACE)
  for (const made of [home, checkout, folder]) fs.mkdirSync(made, { recursive: true })
  const [puppet, model] = [await startPuppet(), await startModel()]
  model.fallback = () => ({ text: 'A greeting was written and applied.' })
  puppet.traits('alpha').fallback = (turn) => turn.say('Everyone is, says README.md:1.')
  const builtIn = (url: string) =>
    `[providers.local]\napi = "openai-chat"\nbase_url = "${url}"\nmodels = ["m1"]\n[agents.tenuto]\nbackend = "native"\nmodel = "local/m1"\n`
  const config = `default_agent = "alpha"\n${builtIn(model.url)}${puppet.config('alpha')}${puppet.config('beta')}`
  const tenuto = await new Tenuto({ home, config, env: url ? { TENUTO_DATABASE_URL: url } : {} }).start()
  try {
    const addresses = await use(tenuto, puppet, makeRepo({ 'README.md': '# Greets everyone\n' }, checkout))
    const answers = await readAll(tenuto, addresses)
    fs.writeFileSync(path.join(folder, 'answers.json'), `${JSON.stringify(answers, null, 2)}\n`)
    await tenuto.stop()
    fs.writeFileSync(path.join(home, 'config.toml'), builtIn('http://127.0.0.1:8080/v1'))
    if (url) fs.writeFileSync(path.join(PLACE, SERVER_DUMP), dump(url))
    const leftOut = [...NOT_DATA.map((name) => `home/${name}`), 'checkout/.git/hooks'].map(
      (name) => `--exclude=${name}`,
    )
    const tar = execFileSync('tar', ['-c', '--numeric-owner', ...leftOut, ...fs.readdirSync(PLACE)], {
      cwd: PLACE,
      maxBuffer: 2 ** 30,
    })
    const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 }
    fs.writeFileSync(path.join(folder, 'home.tar.br'), brotliCompressSync(tar, { params }))
  } finally {
    await Promise.all([tenuto.stop(), puppet.close(), model.close()])
    fs.rmSync(PLACE, { recursive: true })
  }
}

/** Without the `\restrict` lines, which an older psql does not know. */
function dump(url: string): string {
  const text = execFileSync(serverProgram('pg_dump'), ['--no-owner', url], { encoding: 'utf8', maxBuffer: 2 ** 30 })
  return text.replace(/^\\(un)?restrict .*\n/gm, '')
}

/** Writes `backup.tar.gz`, of the home that is in `folder`. */
export async function makeReleaseBackup(folder: string): Promise<void> {
  fs.mkdirSync(PLACE)
  const tenuto = await startTenuto({ home: unpackHome(folder, PLACE).home })
  try {
    const { code, stderr } = await tenuto.cli(['backup', path.join(folder, 'backup.tar.gz')])
    if (code !== 0) throw new Error(stderr)
  } finally {
    await tenuto.stop()
    fs.rmSync(PLACE, { recursive: true })
  }
}
