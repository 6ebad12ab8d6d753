// SOAK_TURNS=10000 runs it at length.
import fs from 'node:fs'
import path from 'node:path'
import { openDatabase } from '@tenuto/db'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { childEntry, silentLogger } from '../support/database.ts'
import { descendantsOf, findProcess } from '../support/processes.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { stage } from '../support/stage.ts'
import { gate, until } from '../support/wait.ts'

const TURNS = Number(process.env.SOAK_TURNS ?? 60)
const LANES = 3
const TURNS_A_CHAT = Math.min(100, TURNS / LANES / 2)
/** The heap is still settling in a short run, so only a long one can show that memory is flat. */
const LONG_RUN = 2000

const { tenuto, puppet } = await stage('[pool]\nmax_warm = 5\n[worktrees]\nmax_live = 3')
const repo = makeRepo()
const steps = [{ id: 'look', prompt: 'Look.' }]
repo.commit({
  '.tenuto/flows/look.yaml': JSON.stringify({
    name: 'look',
    description: 'Looks',
    category: 'analysis',
    steps,
    report: 'look',
  }),
})

const talks = puppet.says('Some words about the login and its retries.')
const completes = async (chat, text, agent?) => expect((await tenuto.turn(chat.id, text, { agent })).error).toBeNull()

const ACTS = {
  talk: (chat) => completes(chat, talks),
  switch: (chat) => completes(chat, talks, 'beta').then(() => completes(chat, talks, 'alpha')),
  async stop(chat) {
    const started = gate()
    const id = await tenuto.send(
      chat.id,
      puppet.play((turn) => Promise.all([started.open(), turn.cancelled])),
    )
    await started.opened
    await tenuto.api.cancelTask({ id })
    expect((await tenuto.ended(id)).state).toBe('cancelled')
  },
  async apply(chat, lane) {
    await completes(chat, puppet.runs(`echo line >> lane${lane}.txt`))
    await tenuto.api.applyChanges({ id: chat.id, revision: (await tenuto.api.getChanges({ id: chat.id })).revision })
  },
  /** One chat more than there is room for. */
  async evict() {
    const other = await tenuto.newChat(repo)
    await completes(other, talks)
    await tenuto.api.deleteChat({ id: other.id })
  },
  async flow({ project_id }) {
    const { run_id: id } = await tenuto.api.startRun({ project_id, flow_name: 'look', input: {} })
    await until('the run', async () => (await tenuto.api.getRun({ id })).status === 'completed')
  },
}
const MIX = [...Array(18).fill('talk'), 'stop', 'stop', 'apply', 'apply', 'switch', 'evict', 'flow']

async function workThrough(lane, turns, seed) {
  const acts = fc.sample(fc.noBias(fc.constantFrom(...MIX)), { seed: seed * LANES + lane, numRuns: turns })
  while (acts.length > 0) {
    const chat = await tenuto.newChat(repo)
    for (const act of acts.splice(0, TURNS_A_CHAT)) await ACTS[act](chat, lane)
    await tenuto.api.deleteChat({ id: chat.id })
  }
}

const filesUnder = (folder) => fs.readdirSync(path.join(tenuto.home, folder), { recursive: true })

async function footprint() {
  await until('the agents to end', () => descendantsOf(tenuto.pid).length === 1)
  const descriptors = fs.readdirSync(`/proc/${tenuto.pid}/fd`).map((fd) => {
    try {
      return fs.readlinkSync(`/proc/${tenuto.pid}/fd/${fd}`)
    } catch {
      return 'closed meanwhile'
    }
  })
  const resident = [findProcess(tenuto.pid), ...descendantsOf(tenuto.pid)].map(({ residentBytes }) =>
    Math.round(residentBytes / 1e6),
  )
  return { descriptors: descriptors.length, resident }
}

test.skipIf(lacks('bubblewrap'))(
  'a long mix of work leaves nothing behind',
  { timeout: 120_000 + TURNS * 500 },
  async () => {
    const parts = TURNS < LONG_RUN ? 2 : 5
    const footprints = []
    for (let part = 0; part < parts; part++) {
      await Promise.all(
        Array.from({ length: LANES }, (_, lane) => workThrough(lane, Math.ceil(TURNS / parts / LANES), part)),
      )
      footprints.push(await footprint())
    }
    if (TURNS >= LONG_RUN) {
      console.log('Descriptors, and MB of the daemon and the database, after each fifth:', JSON.stringify(footprints))
      for (const [at, late] of footprints.at(-1).resident.entries())
        expect(late).toBeLessThan(footprints[1].resident[at] * 1.25)
    }
    // The test's own connections come and go.
    expect(footprints.at(-1).descriptors).toBeLessThanOrEqual(footprints[0].descriptors + 2 * LANES)
    expect(await tenuto.stop()).toBe(0)

    expect(filesUnder('worktrees').filter((name) => name.includes('/'))).toEqual([])
    expect(
      filesUnder('projects').filter((name) => /refs\/tenuto\/chat-|(copies|indexes|scratch|journals)\//.test(name)),
    ).toEqual([])
    const { sql, close } = await openDatabase({ home: tenuto.home, childEntry, logger: silentLogger })
    const unfinished = await sql`
    select id from tasks where state in ('pending', 'running') union all
    select id from flow_runs where status = 'running' union all
    select id from permission_requests where resolved_at is null`.finally(close)
    expect(unfinished).toHaveLength(0)
  },
)
