import {
  clip,
  excerpt,
  factWords,
  type MemoryPage,
  messageOf,
  type Provenance,
  spanWords,
  TenutoError,
  WikiText,
} from '@tenuto/contracts'
import { z } from 'zod'
import { drawnFromOf } from '../entries/changes.ts'
import { readScope } from '../entries/entry-row.ts'
import { allRemain } from '../entries/forget.ts'
import { nextVersion, withOwnLines } from '../entries/page-lines.ts'
import type { Decided } from '../entries/write-path.ts'
import { askForJson, type MemoryModel } from '../extraction/model.ts'
import { readFacts, selectFacts } from '../graph/facts.ts'
import { readQuarantined } from '../journal/flags.ts'
import type { Memory } from '../memory.ts'
import { loadWikiPage, requireLength, requireVersion } from '../pages/edit-wiki.ts'
import { readWiki } from '../pages/links.ts'
import { proposePage } from '../pages/write-page.ts'
import { isFirstAdmin, userOf } from '../readers.ts'
import { withWork } from '../recall/work.ts'
import { termsOf } from '../text/terms.ts'
import INSTRUCTIONS from './rebuild-page.md?raw'

const MOST_OF_A_KIND = 30
const SOURCE_LENGTH = 700
const TITLES_LENGTH = 4000

interface Source {
  id: string
  text: string
  drawnFrom: string[]
}

/**
 * Writes a page again from the entries and facts that name its title. A model also reads what chats said of it; with
 * none, the page is a list. A person's lines stay either way.
 */
export async function rebuildWikiPage(
  memory: Memory,
  id: string,
  by: Provenance,
  ask: { model: MemoryModel; signal: AbortSignal } | null,
): Promise<Decided> {
  const page = await loadWikiPage(memory.sql, id)
  const { project_id: projectId, title } = page
  const held = await readQuarantined(memory.sql, projectId)
  const found = [...(await known(memory, projectId, title)), ...(ask ? await said(memory, projectId, title) : [])]
  const sources = found.filter((source) => !held.has(source.id))
  if (sources.length === 0)
    throw new TenutoError(
      'invalid_state',
      `Memory holds nothing on "${title}" to rebuild from, so the page is as it was.`,
    )
  const list = sources.map(({ text }) => `- ${text}`).join('\n')
  const written = ask ? await compose(memory, page, list, { ...ask, projectId }) : list
  return memory.write(async (writing) => {
    requireVersion(await loadWikiPage(writing.sql, id), page.dated_at)
    const drawn_from = [...new Set(sources.flatMap(({ drawnFrom }) => drawnFrom))]
    if (!(await allRemain(writing.sql, drawn_from)))
      throw new TenutoError('conflict', 'One of its sources was forgotten meanwhile. Rebuild the page again.')
    const rebuilt = {
      ...page,
      text: withOwnLines(written, page),
      source_ids: sources.map((source) => source.id),
      drawn_from: [...new Set([...page.drawn_from, ...drawn_from])],
      dated_at: nextVersion(page.dated_at, writing.now),
    }
    requireLength(rebuilt)
    return proposePage(writing, rebuilt, by, { reason: 'It is rebuilt from what memory holds.' })
  })
}

async function known(memory: Memory, projectId: string, title: string): Promise<Source[]> {
  const wanted = termsOf(title)
  const names = (text: string): boolean => {
    const terms = new Set(termsOf(text))
    return wanted.length > 0 && wanted.every((term) => terms.has(term))
  }
  const isPrivate = isFirstAdmin(memory.audienceOf(projectId))
  const entries = (await readScope(memory.sql, { project_id: projectId, agent: null }, memory.now()))
    .filter((entry) => isPrivate || !userOf(entry))
    .filter(({ status, name, content }) => status === 'active' && names(`${name}\n${content}`))
    .sort((a, b) => a.updated_at.localeCompare(b.updated_at))
    .map(({ id, content, provenance }) => ({
      id,
      text: excerpt(content, SOURCE_LENGTH),
      drawnFrom: [id, ...drawnFromOf(provenance)],
    }))
  const facts = selectFacts(await readFacts(memory, projectId), { entity: title, depth: 1 }, memory.now()).map(
    (fact) => ({
      id: fact.id,
      text: `${factWords(fact)} (${spanWords(fact)})`,
      drawnFrom: [fact.id, ...drawnFromOf(fact.source)],
    }),
  )
  return [...entries.slice(-MOST_OF_A_KIND), ...facts.slice(-MOST_OF_A_KIND)]
}

/** Searched as an agent, so that what was forgotten or corrected is left out. */
async function said(memory: Memory, projectId: string, query: string): Promise<Source[]> {
  const viewer = { projectId, agent: 'wiki' }
  const hits = await memory.search({ query, viewer, sources: ['message', 'summary'], limit: MOST_OF_A_KIND })
  return (await withWork(memory.sql, hits)).map(({ id, text, chat_id, speaker, created_at, work }) => ({
    id,
    text: `${created_at.slice(0, 10)} ${speaker ?? 'summary'}${work ? `, changes ${work}` : ''}: ${excerpt(text, SOURCE_LENGTH)}`,
    drawnFrom: chat_id ? [chat_id] : [],
  }))
}

async function compose(
  { sql }: Memory,
  page: MemoryPage,
  sources: string,
  { model, ...request }: { model: MemoryModel; signal: AbortSignal; projectId: string },
): Promise<string> {
  const titles = (await readWiki(sql, request.projectId)).flatMap(({ id, title }) => (id === page.id ? [] : title))
  const prompt = [
    `# The page\n\n${page.title}`,
    `# The user's own lines\n\n${page.own_lines?.join('\n') || 'None.'}`,
    `# Other pages\n\n${clip(titles.join('\n'), TITLES_LENGTH) || 'None.'}`,
    `# Sources\n\n${sources}`,
  ].join('\n\n')
  try {
    return (await askForJson(model, { ...request, system: INSTRUCTIONS, prompt }, z.object({ text: WikiText }))).text
  } catch (cause) {
    throw new TenutoError('invalid_state', `The page is as it was, since the model failed: ${messageOf(cause)}`, {
      cause,
    })
  }
}
