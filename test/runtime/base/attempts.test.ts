import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { Attempts, MOST_DEATHS, REST_MS } from '../../../packages/runtime/src/base/attempts.ts'
import { Tenuto } from '../../support/daemon.ts'
import { silentLogger } from '../../support/database.ts'
import { startPostgres } from '../../support/postgres-server.ts'
import { findProcess } from '../../support/processes.ts'
import { lacks } from '../../support/programs.ts'
import { startPuppet } from '../../support/puppet.ts'
import { makeRepo } from '../../support/repo.ts'
import { scratchFolder, writeFiles } from '../../support/scratch.ts'
import { until } from '../../support/wait.ts'

/** Work that never ends stands for a death, and a new `Attempts` for the next start. Gives what began at that start. */
async function startWith(home: string, works: Record<string, { ends?: boolean; giveUp?: 'ends' | 'dies' }>) {
  const [attempts, began] = [new Attempts(home, silentLogger), []]
  const step = (what: string, ends: boolean) => () => {
    began.push(what)
    return ends ? Promise.resolve() : new Promise<void>(() => {})
  }
  for (const [name, { ends = false, giveUp }] of Object.entries(works)) {
    const given = giveUp && step(`give up ${name}`, giveUp === 'ends')
    void attempts.make({ name, run: step(name, ends), giveUp: given, skip: step(`skip ${name}`, true) })
  }
  await new Promise(setImmediate)
  return began.join()
}

async function starts(count: number, ...given: Parameters<typeof startWith>) {
  const began = []
  while (began.length < count) began.push(await startWith(...given))
  return began
}

test('work that keeps dying is given up, and left alone if that dies too', async () => {
  expect(await starts(6, scratchFolder('home'), { a: { giveUp: 'dies' } })).toEqual([
    ...['a', 'a', 'a'],
    ...['give up a', 'skip a', 'skip a'],
  ])
})

test('only deaths in a row count, and work that only ran beside the cause is not blamed', async () => {
  const home = scratchFolder('home')
  expect(await starts(3, home, { cause: {}, beside: {} })).toEqual(['cause,beside', 'cause,beside', 'cause'])
  expect(await startWith(home, { cause: {}, beside: { ends: true } })).toBe('skip cause,beside')
  expect(await starts(4, home, { beside: {} })).toEqual(['beside', 'beside', 'beside', 'skip beside'])
})

test('work that was left alone gets one more attempt a day later', async () => {
  const home = scratchFolder('home')
  await starts(MOST_DEATHS, home, { a: {} })
  const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 2 * REST_MS)
  expect(await startWith(home, { a: {} })).toBe('a')
  later.mockRestore()
  expect(await startWith(home, { a: {} })).toBe('skip a')
})

test("a flow's step and a turn's end that kill the daemon each fail with the reason, and can be tried again", async () => {
  const [puppet, bin] = [await startPuppet(), scratchFolder('bin')]
  const [fatal, git] = [path.join(bin, 'fatal'), execFileSync('sh', ['-c', 'command -v git']).toString().trim()]
  const script = `for word in "$@"; do grep -qsxF -e "$word" '${fatal}' && { kill -9 $PPID; exit 1; }; done`
  fs.writeFileSync(path.join(bin, 'git'), `#!/bin/sh\n${script}\nexec '${git}' "$@"\n`, { mode: 0o755 })
  // Where there is a server, it spares each of the eight starts a database's recovery.
  const server = lacks('postgres') ? undefined : await startPostgres()
  onTestFinished(() => server?.stop())
  const place = server && { home: scratchFolder('home'), env: { TENUTO_DATABASE_URL: server.newDatabase() } }
  const tenuto = new Tenuto({ config: `default_agent = "alpha"\n${puppet.config('alpha')}`, ...place })
  tenuto.env.PATH = `${bin}${path.delimiter}${tenuto.env.PATH}`
  onTestFinished(() => tenuto.stop().then(() => puppet.close()))
  const flow = { name: 'f', description: 'd', category: 'review', steps: [{ id: 'diff', code: 'collect-diff' }] }
  writeFiles(tenuto.home, { 'flows/f.yaml': JSON.stringify({ ...flow, report: 'diff' }) })
  const chat = await (await tenuto.start()).newChat(makeRepo())
  await tenuto.turn(chat.id, puppet.runs('echo one > b.txt'))
  const died = () => until('a death', () => !findProcess(tenuto.pid))
  const dieAtStarts = async (count: number) => {
    await died()
    for (let start = 0; start < count; start++) await tenuto.start().then(died, died)
    await tenuto.start()
  }
  const gaveUp = { code: 'interrupted', message: expect.stringContaining('3 times in a row') }
  const lastRun = () =>
    until('the end of the run', async () => (await tenuto.api.listRuns()).items.find((run) => run.status !== 'running'))

  fs.writeFileSync(fatal, '--patch\n')
  const run = { project_id: chat.project_id, chat_id: chat.id, flow_name: 'f', input: { question: '' } }
  await Promise.allSettled([tenuto.api.startRun(run)])
  await dieAtStarts(MOST_DEATHS - 1)
  const { id, error } = await lastRun()
  expect(error).toEqual(gaveUp)
  fs.rmSync(fatal)
  await tenuto.api.retryRun({ id })
  expect((await lastRun()).status).toBe('completed')

  const cue = puppet.play(async (turn) => {
    turn.say('so far')
    await turn.sh('echo two > c.txt')
    fs.writeFileSync(fatal, 'add\n')
  })
  const task = await tenuto.send(chat.id, cue)
  await dieAtStarts(MOST_DEATHS)
  expect(await tenuto.ended(task)).toMatchObject({ state: 'failed', error: gaveUp, output: 'so far' })
  fs.rmSync(fatal)
  expect((await tenuto.api.getChanges({ id: chat.id })).files.map((file) => file.path)).toEqual(['b.txt', 'c.txt'])
}, 240_000)
