import { type MemoryPage, type MemoryWritten, nullOn, type WikiFields, wikiProblemWords } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { editText } from '../changes/editor.ts'
import { everyItem } from '../connection/pages.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, report, success } from '../terminal/output.ts'
import { requireConsent, textFrom } from '../terminal/prompts.ts'
import { fields, table } from '../terminal/table.ts'
import { ago, shortId } from '../terminal/words.ts'
import { type InProject, inProject } from './find.ts'
import { pageLines } from './pages.ts'

const ACTIONS = ['create', 'append', 'replace', 'edit', 'rename', 'mergeInto', 'rebuild', 'forget', 'lint'] as const
/** The actions that take each of these options. Another would ignore it, and `--seen` would then guard nothing. */
const TAKEN_BY = { seen: ['replace', 'rename'], kind: ['create', 'replace', 'edit', 'rename'] }

interface Options extends Pick<WikiFields, 'kind'> {
  create?: string
  append?: string
  replace?: string
  seen?: string
  edit?: boolean
  rename?: string
  mergeInto?: string
  rebuild?: boolean
  forget?: boolean
  lint?: boolean
  yes?: boolean
}

/** Its actions are options, since any word may be a page's title. */
export async function wiki(invocation: Invocation, words: string[], options: Options): Promise<void> {
  const title = words.join(' ')
  const [action, second] = ACTIONS.filter((name) => options[name] !== undefined)
  if (second) throw new UsageError('Give one action at a time.')
  for (const option of ['seen', 'kind'] as const) {
    if (action && options[option] !== undefined && !TAKEN_BY[option].includes(action))
      throw new UsageError(`--${option} goes only with ${TAKEN_BY[option].map((name) => `--${name}`).join(', ')}.`)
  }
  if (action === 'lint' && title) throw new UsageError('--lint checks the whole wiki. Leave the title out.')
  if (action !== 'lint' && (action || options.kind) && !title)
    throw new UsageError(`Name the page${action === 'forget' ? ' to forget' : ''}.`)
  const here = await inProject(invocation)
  if (action === 'lint') return lint(invocation, here)
  if (action === 'forget') return forget(invocation, here, title, options)
  if (!action && !options.kind) return title ? read(invocation, here, title) : list(invocation, here)
  report(invocation, await change(here, title, options), (written) =>
    written
      ? success(`Saved. \`tenuto memory revert ${shortId(written.decision_id)}\` takes it back.`)
      : 'Nothing changed.',
  )
}

async function change(here: InProject, title: string, options: Options): Promise<MemoryWritten | null> {
  const { api, project_id } = here
  const { create, append, replace, seen, rename, mergeInto, kind } = options
  const given = (text: string): Promise<string> => textFrom([text], "the page's text")
  if (create !== undefined) return api.createWikiPage({ project_id, title, kind, text: await given(create) })
  if (options.edit) return edit(here, title, kind)
  const { id } = await api.getWikiPage({ project_id, title })
  if (append !== undefined) return api.appendToWikiPage({ id, text: await given(append) })
  if (mergeInto !== undefined) return api.mergeWikiPage({ id, into: mergeInto })
  if (options.rebuild) return api.rebuildWikiPage({ id })
  if (replace === undefined) return api.editWikiPage({ id, title: rename, kind, dated_at: seen })
  if (!seen) throw new UsageError('--replace needs --seen, with the version that the page showed. Or use --edit.')
  return api.editWikiPage({ id, kind, text: await given(replace), dated_at: seen })
}

/** A page that is not there is made. */
async function edit(
  { api, project_id }: InProject,
  title: string,
  kind: Options['kind'],
): Promise<MemoryWritten | null> {
  const page = await api.getWikiPage({ project_id, title }).catch(nullOn('not_found'))
  return editText('page.md', page?.text ?? '', async (text) => {
    if (text.trim() === (page?.text ?? '')) return null
    if (!page) return api.createWikiPage({ project_id, title, kind, text })
    return api.editWikiPage({ id: page.id, kind, text, dated_at: page.dated_at })
  })
}

async function list(invocation: Invocation, { api, project_id }: InProject): Promise<void> {
  const items = await everyItem((page) => api.listMemoryPages({ ...page, project_id, source: 'wiki' }))
  const row = ({ title, kind, text, dated_at }: MemoryPage): string[] => [
    title,
    text ? kind : color.dim('stub'),
    ago(dated_at),
  ]
  report(invocation, { items }, ({ items }) =>
    items.length > 0
      ? table(items.map(row), { head: ['PAGE', 'KIND', 'CHANGED'] })
      : 'No pages yet. Write one with `tenuto memory wiki TITLE --edit`.',
  )
}

async function read(invocation: Invocation, { api, project_id }: InProject, title: string): Promise<void> {
  report(invocation, await api.getWikiPage({ project_id, title }), (page) => {
    const more = fields({
      Superseded: page.superseded.join('; '),
      'Linked from': page.linked_from.join(', '),
      Sources: page.source_ids.length > 0 ? `tenuto memory expand ${page.id}` : null,
      Version: page.dated_at,
    })
    return `${pageLines(page)}\n\n${more}`
  })
}

async function lint(invocation: Invocation, { api, project_id }: InProject): Promise<void> {
  const found = await api.lintWiki({ project_id })
  if (found.problems.some(({ kind }) => kind === 'dead_link')) process.exitCode = 1
  report(invocation, found, ({ problems }) => problems.map(wikiProblemWords).join('\n') || success('Nothing is amiss.'))
}

async function forget(
  invocation: Invocation,
  { api, project_id }: InProject,
  typed: string,
  options: Options,
): Promise<void> {
  const { id, title } = await api.getWikiPage({ project_id, title: typed })
  await requireConsent(invocation, options, `This deletes the page "${title}", and cannot be reverted.`)
  report(invocation, await api.forgetMemoryPage({ id }), () => success('Forgotten.'))
}
