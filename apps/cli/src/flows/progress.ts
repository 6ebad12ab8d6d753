import { hasCode, messageOf, type Run, type RunStep, type StepStatus, stepTitle } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import type { Connection } from '../connection/connect.ts'
import { openSocket } from '../connection/socket.ts'
import { LiveArea } from '../terminal/live-area.ts'
import { color, note, warn } from '../terminal/output.ts'
import { printable, printableLine } from '../terminal/printable.ts'
import { canAsk } from '../terminal/prompts.ts'
import { table } from '../terminal/table.ts'
import { dotted, elapsed, shortId, usageWords } from '../terminal/words.ts'
import { askApproval } from './approvals.ts'

const MARKS: Record<StepStatus, string> = {
  pending: color.dim('○'),
  running: color.cyan('▸'),
  waiting: color.yellow('?'),
  completed: color.green('✓'),
  failed: color.red('✗'),
  skipped: color.dim('-'),
  cancelled: color.yellow('■'),
}

const MOST_ROWS = 20

/** Shows each step of a run until the run ends: in place on a terminal, and a line for each change in a log. */
export async function watchRun(
  connection: Connection,
  invocation: Invocation,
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
    askIfWaiting(next)
  }
  const askIfWaiting = askAtWaits(connection, invocation, area, left)
  note(printableLine(dotted(`${run.flow_name} ${shortId(run.id)}`, run.band, run.agent, run.reviewed)))
  if (!run.os_enforced) warn('Not OS-enforced: this run is read-only because its agent is given no tool that writes.')
  if (!LiveArea.available) logChanges({ ...run, steps: [] }, run)
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt)
  area.show()
  try {
    await followRun(connection, run, update, left.signal)
  } finally {
    left.abort()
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

/** Gives what to call with each new state of a run. It tells of one waiting step at a time, and asks if a person is there. */
function askAtWaits(
  connection: Connection,
  invocation: Invocation,
  area: LiveArea,
  left: AbortController,
): (run: Run) => void {
  let asked: { key: string; over: AbortController } | undefined
  let asking = Promise.resolve()
  return (run) => {
    const step = run.steps.find(({ status }) => status === 'waiting')
    if (step && keyOf(step) === asked?.key) return
    asked?.over.abort()
    asked = step && { key: keyOf(step), over: new AbortController() }
    if (!step || !asked) return
    const { signal } = asked.over
    const ask = async (): Promise<void> => {
      area.hide()
      const how = `tenuto flow approve ${shortId(run.id)} --step ${step.step_id}, or refuse`
      note(`${printable(step.input ?? '')}\n${color.dim(`It waits for you: ${how}.`)}`)
      if (canAsk(invocation)) await askApproval(connection.api, run, step, signal)
      if (!left.signal.aborted) area.show()
    }
    asking = asking.then(ask).catch((error) => warn(printableLine(messageOf(error))))
  }
}

function keyOf({ step_id, round, item }: RunStep): string {
  return JSON.stringify([step_id, round, item])
}

/** A list's items that have not started, or have ended well, would push the rest off the screen. */
function stepTable({ steps }: Run, running: string): string {
  const isLong = steps.length > MOST_ROWS
  const rows = steps
    .filter(({ status }) => status !== 'skipped' && !(isLong && (status === 'pending' || status === 'completed')))
    .map((step) => [
      ` ${step.status === 'running' ? running : MARKS[step.status]}`,
      printableLine(stepTitle(step)),
      factsOf(step),
    ])
  const done = steps.filter(({ status }) => status === 'completed').length
  return table(isLong ? [...rows, [` ${MARKS.completed}`, `${done} of ${steps.length} done`, '']] : rows, {
    elastic: 2,
  })
}

function logChanges(before: Run, after: Run): void {
  const earlier = new Set(before.steps.map((step) => keyOf(step) + step.status))
  for (const step of after.steps) {
    const { status, error, ended_at } = step
    if (earlier.has(keyOf(step) + status) || status === 'pending' || (status === 'skipped' && !error)) continue
    note(`${MARKS[status]} ${printableLine(stepTitle(step))}: ${dotted(status, ended_at && factsOf(step))}`)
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
