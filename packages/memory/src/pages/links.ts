import {
  entityKey,
  type MemoryPage,
  readWikiLink,
  TenutoError,
  type WikiPage,
  type WikiProblem,
} from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { linksOf, replaceLinks } from '@tenuto/formats'
import { findWikiPage, readPages } from '../entries/page-row.ts'
import { requireProject } from '../rows.ts'

export function titlesLinkedBy(text: string): string[] {
  return [...new Set(linksOf(text).flatMap((link) => readWikiLink(link).title || []))]
}

/** Points the links to one title at another. A link's own words stay. */
export function relink(text: string, from: string, to: string): string {
  if (!linksTo(text, from)) return text
  return replaceLinks(text, (link) => {
    const { title, words } = readWikiLink(link)
    if (entityKey(title) !== entityKey(from)) return `[[${link}]]`
    return words === title ? `[[${to}]]` : `[[${to}|${words}]]`
  })
}

export async function readWiki(sql: Queryable, projectId: string): Promise<MemoryPage[]> {
  await requireProject(sql, projectId)
  return readPages(sql, sql`project_id = ${projectId} and source = 'wiki' order by lower(title), id`)
}

export async function loadByTitle(sql: Queryable, projectId: string, title: string): Promise<MemoryPage> {
  const page = await findWikiPage(sql, projectId, title)
  if (page) return page
  throw new TenutoError('not_found', `There is no page "${title}". It may have been renamed, merged or forgotten.`)
}

export async function readWikiPage(sql: Queryable, projectId: string, title: string): Promise<WikiPage> {
  const all = await readWiki(sql, projectId)
  const page = await loadByTitle(sql, projectId, title)
  const linking = all.filter(({ id, text }) => id !== page.id && linksTo(text, page.title))
  return { ...page, linked_from: linking.map((other) => other.title) }
}

/** Dead links first. A wiki of one page has no orphan. */
export function lintWiki(pages: MemoryPage[]): WikiProblem[] {
  const titles = new Set(pages.map(({ title }) => entityKey(title)))
  const links = pages.flatMap(({ title, text }) => titlesLinkedBy(text).map((link) => ({ title, link })))
  const linked = new Set(
    links.flatMap(({ title, link }) => (entityKey(link) === entityKey(title) ? [] : entityKey(link))),
  )
  const each = (kind: WikiProblem['kind'], isAtFault: (page: MemoryPage) => boolean): WikiProblem[] =>
    pages.filter(isAtFault).map(({ title }) => ({ kind, title, link: null }))
  return [
    ...links
      .filter(({ link }) => !titles.has(entityKey(link)))
      .map((dead) => ({ kind: 'dead_link' as const, ...dead })),
    ...each('stub', ({ text }) => text === ''),
    ...each('orphan', ({ title }) => pages.length > 1 && !linked.has(entityKey(title))),
  ]
}

function linksTo(text: string, title: string): boolean {
  return titlesLinkedBy(text).some((link) => entityKey(link) === entityKey(title))
}
