import { hasCode, messageOf, type Run, type RunStep, type StepStatus } from '@tenuto/contracts'
import type { Connection } from '../connection/connect.ts'
import { openSocket } from '../connection/socket.ts'
import { LiveArea } from '../terminal/live-area.ts'
import { color, note, warn } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { table } from '../terminal/table.ts'
import { dotted, elapsed, shortId, usageWords } from '../terminal/words.ts'

const MARKS: Record<StepStatus, string> = {
  pending: color.dim('○'),
  running: color.cyan('▸'),
  completed: color.green('✓'),
  failed: color.red('✗'),
  skipped: color.dim('-'),
  cancelled: color.yellow('■'),
}

/** Shows each step of a run until the run ends: in place on a terminal, and a line for each change in a log. */
export async function watchRun(
  connection: Connection,
  first: Run,
  { cancelOnInterrupt }: { cancelOnInterrupt: boolean },
): Promise<Run> {
  let run = first
  const hint = color.dim(cancelOnInterrupt ? 'Ctrl-C cancels the run.' : 'Ctrl-C leaves it running.')
  const area = new LiveArea((spinner) => `${stepTable(run, color.cyan(spinner))}\n${hint}`)
  const left = new AbortController()
  const interrupt = (): void => {
    if (!cancelOnInterrupt) {
      left.abort()
      return
    }
    connection.api.cancelRun({ id: run.id }).catch((error) => {
      warn(`Could not cancel the run: ${printableLine(messageOf(error))}`)
      left.abort()
    })
  }
  const update = (next: Run): void => {
    if (!LiveArea.available) logChanges(run, next)
    run = next
  }
  note(printableLine(dotted(`${run.flow_name} ${shortId(run.id)}`, run.band, run.agent, run.reviewed)))
  if (!run.os_enforced) warn('Not OS-enforced: this run is read-only because its agent is given no tool that writes.')
  if (!LiveArea.available) logChanges({ ...run, steps: [] }, run)
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt)
  area.show()
  try {
    await followRun(connection, run, update, left.signal)
  } finally {
    area.hide()
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt)
  }
  if (LiveArea.available) note(`${stepTable(run, MARKS.running)}\n`)
  return run
}

/** A project's frames are not replayed, so each one, and each reconnection, is only a cue to read the run again. */
export function followRun(
  connection: Connection,
  { id, project_id }: Run,
  onRun: (run: Run) => void,
  left: AbortSignal,
): Promise<void> {
  let close = (): void => {}
  return new Promise<void>((resolve, reject) => {
    const live = openSocket(connection, reject)
    let reading = Promise.resolve()
    const read = async (): Promise<void> => {
      const run = await connection.api.getRun({ id })
      onRun(run)
      if (run.status !== 'running') resolve()
    }
    const refresh = (): void => {
      reading = reading.then(read).catch((error) => {
        if (!hasCode(error, 'daemon_unreachable', 'shutting_down')) reject(error)
      })
    }
    close = () => live.close()
    left.addEventListener('abort', () => resolve())
    live.watchProject(project_id, {
      onSubscribed: refresh,
      onFrame: (frame) => 'run_id' in frame && frame.run_id === id && refresh(),
    })
  }).finally(() => close())
}

function stepTable({ steps }: Run, running: string): string {
  const rows = steps
    .filter(({ status }) => status !== 'skipped')
    .map((step) => [
      ` ${step.status === 'running' ? running : MARKS[step.status]}`,
      printableLine(step.label),
      factsOf(step),
    ])
  return table(rows, { elastic: 2 })
}

function logChanges(before: Run, after: Run): void {
  for (const [at, step] of after.steps.entries()) {
    if (step.status === before.steps[at]?.status || step.status === 'pending' || step.status === 'skipped') continue
    note(`${MARKS[step.status]} ${printableLine(step.label)}: ${dotted(step.status, step.ended_at && factsOf(step))}`)
  }
}

function factsOf({ agent, started_at, ended_at, usage, error }: RunStep): string {
  const facts = dotted(
    started_at && agent,
    started_at && elapsed(started_at, ended_at),
    ...usageWords(usage),
    error?.message,
  )
  return color.dim(printableLine(facts))
}
