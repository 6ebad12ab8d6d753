import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { test } from 'vitest'
import { binPath } from '../support/daemon.ts'
import { databaseOf, findProcess } from '../support/processes.ts'
import { stage } from '../support/stage.ts'
import { medians, show, timed } from './measure.ts'

const IDLE_MS = 60_000
const TICKS_PER_SECOND = 100

const { tenuto } = await stage()
const node = (...args) => timed(() => execFileSync(process.execPath, args, { env: tenuto.env }))

function processorSeconds(pid) {
  const [user, system] = fs.readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/.*\) /, '').split(' ').slice(11, 13)
  return (Number(user) + Number(system)) / TICKS_PER_SECOND
}

const proportionalKilobytes = (pid) =>
  Number(/^Pss:\s+(\d+)/m.exec(fs.readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))[1])

test('starting', async () => {
  await tenuto.turn((await tenuto.newChat()).id, 'hello')
  const restart = () => tenuto.stop().then(() => timed(() => tenuto.start()))
  const [start] = await medians(7, restart)
  const [help, floor] = await medians(
    21,
    () => node(binPath, '--help'),
    () => node('-e', '0'),
  )
  show('A later start, to ready', start, ['node -e 0', floor])
  show('tenuto --help', help, ['node -e 0', floor])
})

test.runIf(process.platform === 'linux')('idling after a few turns', async () => {
  const chat = await tenuto.newChat()
  for (let turn = 0; turn < 10; turn++) await tenuto.turn(chat.id, 'hello')
  const pids = [tenuto.pid, databaseOf(tenuto.pid).pid]
  const sum = (measure) => pids.reduce((total, pid) => total + measure(pid), 0)
  await sleep(15_000)
  const before = sum(processorSeconds)
  await sleep(IDLE_MS)
  show('Idle: daemon and database, of one core', ((sum(processorSeconds) - before) * 100_000) / IDLE_MS, undefined, '%')
  show('Idle: daemon and database, proportional', sum(proportionalKilobytes) / 1024, undefined, 'MB')
  show('Idle: daemon and database, resident', sum((pid) => findProcess(pid).residentBytes) / 1e6, undefined, 'MB')
})
