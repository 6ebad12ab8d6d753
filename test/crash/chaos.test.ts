// CHAOS_ROUNDS=500 runs each test at length, and CHAOS_SEED picks other work, moments and second faults.
import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { hook } from '../support/agent-tools.ts'
import { Cluster } from '../support/cluster.ts'
import { startTenuto } from '../support/daemon.ts'
import { startModel } from '../support/model.ts'
import { lacks } from '../support/programs.ts'
import { startPuppet } from '../support/puppet.ts'
import { until } from '../support/wait.ts'
import { clusterFaults, type Fault, laptopFaults } from './faults.ts'
import { Workload } from './workload.ts'

const ROUNDS = Number(process.env.CHAOS_ROUNDS ?? 3)
const SEED = Number(process.env.CHAOS_SEED ?? 1)
const ROUNDS_A_CHAT = 25
/** Past a worker's lease, and past the time in which a frozen database is noticed. */
const LONG_MS = 25_000
// The two share nothing but the model, and one spends most of its time waiting for leases.
const options = { concurrent: true, timeout: 120_000 + ROUNDS * 90_000 }

const model = await startModel()
model.fallback = () => ({
  text: '{"facts": [{"type": "project", "name": "Work", "content": "Work goes in work.txt."}]}',
})
afterAll(() => model.close())

const turns = '[turns]\ndrain_timeout = "1s"\n'
const config = `default_agent = "alpha"\n${turns}
[providers.scripted]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]
[memory]\nmodel = "scripted/m1"\nextract_after = "100ms"
${hook('before', 'prompt.post_assemble', 'true', 'mode = "sync"')}${hook('after', 'turn.end', 'true')}`

/** Each fault has its turn, and then they are drawn. Some rounds have a second, which comes as the system recovers from the first. */
function plan(faults: string[], acts: string[]) {
  const sometimes = (value, rare, oneIn) =>
    fc.oneof({ arbitrary: value, weight: oneIn - 1 }, { arbitrary: rare, weight: 1 })
  // A start costs more than all else in a round, so the faults that need none come three times as often.
  const weightOf = (name) => (/^(kill|restart) the (daemon|database|workers)/.test(name) ? 1 : 3)
  const fault = fc.oneof(...faults.map((name) => ({ arbitrary: fc.constant(name), weight: weightOf(name) })))
  const round = fc.record({
    first: fault,
    acts: fc.subarray(acts, { minLength: 1, maxLength: 2 }),
    applies: sometimes(fc.constant(false), fc.constant(true), 4),
    moment: fc.integer({ min: 0, max: 1000 }),
    ms: sometimes(fc.integer({ min: 100, max: 2000 }), fc.constant(LONG_MS), 15),
    second: sometimes(fc.constant(null), fault, 4),
  })
  const rounds = fc.sample(fc.noBias(round), { seed: SEED, numRuns: ROUNDS })
  // The first three, which are all that CI runs, have every kind of work.
  return rounds.map((drawn, at) => ({ ...drawn, ...(at < 3 && { acts }), first: faults[at] ?? drawn.first }))
}

/** Gives the states that tasks ended in. */
async function runRounds(workload: Workload, faults: Record<string, Fault>): Promise<string[]> {
  const states = new Set<string>()
  for (const [at, round] of plan(Object.keys(faults), Object.keys(workload.acts)).entries()) {
    const { acts, applies, moment, ms, first, second } = round
    try {
      if (at % ROUNDS_A_CHAT === 0) await workload.openChats()
      const apply = applies ? await workload.stageTwoFiles(at) : async () => {}
      const harm = async () => {
        await sleep(moment)
        await faults[first](ms)
        await faults[second]?.(moment)
      }
      const work = () => [sleep(0.9 * moment).then(apply), ...acts.map((act) => workload.acts[act](at))]
      await workload.underTurn(() => Promise.all([harm(), ...work()]))
      await workload.expectSixPromises()
      for (const { frames } of Object.values(workload.chats)) for (const { state } of frames) states.add(state)
      if (at === ROUNDS - 1 || (at + 1) % ROUNDS_A_CHAT === 0) await workload.closeChats()
    } catch (cause) {
      throw new Error(`Round ${at} of seed ${SEED} failed: ${JSON.stringify(round)}`, { cause })
    }
  }
  return [...states]
}

test.skipIf(lacks('bubblewrap'))('on one machine, the promises hold through every fault', options, async (context) => {
  const puppet = await startPuppet()
  const tenuto = await startTenuto({ config: config + puppet.config('alpha') + puppet.config('beta') })
  context.onTestFinished(() => tenuto.stop().then(() => puppet.close()))
  const workload = new Workload(tenuto, puppet)
  expect(await runRounds(workload, laptopFaults(tenuto))).toEqual(
    expect.arrayContaining(['completed', 'interrupted', 'failed']),
  )
  await tenuto.turn((await tenuto.newChat(workload.repo)).id, 'Work goes in work.txt.')
  const remembered = () => tenuto.api.listMemory({ project_id: workload.projectId })
  await until('memory to be extracted', async () => (await remembered()).items.length > 0)
})

test.skipIf(lacks('bubblewrap', 'postgres'))(
  'on workers, the promises hold through every fault',
  options,
  async (context) => {
    const cluster = new Cluster()
    cluster.puppet = await startPuppet()
    await cluster.start(`${config}${cluster.puppet.config('alpha')}[hosts]\nrun_locally = false`)
    context.onTestFinished(() => cluster.stop())
    const own = { agents: ['alpha', 'beta'], config: turns }
    const workers = await Promise.all(['one', 'two'].map((name) => cluster.addWorker(name, own)))
    const states = await runRounds(new Workload(cluster.front, cluster.puppet), clusterFaults(cluster, workers, own))
    expect(states).toEqual(expect.arrayContaining(['completed', 'interrupted']))
  },
)
