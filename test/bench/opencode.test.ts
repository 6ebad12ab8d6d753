import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, test } from 'vitest'
import { testEnvironment } from '../support/daemon.ts'
import { startModel } from '../support/model.ts'
import { opencodeConfig, opencodeEntry } from '../support/opencode.ts'
import { makeRepo } from '../support/repo.ts'
import { stage } from '../support/stage.ts'
import { gate } from '../support/wait.ts'
import { medians, show } from './measure.ts'
import { openTurnClock } from './turn-clock.ts'

const model = await startModel()
model.fallback = () => ({ text: 'First and last.' })
afterAll(() => model.close())
const { tenuto } = await stage(opencodeConfig(model.url))
const repo = makeRepo()
const usual = opencodeEntry(model.url)
/** As Tenuto runs it, since it keeps checkpoints of its own. */
const withoutSnapshots = opencodeEntry(model.url, { snapshot: false })

function opencode(entry, ...args) {
  const options = { cwd: repo.path, env: { ...testEnvironment(), ...entry.env }, stdio: ['ignore', 'pipe', 'ignore'] }
  return spawn(entry.command, args, options)
}

/** A warm `opencode serve`, called over its own HTTP API. */
async function driveDirectly(entry) {
  const server = opencode(entry, 'serve', '--hostname=127.0.0.1', '--port=0')
  let url = ''
  for await (const line of createInterface({ input: server.stdout })) {
    url = /http:\S+/.exec(line)?.[0]
    if (url) break
  }
  const post = async (path, body) => {
    const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }
    return (await fetch(url + path, request)).json()
  }
  const session = await post('/session', { title: 'Direct' })
  let first = gate()
  const events = createInterface({ input: Readable.fromWeb((await fetch(`${url}/global/event`)).body) })
  events.on('error', () => events.close())
  events.on('line', (line) => line.includes('message.part.delta') && first.open(performance.now()))
  async function firstChunk() {
    first = gate()
    const sentAt = performance.now()
    await post(`/session/${session.id}/message`, { parts: [{ type: 'text', text: 'Hello' }] })
    await sleep(60)
    return (await first.opened) - sentAt
  }
  return { firstChunk, close: () => server.kill() && once(server, 'exit') }
}

async function firstOutputOfRun() {
  const startedAt = performance.now()
  const run = opencode(usual, 'run', '--title', 'Cold', 'Hello')
  const exited = once(run, 'exit')
  await once(run.stdout, 'data')
  const elapsed = performance.now() - startedAt
  await exited
  return elapsed
}

test('a warm turn of a real opencode', async () => {
  const clock = await openTurnClock(tenuto, (await tenuto.newChat(repo)).id)
  const directs = [await driveDirectly(usual), await driveDirectly(withoutSnapshots)]
  const all = [() => clock.firstChunk('Hello', 'opencode'), ...directs.map(({ firstChunk }) => firstChunk)]
  await medians(5, ...all)
  const closeDirects = () => Promise.all(directs.map(({ close }) => close()))
  const [ours, floor, bareFloor] = await medians(61, ...all)
  // With its snapshots off, opencode sends no event of a reply that came all at once until it has ended the turn.
  model.fallback = () => ({ text: 'First and last.', wordMs: 15 })
  const [paced, pacedFloor, barePacedFloor] = await medians(21, ...all).finally(closeDirects)
  const [cold] = await medians(3, firstOutputOfRun)
  show('Warm prompt to first chunk, opencode', ours, ['driven directly', floor])
  show('The same', ours, ['driven directly, with its snapshots off', bareFloor])
  show('The same', ours, ['opencode run', cold])
  show('With 15 ms between the words of its model', paced, ['driven directly', pacedFloor])
  show('The same', paced, ['driven directly, with its snapshots off', barePacedFloor])
  clock.close()
})
