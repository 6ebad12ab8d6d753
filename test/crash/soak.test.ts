// SOAK_TURNS=10000 runs it at length.
import fs from 'node:fs'
import path from 'node:path'
import { openDatabase } from '@tenuto/db'
import { expect, test } from 'vitest'
import { childEntry, silentLogger } from '../support/database.ts'
import { descendantsOf, findProcess } from '../support/processes.ts'
import { lacks } from '../support/programs.ts'
import { until } from '../support/wait.ts'
import { ACTS, repo, tenuto } from './soak-acts.ts'

/** An act is at least one turn, but for the few that need no agent. */
const TURNS = Number(process.env.SOAK_TURNS ?? 2 * Object.keys(ACTS).length)
const LANES = 3
const TURNS_A_CHAT = 100
/** The heap is still settling in a short run, so only a long one can show that memory is flat. */
const LONG_RUN = 2000
/** The live heap moves by 2 MB as V8 compiles functions and drops them again. */
const HEAP_SLACK_BYTES = 4e6
const USUAL = [...Array(30).fill('talk'), 'stop', 'apply']
/** In a long run, the usual acts come between the others. */
const MIX = Object.keys(ACTS).flatMap((act, at) => [act, ...(TURNS >= LONG_RUN && at % 3 === 0 ? USUAL : [])])

/** The lanes share `acts`, and each takes the next when it is free. */
async function workThrough(lane, acts) {
  while (acts.length > 0) {
    const chat = await tenuto.newChat(repo)
    for (let done = 0; done < TURNS_A_CHAT && acts.length > 0; done++) await ACTS[acts.shift()](chat, lane)
    await tenuto.api.deleteChat({ id: chat.id })
  }
}

const filesUnder = (folder) => fs.readdirSync(path.join(tenuto.home, folder), { recursive: true })

function megabytesOf(folder) {
  const sizeOf = (name) => fs.lstatSync(path.join(tenuto.home, folder, name), { throwIfNoEntry: false })?.size ?? 0
  return Math.round(filesUnder(folder).reduce((sum, name) => sum + sizeOf(name), 0) / 1e6)
}

/** The bytes of the daemon's objects and buffers that survive a collection. */
async function liveHeap() {
  const report = tenuto.env.HEAP_REPORT
  fs.writeFileSync(report, '')
  process.kill(tenuto.pid, 'SIGUSR2')
  return until('the collection', () => Number(fs.readFileSync(report, 'utf8')))
}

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
  return {
    descriptors: descriptors.length,
    resident,
    tables: megabytesOf('database/data/base'),
    stores: megabytesOf('projects'),
  }
}

test.skipIf(lacks('bubblewrap'))(
  'a long mix of work leaves nothing behind',
  { timeout: 240_000 + TURNS * 500 },
  async () => {
    const parts = TURNS < LONG_RUN ? 2 : 5
    const footprints = []
    const heaps = []
    for (let part = 0; part < parts; part++) {
      const acts = Array.from({ length: TURNS / parts }, (_, at) => MIX[at % MIX.length])
      await Promise.all(Array.from({ length: LANES }, (_, lane) => workThrough(lane, acts)))
      footprints.push(await footprint())
      // Only twice, so that the resident memory is what V8 comes to by itself.
      if (part === 1 || part === parts - 1) heaps.push(await liveHeap())
    }
    if (TURNS >= LONG_RUN) {
      console.log('Descriptors, and MB in memory and on disk, after each fifth:', JSON.stringify(footprints))
      console.log('Bytes of live heap, after two fifths and at the end:', heaps)
      expect(heaps[1] - heaps[0]).toBeLessThan(HEAP_SLACK_BYTES)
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
