import type { PlanEntry, Run, RunStep } from '@tenuto/contracts'
import { followRun } from '../flows/progress.ts'
import { shortId } from '../terminal/words.ts'
import { planUpdate } from './reply-relay.ts'
import { literal, type Thread } from './thread.ts'

/** Shows a run until it ends. Its steps are the editor's plan, and its report is the answer. */
export async function attendRun(thread: Thread, id: string, cancelled: AbortSignal): Promise<void> {
  const { api } = thread
  let run = await api.getRun({ id })
  const show = (next: Run): void => {
    run = next
    thread.send(planUpdate(next.steps.filter(({ status }) => status !== 'skipped').map(entryOf)))
  }
  const stop = (): void => thread.inBackground(api.cancelRun({ id }))
  if (!run.os_enforced)
    thread.remark('Not OS-enforced: this run is read-only because its agent is given no tool that writes.')
  show(run)
  if (cancelled.aborted) stop()
  cancelled.addEventListener('abort', stop)
  await followRun(thread.connection, run, show, thread.left).finally(() => cancelled.removeEventListener('abort', stop))
  if (run.report) thread.remark(run.report.trimEnd())
  if (run.status !== 'failed') return
  const advice = `\`tenuto flow retry ${shortId(id)}\` goes on from the steps that completed.`
  thread.remark(`${literal(run.error?.message ?? 'The run failed.')} ${advice}`)
}

/** A plan has no word for a step that ended badly, so its text says so. */
function entryOf({ label, status }: RunStep): PlanEntry {
  if (status === 'running') return { text: label, status: 'in_progress' }
  if (status === 'pending' || status === 'completed') return { text: label, status }
  return { text: `${label} (${status})`, status: 'pending' }
}
