// Each folder beside this file is a home that a release made, and that every later one must open whole.
// RELEASE=1.2.3 adds that of the present version. One that is there is never made again.
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { brotliDecompressSync } from 'node:zlib'
import { expect, onTestFinished, test } from 'vitest'
import { startTenuto } from '../support/daemon.ts'
import { startPuppet } from '../support/puppet.ts'
import { Repo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'
import { makeReleaseHome, read } from './make-home.ts'

const here = import.meta.dirname
if (process.env.RELEASE) await makeReleaseHome(path.join(here, process.env.RELEASE))

test.each(fs.readdirSync(here).filter((name) => /^\d/.test(name)))(
  'a home of %s opens whole, and works on',
  async (release) => {
    const place = scratchFolder()
    const input = brotliDecompressSync(fs.readFileSync(path.join(here, release, 'home.tar.br')))
    execFileSync('tar', ['-x', '--no-same-owner'], { cwd: place, input })
    const [home, repo] = [path.join(place, 'home'), new Repo(path.join(place, 'checkout'))]
    const puppet = await startPuppet()
    fs.appendFileSync(path.join(home, 'config.toml'), puppet.config('alpha'))
    const tenuto = await startTenuto({ home })
    onTestFinished(() => tenuto.stop().then(() => puppet.close()))

    const answers = JSON.parse(fs.readFileSync(path.join(here, release, 'answers.json'), 'utf8'))
    const now = await Promise.all(Object.keys(answers).map(async (address) => [address, await read(tenuto, address)]))
    expect(Object.fromEntries(now)).toMatchObject(answers)

    const [{ id, project_id }] = (await tenuto.api.listChats()).items
    await tenuto.api.updateProject({ id: project_id, path: repo.path })
    expect((await tenuto.api.searchMemory({ project_id, query: 'aardvarks' })).items[0].text).toContain('aardvark')
    expect((await tenuto.turn(id, puppet.runs('echo more >> staged.txt'), { agent: 'alpha' })).state).toBe('completed')
    await tenuto.api.applyChanges({ id, revision: (await tenuto.api.getChanges({ id })).revision })
    await tenuto.api.undoApply({ id: (await tenuto.api.listApplies({ project_id })).items.at(-1).id })
    expect([repo.read('staged.txt'), repo.read('applied.txt')]).toEqual(['staged\nmore\n', null])
  },
)
