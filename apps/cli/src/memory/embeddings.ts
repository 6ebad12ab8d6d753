import { setTimeout as sleep } from 'node:timers/promises'
import { describeInstallStep, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { LiveArea } from '../terminal/live-area.ts'
import { note, report, success } from '../terminal/output.ts'
import { printableData } from '../terminal/printable.ts'

const POLL_MS = 250

export async function install(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  let state = await api.installEmbeddings()
  let shown = ''
  const live = new LiveArea((spinner) => `${spinner} ${shown}`)
  try {
    while (state.step) {
      const line = describeInstallStep(printableData(state))
      if (line !== shown && !LiveArea.available) note(line)
      shown = line
      live.show()
      await sleep(POLL_MS)
      state = await api.getEmbeddingsInstall()
    }
  } finally {
    live.hide()
  }
  if (state.error || !state.installed) {
    throw new TenutoError(
      'invalid_state',
      state.error ?? 'The daemon stopped before the install ended. Run this again.',
    )
  }
  report(invocation, state, ({ model }) =>
    success(`Search by meaning is on, with ${model}. \`tenuto memory health\` counts what waits for a vector.`),
  )
}
