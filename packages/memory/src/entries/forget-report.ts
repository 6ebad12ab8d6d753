import type { Writing } from './decisions.ts'
import { removeDerived } from './forget.ts'

/** Before a run is deleted: takes its report out of recall, with all that was drawn from it. */
export async function forgetReport(writing: Writing, runId: string): Promise<void> {
  await writing.sql`delete from memory_passages where source_id = ${runId}`
  await removeDerived(writing, runId)
}
