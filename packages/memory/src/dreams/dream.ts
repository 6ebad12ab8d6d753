import { clip, type Dream, messageOf } from '@tenuto/contracts'
import { hasGroup } from '../entries/conversations.ts'
import { allRemain } from '../entries/forget.ts'
import { askForJson, type MemoryModel } from '../extraction/model.ts'
import { rollUp } from '../journal/roll-ups.ts'
import type { Memory } from '../memory.ts'
import { isFirstAdmin } from '../readers.ts'
import { redactSecrets } from '../text/screen.ts'
import { Analysis, Consolidation } from './consolidate.ts'
import CURATION from './curation.md?raw'
import { failDreams, readDreams } from './dream-row.ts'
import { gather } from './gather.ts'
import INSTRUCTIONS from './instructions.md?raw'

const PROFILE_LENGTH = 8000

/** Runs a dream that `beginDream` recorded, and records how it ended. All that it changes is one commit. */
export async function runDream(memory: Memory, model: MemoryModel, id: string, signal: AbortSignal): Promise<void> {
  const { sql } = memory
  const [running] = await readDreams(sql, sql`id = ${id} and status = 'running'`)
  if (!running) return
  try {
    await dream(memory, model, running, signal)
  } catch (error) {
    await failDreams(memory, sql`id = ${id}`, messageOf(error))
  }
}

async function dream(memory: Memory, model: MemoryModel, running: Dream, signal: AbortSignal): Promise<void> {
  const { id, project_id: projectId, dry_run } = running
  if (!dry_run) {
    // The days are enough to dream on, so one week that cannot be summed up does not stop every dream after it.
    await rollUp({ memory, projectId, model, signal }).catch((err: unknown) =>
      memory.logger.warn({ err, project: projectId }, 'could not roll up the journal'),
    )
  }
  // A dream's diary and pages are read by the whole project, and its entries by any group, so it is then shown nothing personal.
  const isPrivate = isFirstAdmin(memory.audienceOf(projectId)) && !(await hasGroup(memory.sql, projectId))
  const material = await gather(memory, projectId, { isPrivate })
  const readProfile = (): string | null =>
    memory.config.dreams.curate_user && isPrivate ? (memory.workspace?.profile() ?? null) : null
  const profile = readProfile()
  const shown = profile === null ? '' : `\n\n# USER.md\n\n${clip(redactSecrets(profile), PROFILE_LENGTH)}`
  const system = profile === null ? INSTRUCTIONS : `${INSTRUCTIONS}\n${CURATION}`
  const prompt = `Today is ${memory.now().toISOString().slice(0, 10)}.\n\n${material.prompt}${shown}`
  const analysis =
    material.sources.size > 0
      ? await askForJson(model, { projectId, system, prompt, signal }, Analysis)
      : Analysis.parse({ diary: 'There was nothing to read, and so nothing to promote.' })

  await memory.write(async (writing) => {
    const { sql, now } = writing
    const [stillOurs] = await sql`select from memory_dreams where id = ${id} and status = 'running' for update`
    if (!stillOurs) return
    await sql`savepoint dream`
    const consolidation = new Consolidation(
      { ...writing, batchId: id, by: isPrivate ? {} : undefined },
      projectId,
      material,
    )
    const { diary, changes, promoted } = await consolidation.run(analysis, readProfile())
    // Its record quotes what it wrote, and so must go with any of that too.
    const written = await sql<{ id: string }[]>`
      select distinct unnest(mentions) as id from memory_decisions where batch_id = ${id}`
    await sql`delete from memory_flags where id = any(${material.released}::text[])`
    if (dry_run) await sql`rollback to savepoint dream`
    const drawnFrom = [...new Set([...material.sources.values()].flatMap((source) => source.drawnFrom))]
    const told = (await allRemain(sql, drawnFrom)) ? diary : 'Its diary drew on something that has been forgotten.'
    await sql`update memory_dreams set status = 'completed', ended_at = ${now}::timestamptz, diary = ${told},
        changes = ${JSON.stringify(changes)}::text::json, drawn_from = ${[...new Set([...drawnFrom, ...written.map((row) => row.id)])]}::text[],
        promoted = ${dry_run ? [] : promoted}::text[], read_to = ${dry_run ? null : material.readTo}::timestamptz
      where id = ${id}`
  })
}
