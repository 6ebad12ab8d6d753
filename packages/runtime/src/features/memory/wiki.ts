import { type Provenance, TenutoError, WikiFields, wikiProblemWords, wikiRoutes } from '@tenuto/contracts'
import {
  accepted,
  appendToWikiPage,
  asData,
  BY_USER,
  createWikiPage,
  type Decided,
  editWikiPage,
  lintWiki,
  loadByTitle,
  type Memory,
  type MemoryModel,
  mergeWikiPage,
  readWiki,
  readWikiPage,
  rebuildWikiPage,
  show,
} from '@tenuto/memory'
import { z } from 'zod'
import type { AgentTools, Caller } from '../../engine/agent-tools.ts'
import { type Actor, owner } from '../../store/actor.ts'
import type { Kernel, Registry } from '../feature.ts'
import { writerOf } from './knowledge-tools.ts'

const MOST_LISTED = 300

const Title = z.string().min(1).max(300)
const WikiEdit = z.object({
  action: z.enum(['create', 'append', 'replace', 'rename', 'merge', 'rebuild']),
  title: Title,
  text: WikiFields.shape.text.optional(),
  kind: WikiFields.shape.kind,
  to: Title.optional(),
  version: z.string().max(40).optional(),
})
type WikiEdit = z.infer<typeof WikiEdit>
type Rebuild = (id: string, by: Provenance, signal: AbortSignal, actor: Actor) => Promise<Decided>

/** The wiki's routes and tools. */
export function addWiki(
  { sql, tools }: Kernel,
  register: Registry,
  memory: Memory,
  modelFor: (actor: Actor) => MemoryModel,
): void {
  const stopped = new AbortController()
  register.lifecycle({ stop: async () => stopped.abort() })
  const rebuild: Rebuild = (id, by, signal, actor) =>
    rebuildWikiPage(
      memory,
      id,
      by,
      memory.config.model || memory.config.agent ? { model: modelFor(actor), signal } : null,
    )
  register.routes(wikiRoutes, {
    createWikiPage: ({ project_id, ...fields }) =>
      memory.write((writing) => createWikiPage(writing, project_id, fields, BY_USER)).then(accepted),
    getWikiPage: ({ project_id, title }) => readWikiPage(sql, project_id, title),
    lintWiki: async ({ project_id }) => ({ problems: lintWiki(await readWiki(sql, project_id)) }),
    editWikiPage: ({ id, dated_at, ...changes }) =>
      memory.write((writing) => editWikiPage(writing, id, changes, BY_USER, dated_at)).then(accepted),
    appendToWikiPage: ({ id, text }) =>
      memory.write((writing) => appendToWikiPage(writing, id, text, BY_USER)).then(accepted),
    mergeWikiPage: ({ id, into }) =>
      memory.write((writing) => mergeWikiPage(writing, id, into, BY_USER)).then(accepted),
    rebuildWikiPage: ({ id }, { actor }) => rebuild(id, BY_USER, stopped.signal, actor).then(accepted),
  })
  addTools(tools, memory, rebuild)
}

function addTools(tools: AgentTools, memory: Memory, rebuild: Rebuild): void {
  tools.add({
    name: 'memory_wiki',
    needs: 'read project',
    personal: true,
    readOnly: true,
    description: "Read a page of this project's wiki. With no title, list its pages and dead links.",
    input: z.object({ title: Title.optional() }),
    run: ({ title }, caller) => (title ? readPage(memory, title, caller) : listPages(memory, caller)),
  })
  tools.add({
    name: 'memory_wiki_edit',
    needs: 'write project',
    personal: true,
    description:
      "Change this project's wiki: a Markdown page for each topic, linked as [[Title]]. `create`, `append` and `replace` take `text`, and `replace` the `version` that you read. `rename` and `merge` take the title `to`, and mend links. `rebuild` writes the page again from memory.",
    input: WikiEdit,
    offeredTo: ({ access }) => access === 'write',
    async run(edit, caller, signal) {
      const by = writerOf(caller)
      if (edit.action === 'rebuild' && caller.user && !caller.task)
        throw new TenutoError('invalid_state', "A rebuild counts against a user's budget, and so needs a running turn.")
      const payer = caller.task?.actor ?? owner()
      const decided =
        edit.action === 'rebuild'
          ? await rebuild((await loadByTitle(memory.sql, caller.projectId, edit.title)).id, by, signal, payer)
          : await change(memory, caller.projectId, edit, by)
      return `Saved (${accepted(decided).outcome}). ${decided.reason}`
    },
  })
}

function change(memory: Memory, projectId: string, edit: WikiEdit, by: Provenance): Promise<Decided> {
  const { action, title, kind } = edit
  const needed = (field: 'text' | 'to' | 'version'): string => {
    if (edit[field]) return edit[field]
    throw new TenutoError('invalid_request', `\`${action}\` needs \`${field}\`.`)
  }
  return memory.write(async (writing) => {
    if (action === 'create')
      return createWikiPage(writing, projectId, { title: checked(title), text: needed('text'), kind }, by)
    const { id } = await loadByTitle(writing.sql, projectId, title)
    if (action === 'append') return appendToWikiPage(writing, id, needed('text'), by)
    if (action === 'merge') return mergeWikiPage(writing, id, needed('to'), by)
    if (action === 'rename') return editWikiPage(writing, id, { title: checked(needed('to')) }, by)
    return editWikiPage(writing, id, { text: needed('text'), kind }, by, needed('version'))
  })
}

function checked(title: string): string {
  const { data } = WikiFields.shape.title.safeParse(title)
  if (data) return data
  throw new TenutoError('invalid_request', 'A title is one line of up to 120 characters, with no [, ] or |.')
}

async function readPage({ sql }: Memory, title: string, { projectId, agent }: Caller): Promise<string> {
  const page = await readWikiPage(sql, projectId, title)
  // As an agent may read it: without what was forgotten or corrected.
  const text = await show(sql, { projectId, agent }, page.id).then(
    (recalled) => recalled.text,
    (error: unknown) => (error instanceof TenutoError ? '' : Promise.reject(error)),
  )
  const from = page.linked_from.length > 0 ? `, linked from ${page.linked_from.join(', ')}` : ''
  return asData(`${page.title} (${page.kind}, version ${page.dated_at}${from})\n\n${text || '(a stub)'}`)
}

async function listPages({ sql }: Memory, { projectId }: Caller): Promise<string> {
  const pages = await readWiki(sql, projectId)
  if (pages.length === 0) return 'The wiki has no pages yet.'
  const cut = (lines: string[]): string =>
    [...lines.slice(0, MOST_LISTED), ...(lines.length > MOST_LISTED ? [`… of ${lines.length}`] : [])].join('\n')
  const problems = lintWiki(pages).filter(({ kind }) => kind !== 'orphan')
  const titles = pages.map(({ title, kind }) => `- ${title} (${kind})`)
  return asData(`${cut(titles)}\n\n${cut(problems.map(wikiProblemWords))}`.trim())
}
