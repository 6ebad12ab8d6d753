import { once } from 'node:events'
import fs from 'node:fs'
import { test } from 'vitest'
import { descendantsOf } from '../support/processes.ts'
import { stage } from '../support/stage.ts'
import { attachTerminal } from '../support/terminal.ts'
import { medians, show, timed } from './measure.ts'

const { tenuto } = await stage('', { SHELL: '/bin/bash' })
const peakOf = (pid) => Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024

test('a terminal', async () => {
  const { id } = await tenuto.api.openTerminal({ id: (await tenuto.newChat()).id })
  const terminal = attachTerminal(tenuto, id)
  await terminal.type('echo at-$((1+1))\r')
  await terminal.shows('at-2')
  const { socket } = terminal.seen
  const answered = (frame) => () =>
    timed(() => Promise.all([once(socket, 'message'), socket.send(JSON.stringify(frame))]))
  const [echo, ping] = await medians(
    201,
    answered({ type: 'terminal_input', terminal_id: id, data: 'x' }),
    answered({ type: 'ping' }),
  )
  show("A key's echo", echo, ['a ping', ping])

  const before = peakOf(tenuto.pid)
  await terminal.type(`\x15yes ${'x'.repeat(90)} | head -c 200000000; echo end-$((1+1))\r`)
  show('A flood of 200 MB', await timed(() => terminal.shows('end-2')))
  show(
    "The peak of the terminal's process",
    peakOf(descendantsOf(tenuto.pid).findLast(({ command }) => command.endsWith('terminal.js')).pid),
    undefined,
    'MB',
  )
  show("The daemon's peak", peakOf(tenuto.pid), ['before', before], 'MB')
})
