import { clip, DAY_MS, excerpt, type MemoryPage } from '@tenuto/contracts'
import { z } from 'zod'
import { BY_USER } from '../entries/decisions.ts'
import { allRemain } from '../entries/forget.ts'
import { digestOf, readPages } from '../entries/page-row.ts'
import { withhold } from '../entries/withhold.ts'
import { askForJson, MalformedAnswer, type MemoryModel } from '../extraction/model.ts'
import type { Memory } from '../memory.ts'
import { proposePage } from '../pages/write-page.ts'
import { groupBy } from '../rows.ts'
import { holdsSecret, screen } from '../text/screen.ts'
import { journalId, updateDays } from './days.ts'
import { quarantine, readQuarantined } from './flags.ts'
import LESSONS from './lessons.md?raw'
import SUMMARY from './summary.md?raw'

const MOST_LESSONS = 20
const MONTHS_FOR_LESSONS = 12

const Summary = z.object({ summary: z.string().trim().min(1).max(8000) })
const Lessons = z.object({ lessons: z.array(z.string().trim().min(1)) })

interface RollUp {
  kind: 'week' | 'month' | 'lessons'
  /** Its first day. */
  period: string
  title: string
  sources: MemoryPage[]
}

interface RollUpContext {
  memory: Memory
  projectId: string
  model: MemoryModel
  signal: AbortSignal
}

/**
 * Brings every level of the journal up to date, lowest first. A page is made only when its sources have changed, so this
 * may run at any time and any number of times. A week starts on Monday, and belongs to that Monday's month.
 */
export async function rollUp(rolling: RollUpContext): Promise<void> {
  const { memory, projectId } = rolling
  const { sql } = memory
  await updateDays(memory, projectId)
  const thisWeek = mondayOf(memory.now().toISOString())
  const read = (...kinds: string[]): Promise<MemoryPage[]> =>
    readPages(sql, sql`project_id = ${projectId} and kind = any(${kinds}::text[]) order by dated_at, id`)

  for (const [period, sources] of groupBy(await read('day', 'diary'), (page) => mondayOf(page.dated_at))) {
    if (period < thisWeek) await make(rolling, { kind: 'week', period, title: `Week of ${period}`, sources })
  }
  const weeks = await read('week')
  const monthOf = (instant: string): string => instant.slice(0, 7)
  for (const [month, sources] of groupBy(weeks, (page) => monthOf(page.dated_at))) {
    if (month < monthOf(thisWeek)) await make(rolling, { kind: 'month', period: `${month}-01`, title: month, sources })
  }
  const recent = weeks.filter((week) => monthOf(week.dated_at) === monthOf(thisWeek))
  const sources = [...(await read('month')).slice(-MONTHS_FOR_LESSONS), ...recent]
  await make(rolling, { kind: 'lessons', period: thisWeek, title: 'Lasting lessons', sources })
}

async function make(rolling: RollUpContext, wanted: RollUp): Promise<void> {
  const { memory, projectId } = rolling
  const { kind, period, title } = wanted
  const id = journalId(projectId, kind, kind === 'lessons' ? '' : period)
  const held = await readQuarantined(memory.sql, projectId)
  const sources = wanted.sources.filter((page) => ![page.id, ...page.source_ids].some((source) => held.has(source)))
  const digest = digestOf(...sources.flatMap((page) => [page.id, page.text]))
  // What the user reverted is not written again from the same sources.
  const [settled] = await memory.sql`
    select where exists (select from memory_pages where id = ${id} and digest = ${digest}) or exists (
      select from memory_decisions where mentions @> ${[id]}::text[] and reverted_at is not null
        and changes->0->'after'->>'digest' = ${digest})`
  if (settled || sources.length === 0) return

  // One page that the model cannot write must not hold up those after it. The next check asks again.
  const text = await ask(rolling, { ...wanted, sources }).catch((err: unknown) => {
    if (!(err instanceof MalformedAnswer)) throw err
    memory.logger.warn({ err, project: projectId, page: title }, 'could not write a page of the journal')
    return null
  })
  if (text === null) return
  const source_ids = sources.map((page) => page.id)
  const drawn_from = [
    ...new Set(sources.flatMap((page) => (page.kind === 'diary' ? [page.id, ...page.drawn_from] : page.drawn_from))),
  ]
  const dated_at = new Date(period).toISOString()
  await memory.write(async (writing) => {
    if (!(await allRemain(writing.sql, drawn_from))) return
    // Held back for any flaw, or each check would pay to be refused again.
    const flaw = screen(text)
    if (flaw) {
      const what = `The roll-up "${title}" held ${holdsSecret(text) ? 'a secret' : flaw}`
      return quarantine(
        writing,
        projectId,
        what,
        sources.map(({ id, dated_at }) => ({ id, at: new Date(dated_at) })),
      )
    }
    const page = {
      id,
      project_id: projectId,
      kind,
      title,
      text,
      superseded: [],
      source_ids,
      drawn_from,
      digest,
      dated_at,
    }
    await proposePage(writing, { ...page, source: 'journal' }, { ...BY_USER, author: 'upkeep' })
  })
}

async function ask(
  { memory, model, projectId, signal }: RollUpContext,
  { kind, title, sources }: RollUp,
): Promise<string> {
  const share = Math.floor(memory.config.dreams.max_bytes / sources.length)
  const shown = await withhold(memory.sql, await memory.retractions(projectId), sources)
  const parts = shown.map((page) => `## ${page.title}\n\n${shortenLines(page.text, share)}`)
  const request = { projectId, prompt: `# ${title}\n\n${parts.join('\n\n')}`, signal }
  if (kind !== 'lessons') return (await askForJson(model, { ...request, system: SUMMARY }, Summary)).summary
  const { lessons } = await askForJson(model, { ...request, system: LESSONS }, Lessons)
  return lessons
    .slice(0, MOST_LESSONS)
    .map((lesson) => `- ${excerpt(lesson, 300)}`)
    .join('\n')
}

/** Shortens every line alike, so that a busy day keeps its evening. */
function shortenLines(text: string, bytes: number): string {
  const share = bytes / Buffer.byteLength(text)
  if (share >= 1) return text
  return text.replace(/.+/g, (line) => clip(line, Math.floor(line.length * share)))
}

function mondayOf(instant: string): string {
  const day = new Date(instant.slice(0, 10))
  return new Date(day.getTime() - ((day.getUTCDay() + 6) % 7) * DAY_MS).toISOString().slice(0, 10)
}
