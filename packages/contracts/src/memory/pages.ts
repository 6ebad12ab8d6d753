import { z } from 'zod'
import { Id, PageQuery, Timestamp } from '../route.ts'

export const WikiKind = z.enum(['entity', 'concept', 'project', 'reference', 'theme'])
/** A `note` is a file under `memory/` in the workspace. */
export const JournalKind = z.enum(['day', 'diary', 'week', 'month', 'lessons', 'note'])
export type JournalKind = z.infer<typeof JournalKind>
const PageKind = z.enum([...WikiKind.options, ...JournalKind.options])
const PageSource = z.enum(['journal', 'wiki'])

/** A page of the journal or the wiki, in Markdown. */
export const MemoryPage = z.object({
  id: Id,
  /** Null only for a `note`. */
  project_id: Id.nullable(),
  source: PageSource,
  kind: PageKind,
  title: z.string(),
  /** Empty in a stub. `[[Title]]` links to a wiki page. */
  text: z.string(),
  /** What the page used to say, and no longer holds. */
  superseded: z.array(z.string()),
  /** What it expands to. */
  source_ids: z.array(Id),
  /** The chats, entries, facts and pages that it may hold words of. */
  drawn_from: z.array(Id),
  /** Of the sources that a journal page was made from, so that it is made again only when they change. */
  digest: z.string(),
  /** The start of a journal page's period, or a wiki page's last change, which is also its version. */
  dated_at: Timestamp,
  /** The lines of a wiki page that a person wrote. Null until a person edits it. */
  own_lines: z.array(z.string()).nullish(),
})
export type MemoryPage = z.infer<typeof MemoryPage>

export const MemoryPageQuery = PageQuery.extend({ project_id: Id, source: PageSource, kind: PageKind.optional() })
export type MemoryPageQuery = z.infer<typeof MemoryPageQuery>

export const NoteText = z.string().trim().min(1).max(4000)
