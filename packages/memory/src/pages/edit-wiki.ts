import { type MemoryPage, type Provenance, TenutoError, WIKI_PAGE_LENGTH, type WikiFields } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { drawnFromOf } from '../entries/changes.ts'
import type { Writing } from '../entries/decisions.ts'
import { isEchoOfAgent } from '../entries/echoes.ts'
import { linesNotIn, linesOf, nextVersion, ownLinesAfter, withLines } from '../entries/page-lines.ts'
import { findPage, findWikiPage, requireFreeTitle } from '../entries/page-row.ts'
import { readRetractions } from '../entries/retractions.ts'
import { withhold } from '../entries/withhold.ts'
import { type Decided, refuse } from '../entries/write-path.ts'
import { notFound, requireProject } from '../rows.ts'
import { sentencesOf } from '../text/sentences.ts'
import { loadByTitle, readWiki, relink } from './links.ts'
import { blankPage, MOST_SOURCES, union } from './wiki.ts'
import { type PageChange, proposePage } from './write-page.ts'

type WikiRow = MemoryPage & { project_id: string }

export async function loadWikiPage(sql: Queryable, id: string): Promise<WikiRow> {
  const page = await findPage(sql, id)
  if (page?.source !== 'wiki' || page.project_id === null) throw notFound('wiki page', id)
  return { ...page, project_id: page.project_id }
}

/** A stub of that title is filled in. */
export async function createWikiPage(
  writing: Writing,
  projectId: string,
  { title, text, kind = 'concept' }: WikiFields,
  by: Provenance,
): Promise<Decided> {
  await requireProject(writing.sql, projectId)
  const old = await findWikiPage(writing.sql, projectId, title)
  if (old?.text) {
    const message = `There is already a page "${old.title}". Append to it, edit it, or choose another title.`
    throw new TenutoError('conflict', message, { details: { page_id: old.id } })
  }
  const base = old ?? (await blankPage(writing, projectId, title))
  return save(writing, old, { ...withText(base, text, by), title, kind }, by)
}

/** A new text needs `seenAt`, the date of the version that it was made from. Links follow a new title. */
export async function editWikiPage(
  writing: Writing,
  id: string,
  changes: Partial<WikiFields>,
  by: Provenance,
  seenAt?: string,
): Promise<Decided> {
  const old = await loadWikiPage(writing.sql, id)
  if (changes.text !== undefined && seenAt === undefined)
    throw new TenutoError(
      'invalid_request',
      "A new text needs the page's `dated_at`, so that it replaces nothing unseen.",
    )
  if (seenAt !== undefined) requireVersion(old, seenAt)
  const { title = old.title, text = old.text, kind = old.kind } = changes
  const whole = by.author === 'agent' ? await withUnseen(writing.sql, old, text) : text
  const page = { ...withText(old, whole, by), title, kind }
  if (title === old.title) return save(writing, old, page, by)
  await requireFreeTitle(writing.sql, page)
  const others = await relinkOthers(writing, old, page)
  const reason = `It renames "${old.title}".`
  return save(writing, old, relinked(page, old.title, title), by, { reason, others })
}

export async function appendToWikiPage(writing: Writing, id: string, text: string, by: Provenance): Promise<Decided> {
  const old = await loadWikiPage(writing.sql, id)
  return save(writing, old, withText(old, `${old.text}\n\n${text}`.trim(), by), by, { reason: 'It adds to the page.' })
}

/** One decision removes the page, adds its text to the other, and moves its links. */
export async function mergeWikiPage(writing: Writing, id: string, title: string, by: Provenance): Promise<Decided> {
  const from = await loadWikiPage(writing.sql, id)
  const into = await loadByTitle(writing.sql, from.project_id, title)
  if (into.id === id) throw new TenutoError('invalid_request', 'A page cannot merge into itself. Name another.')
  const isKnown = linesNotIn(linesOf(from.text), into.text).length === 0
  const merged = {
    ...into,
    text: isKnown ? into.text : `${into.text}\n\n${from.text}`.trim(),
    superseded: union(into.superseded, from.superseded),
    source_ids: union(into.source_ids, from.source_ids)
      .filter((source) => source !== id && source !== into.id)
      .slice(-MOST_SOURCES),
    drawn_from: union(into.drawn_from, from.drawn_from),
    own_lines: into.own_lines || from.own_lines ? [...(into.own_lines ?? []), ...(from.own_lines ?? [])] : null,
  }
  const others = [
    { kind: 'page', id, before: from, after: null } as const,
    ...(await relinkOthers(writing, from, into)),
  ]
  const reason = `It takes in "${from.title}".`
  return save(writing, into, relinked(merged, from.title, into.title), by, { reason, others })
}

export function requireVersion(page: MemoryPage, seenAt: string): void {
  if (Date.parse(seenAt) === Date.parse(page.dated_at)) return
  const message = `"${page.title}" has changed since you read it, so nothing was saved. Read it again, and redo your change.`
  throw new TenutoError('conflict', message, { details: { dated_at: page.dated_at } })
}

export function requireLength({ title, text }: MemoryPage): void {
  if (text.length <= WIKI_PAGE_LENGTH) return
  const most = WIKI_PAGE_LENGTH.toLocaleString('en')
  throw new TenutoError('invalid_request', `"${title}" would be over ${most} characters. Link to another page.`)
}

/** An agent's text, and after it the page's sentences that agents are not shown, which it cannot have meant to remove. */
async function withUnseen(sql: Queryable, old: WikiRow, text: string): Promise<string> {
  const [shown = old] = await withhold(sql, await readRetractions(sql, old.project_id), [old])
  const unseen = sentencesOf(old.text)
    .map((sentence) => sentence.trim())
    .filter((sentence) => !shown.text.includes(sentence) && !text.includes(sentence))
  return withLines(text, unseen)
}

function withText(page: MemoryPage, text: string, by: Provenance): MemoryPage {
  const drawn_from = text === page.text ? page.drawn_from : union(page.drawn_from, drawnFromOf(by))
  return { ...page, text, drawn_from, own_lines: ownLinesAfter(page, text, by.author) }
}

async function save(
  writing: Writing,
  old: MemoryPage | null,
  page: MemoryPage,
  provenance: Provenance,
  more?: Parameters<typeof proposePage>[3],
): Promise<Decided> {
  const { project_id, text } = page
  requireLength(page)
  const added = linesOf(text).filter((line) => !old?.text.includes(line))
  if (await isEchoOfAgent(writing, project_id, provenance, added.join('\n')))
    return refuse(
      writing,
      { project_id, provenance, name: 'A wiki page' },
      'It repeats what was forgotten or corrected.',
    )
  return proposePage(writing, { ...page, dated_at: nextVersion(old?.dated_at, writing.now) }, provenance, more)
}

function relinked(page: MemoryPage, from: string, to: string): MemoryPage {
  const text = relink(page.text, from, to)
  // Line for line, since only the whole text shows which links are in code.
  const [before, after] = [linesOf(page.text), linesOf(text)]
  const own = new Set(page.own_lines)
  return { ...page, text, own_lines: page.own_lines && after.filter((_, at) => own.has(before[at] ?? '')) }
}

async function relinkOthers({ sql, now }: Writing, from: WikiRow, to: MemoryPage): Promise<PageChange[]> {
  return (await readWiki(sql, from.project_id)).flatMap((before) => {
    const after = { ...relinked(before, from.title, to.title), dated_at: nextVersion(before.dated_at, now) }
    const { id } = before
    return id === from.id || id === to.id || after.text === before.text ? [] : { kind: 'page', id, before, after }
  })
}
