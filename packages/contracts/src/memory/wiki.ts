import { z } from 'zod'
import { defineRoutes, Id, Timestamp } from '../route.ts'
import { plainLines } from '../text/text.ts'
import { MemoryWritten } from './entries.ts'
import { MemoryPage, WikiKind } from './pages.ts'

export const WIKI_PAGE_LENGTH = 40_000

const WikiTitle = z
  .string()
  .trim()
  .min(1)
  .max(120)
  .regex(/^[^\r\n[\]|]*$/, 'expected one line with no [, ] or |')
export const WikiText = z.string().overwrite(plainLines).trim().min(1).max(WIKI_PAGE_LENGTH)

export const WikiFields = z.object({ title: WikiTitle, text: WikiText, kind: WikiKind.optional() })
export type WikiFields = z.infer<typeof WikiFields>

export const WikiPage = MemoryPage.extend({ linked_from: z.array(z.string()) })
export type WikiPage = z.infer<typeof WikiPage>

/** `title` is the page that is at fault. Only a dead link has a `link`. */
export const WikiProblem = z.object({
  kind: z.enum(['dead_link', 'stub', 'orphan']),
  title: z.string(),
  link: z.string().nullable(),
})
export type WikiProblem = z.infer<typeof WikiProblem>

export function wikiProblemWords({ kind, title, link }: WikiProblem): string {
  if (kind === 'dead_link') return `"${title}" links to "${link}", which is no page.`
  return kind === 'stub' ? `"${title}" is still empty.` : `No page links to "${title}".`
}

/** The inside of `[[Title]]` or `[[Title|words]]`. */
export function readWikiLink(link: string): { title: string; words: string } {
  const [title = '', ...words] = link.split('|')
  return { title: title.trim(), words: words.join('|').trim() || title.trim() }
}

export const wikiRoutes = defineRoutes({
  createWikiPage: {
    method: 'POST',
    path: '/api/memory/wiki',
    needs: 'write project',
    summary: 'Write a new wiki page or fill an empty one; `conflict` if the title is taken',
    status: 201,
    input: WikiFields.extend({ project_id: Id }),
    output: MemoryWritten,
  },
  getWikiPage: {
    method: 'GET',
    path: '/api/memory/wiki',
    needs: 'read project',
    summary: 'Read a wiki page by its title, with the pages that link to it',
    input: z.object({ project_id: Id, title: z.string().min(1).max(300) }),
    output: WikiPage,
  },
  lintWiki: {
    method: 'GET',
    path: '/api/memory/wiki/lint',
    needs: 'read project',
    summary: 'List dead links, empty pages, and pages that nothing links to',
    input: z.object({ project_id: Id }),
    output: z.object({ problems: z.array(WikiProblem) }),
  },
  editWikiPage: {
    method: 'PATCH',
    path: '/api/memory/wiki/:id',
    needs: 'write memory',
    summary: "Edit or rename a wiki page; a new `text` needs the page's current `dated_at`",
    input: WikiFields.partial().extend({ dated_at: Timestamp.max(40).optional() }),
    output: MemoryWritten,
  },
  appendToWikiPage: {
    method: 'POST',
    path: '/api/memory/wiki/:id/append',
    needs: 'write memory',
    summary: 'Add to the end of a wiki page',
    input: z.object({ text: WikiText }),
    output: MemoryWritten,
  },
  mergeWikiPage: {
    method: 'POST',
    path: '/api/memory/wiki/:id/merge',
    needs: 'write memory',
    summary: "Move a wiki page's text, sources and links to the page that is titled `into`",
    input: z.object({ into: z.string().min(1).max(300) }),
    output: MemoryWritten,
  },
  rebuildWikiPage: {
    method: 'POST',
    path: '/api/memory/wiki/:id/rebuild',
    needs: 'write memory',
    summary: 'Write a wiki page again from what memory holds now; lines that a person wrote stay',
    output: MemoryWritten,
  },
})
