// CRASH_ROUNDS=200 runs it at length, and CRASH_SEED picks other moments.
import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { databaseOf, descendantsOf, findProcess } from '../support/processes.ts'
import { expectPromisesKept } from '../support/promises.ts'
import { makeRepo } from '../support/repo.ts'
import { stage } from '../support/stage.ts'
import { until } from '../support/wait.ts'

const ROUNDS = Number(process.env.CRASH_ROUNDS ?? 6)
const SEED = Number(process.env.CRASH_SEED ?? 1)

const { tenuto, puppet } = await stage()

const work = puppet.play(async (turn) => {
  for (let word = 0; word < 20; word++) {
    turn.say(`${word} `)
    await sleep(3)
  }
  await turn.sh('echo line >> work.txt')
  turn.say('done')
})

const VICTIMS = {
  async daemon() {
    const children = descendantsOf(tenuto.pid)
    await tenuto.kill()
    await tenuto.start()
    await until("the old daemon's children to end", () => children.every(({ pid }) => !findProcess(pid)))
  },
  async database() {
    process.kill((await until('the database', () => databaseOf(tenuto.pid))).pid, 'SIGKILL')
  },
  async agents() {
    for (const agent of puppet.processes) agent.exit(137)
  },
}

/** A message that got no 202 may or may not have been stored; one that got it must be. */
async function talk({ chatId, acknowledged }, round) {
  for (const agent of ['alpha', 'beta', 'alpha']) {
    const text = `round ${round} ${work}`
    const [sent] = await Promise.allSettled([tenuto.send(chatId, text, { agent })])
    if (sent.status === 'fulfilled') acknowledged.set(sent.value, text)
    else expect(['daemon_unreachable', 'database_unavailable']).toContain(sent.reason.code)
    await sleep(120)
  }
}

test('whatever is killed, and whenever, the promises hold', { timeout: 60_000 + ROUNDS * 20_000 }, async () => {
  const repo = makeRepo()
  const witnesses = []
  for (let count = 0; count < 3; count++) {
    const { id } = await tenuto.newChat(repo)
    witnesses.push({ chatId: id, acknowledged: new Map(), frames: tenuto.watch(id).frames })
  }
  const moments = fc.sample(fc.noBias(fc.integer({ min: 0, max: 900 })), { seed: SEED, numRuns: ROUNDS })
  for (const [round, moment] of moments.entries()) {
    const kill = Object.values(VICTIMS)[round % 3]
    await Promise.all([sleep(moment).then(kill), ...witnesses.map((witness) => talk(witness, round))])
    for (const witness of witnesses) await expectPromisesKept(tenuto, witness)
  }
  for (const { chatId, frames } of witnesses) {
    expect((await tenuto.turn(chatId, work)).state).toBe('completed')
    const finished = frames.filter(({ type, state }) => type === 'message_complete' && state === 'completed')
    const [file] = (await tenuto.api.getChanges({ id: chatId })).files
    expect(file.additions).toBeGreaterThanOrEqual(finished.length)
  }
  const states = new Set(witnesses.flatMap(({ frames }) => frames.map(({ state }) => state)))
  expect([...states]).toEqual(expect.arrayContaining(['completed', 'interrupted', 'failed']))
})
