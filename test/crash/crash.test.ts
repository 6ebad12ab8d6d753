// CRASH_ROUNDS=200 runs it at length, and CRASH_SEED picks other moments.
import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { startModel } from '../support/model.ts'
import { databaseOf, descendantsOf, findProcess } from '../support/processes.ts'
import { lacks } from '../support/programs.ts'
import { expectPromisesKept } from '../support/promises.ts'
import { makeRepo } from '../support/repo.ts'
import { stage } from '../support/stage.ts'
import { gate, until } from '../support/wait.ts'

const ROUNDS = Number(process.env.CRASH_ROUNDS ?? 3)
const SEED = Number(process.env.CRASH_SEED ?? 1)

const model = await startModel()
model.fallback = () => ({
  text: '{"facts": [{"type": "project", "name": "Work", "content": "Work goes in work.txt."}]}',
})
afterAll(() => model.close())

const { tenuto, puppet } = await stage(`
[providers.scripted]
api = "openai-chat"
base_url = "${model.url}"
models = ["m1"]
[memory]
model = "scripted/m1"
extract_after = "100ms"
[[hooks]]
name = "before"
event = "prompt.post_assemble"
mode = "sync"
command = "true"
[[hooks]]
name = "after"
event = "turn.end"
command = "true"`)
const steps = [
  { id: 'one', prompt: 'Look.' },
  { id: 'two', needs: ['one'], prompt: 'Look again.' },
]
const flow = { name: 'look', description: 'Two looks', category: 'analysis', steps, report: 'two' }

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
    await Promise.all(puppet.processes.map((agent) => Promise.all([agent.exit(137), agent.exited])))
  },
}

const toReview = []

/** A message that got no 202 may or may not have been stored; one that got it must be. */
async function talk({ chatId, acknowledged }, round) {
  for (const [agent, policy] of [
    ['alpha', 'none'],
    ['beta', 'none'],
    ['alpha', 'always'],
  ]) {
    const text = `round ${round} ${work}`
    const [sent] = await Promise.allSettled([tenuto.send(chatId, text, { agent, review: { policy, agent: 'beta' } })])
    if (sent.status === 'fulfilled') acknowledged.set(sent.value, text)
    if (sent.status === 'fulfilled' && policy === 'always') toReview.push(sent.value)
    if (sent.status === 'rejected') expect(['daemon_unreachable', 'database_unavailable']).toContain(sent.reason.code)
    await sleep(120)
  }
}

/** Whatever the moment, this turn is in mid-stream when `kill` comes. */
async function killUnderTurn({ chatId, acknowledged }, kill) {
  const [started, killed] = [gate(), gate()]
  const cue = puppet.play(async (turn) => {
    started.open()
    while (!(await Promise.race([killed.opened, sleep(20)]))) turn.say('. ')
  })
  acknowledged.set(await tenuto.send(chatId, cue), cue)
  await started.opened
  await kill()
  killed.open(true)
}

async function expectReviewsAndRunEnded(runId) {
  await until('the run to end', async () => (await tenuto.api.getRun({ id: runId })).status !== 'running')
  for (const id of toReview.splice(0)) {
    const reviews = () => tenuto.api.listTaskReviews({ id })
    await until(`the review of ${id}`, async () => (await reviews()).items[0]?.outcome)
    expect((await reviews()).items).toHaveLength(1)
  }
}

test.skipIf(lacks('bubblewrap'))(
  'whatever is killed, and whenever, the promises hold',
  { timeout: 60_000 + ROUNDS * 20_000 },
  async () => {
    const repo = makeRepo({ '.tenuto/flows/look.yaml': JSON.stringify(flow) })
    const { id: project_id } = await tenuto.api.createProject({ path: repo.path })
    const witnesses = []
    for (let count = 0; count < 3; count++) {
      const { id } = await tenuto.newChat(repo)
      witnesses.push({ chatId: id, acknowledged: new Map(), frames: tenuto.watch(id).frames })
    }
    const moments = fc.sample(fc.noBias(fc.integer({ min: 0, max: 1000 })), { seed: SEED, numRuns: ROUNDS })
    for (const [round, moment] of moments.entries()) {
      const kill = Object.values(VICTIMS)[round % 3]
      const { run_id } = await tenuto.api.startRun({ project_id, flow_name: 'look', input: {} })
      const [steady, ...others] = witnesses
      await killUnderTurn(steady, () =>
        Promise.all([sleep(moment).then(kill), ...others.map((witness) => talk(witness, round))]),
      )
      for (const witness of witnesses) await expectPromisesKept(tenuto, witness)
      await expectReviewsAndRunEnded(run_id)
    }
    for (const { chatId, frames } of witnesses) {
      expect((await tenuto.turn(chatId, work)).state).toBe('completed')
      const finished = frames.filter(({ type, text }) => type === 'delta' && text.endsWith('done'))
      const [file] = (await tenuto.api.getChanges({ id: chatId })).files
      expect(file.additions).toBeGreaterThanOrEqual(finished.length)
    }
    await until('memory to be extracted', async () => (await tenuto.api.listMemory({ project_id })).items.length > 0)
    const states = new Set(witnesses.flatMap(({ frames }) => frames.map(({ state }) => state)))
    expect([...states]).toEqual(expect.arrayContaining(['completed', 'interrupted', 'failed']))
  },
)
