import fs from 'node:fs'
import { afterAll, expect, test } from 'vitest'
import { startTenuto, type Tenuto } from '../support/daemon.ts'
import { startPuppet } from '../support/puppet.ts'
import { writeFiles } from '../support/scratch.ts'
import { until } from '../support/wait.ts'
import { show, timed } from './measure.ts'

const HOUR = 3_600_000
const FLOW = {
  name: 'f',
  description: 'd',
  category: 'review',
  steps: [{ id: 'd', code: 'collect-diff' }],
  report: 'd',
}

const puppet = await startPuppet()
afterAll(() => puppet.close())

async function turn(tenuto: Tenuto, id: string, cue: string) {
  await tenuto.send(id, cue)
  await until('the turn', async () => (await tenuto.api.getChat({ id })).status !== 'working', HOUR)
}

const calls = (count: number, output: string) =>
  puppet.play((turn) => {
    for (let call = 0; call < count; call++) turn.tool('read', `cat ${call}`).finish(output)
  })

async function reviewed(tenuto: Tenuto, { id, project_id }, script: string) {
  await turn(tenuto, id, puppet.runs(script))
  await tenuto.api.startRun({ project_id, chat_id: id, flow_name: 'f', input: { question: '' } })
  await until('the run', async () => (await tenuto.api.listRuns()).items[0].status === 'completed', HOUR)
  await tenuto.api.getPatch({ id })
}

/** Each takes how many times the usual size it is to do. */
const JOBS = {
  '200 MB in one file, reviewed and downloaded': (tenuto, chat, times) =>
    reviewed(tenuto, chat, `yes 'a row of a large export, 12.3456' | head -c ${times * 20e6} > data.csv`),
  '5,000 new files, reviewed and downloaded': (tenuto, chat, times) =>
    reviewed(tenuto, chat, `for n in $(seq ${times * 500}); do seq $n $((n + 500)) > f$n; done`),
  '2,000 tool calls of 60,000 characters': (tenuto, { id }, times) =>
    turn(tenuto, id, calls(times * 200, '€'.padEnd(60_000, 'x'))),
  '19,000 short tool calls': (tenuto, { id }, times) => turn(tenuto, id, calls(times * 1900, 'ok')),
}

async function measure(job, times: number) {
  const config = `default_agent = "alpha"\n${puppet.config('alpha')}`
  const tenuto = await startTenuto({ config, env: { NODE_OPTIONS: '--max-old-space-size=256' } })
  writeFiles(tenuto.home, { 'flows/f.yaml': JSON.stringify(FLOW) })
  const chat = await tenuto.newChat()
  await tenuto.turn(chat.id, 'hello')
  const ms = await timed(() => job(tenuto, chat, times))
  const peak = Number(/VmHWM:\s+(\d+)/.exec(fs.readFileSync(`/proc/${tenuto.pid}/status`, 'utf8'))[1]) / 1024
  expect(await tenuto.stop()).toBe(0)
  return { ms, peak }
}

test.skipIf(process.platform !== 'linux').each(Object.entries(JOBS))('%s', async (what, job) => {
  const [large, usual] = [await measure(job, 10), await measure(job, 1)]
  show(what, large.ms, ['a tenth of it', usual.ms])
  show("  the daemon's peak", large.peak, ['a tenth of it', usual.peak], 'MB')
})
