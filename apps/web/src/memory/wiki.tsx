import { hasCode, type MemoryPage, readWikiLink, type WikiPage, wikiProblemWords } from '@tenuto/contracts'
import { replaceLinks } from '@tenuto/formats/markdown'
import { ArrowLeft, ListPlus, Merge, Pencil, Plus, RefreshCw, TextCursorInput, Trash2 } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { ALL, api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { confirm } from '../kit/form.tsx'
import { Ago } from '../kit/format.tsx'
import { Menu } from '../kit/menu.tsx'
import { LoadedRows, Pages, Rows, Section } from '../kit/section.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { useCursor, usePaneQuery } from '../layout/panes.tsx'
import { Markdown, type MarkdownExtension } from '../text/markdown.tsx'
import { Outward } from '../text/outward.tsx'
import { changing, POLLED } from './refresh.ts'
import { SourcesFold } from './search.tsx'
import { appendToPage, createPage, editPage, mergePage, rebuildPage, renamePage } from './wiki-dialogs.tsx'

const MOST_PROBLEMS = 100

interface Props {
  projectId: string
  /** With an empty title, it shows the list. */
  onOpen(title: string): void
}

export function Wiki({ projectId }: { projectId: string }): ReactNode {
  const [{ title = '' }, setQuery] = usePaneQuery()
  const props = { projectId, onOpen: (title: string): void => setQuery({ title }) }
  return title ? <Titled key={title} title={title} {...props} /> : <Contents {...props} />
}

function Contents({ projectId: project_id, onOpen }: Props): ReactNode {
  const [cursor, setCursor] = useCursor()
  const pages = useApi('listMemoryPages', { ...ALL, project_id, source: 'wiki', cursor }, POLLED)
  // The list already marks the stubs.
  const problems = useApi('lintWiki', { project_id }, POLLED).data?.problems.filter(({ kind }) => kind !== 'stub') ?? []
  const create = (
    <Button needs="write" icon={Plus} onClick={() => createPage(project_id, onOpen)}>
      New page
    </Button>
  )
  return (
    <>
      <Section title="Wiki" actions={create}>
        <LoadedRows query={pages} empty="You, agents and dreams can write a page here for each topic.">
          {({ id, title, kind, text, dated_at }) => (
            <Row key={id} onClick={() => onOpen(title)}>
              <span className="truncate font-medium">{title}</span>
              <Badge tone={text ? 'accent' : 'plain'}>{text ? kind : 'stub'}</Badge>
              <Ago at={dated_at} className="ml-auto shrink-0 text-soft text-xs" />
            </Row>
          )}
        </LoadedRows>
        <Pages cursor={cursor} next={pages.data?.next_cursor} onGo={setCursor} />
      </Section>
      {problems.length > 0 && (
        <Section title="Links to mend">
          <Rows empty="">
            {problems.slice(0, MOST_PROBLEMS).map((problem) => (
              <Row key={wikiProblemWords(problem)} onClick={() => onOpen(problem.title)}>
                <Badge tone={problem.link ? 'warn' : 'plain'}>{problem.link ? 'dead link' : 'orphan'}</Badge>
                <span className="wrap-anywhere">{wikiProblemWords(problem)}</span>
              </Row>
            ))}
          </Rows>
        </Section>
      )}
    </>
  )
}

function Row(props: { onClick(): void; children: ReactNode }): ReactNode {
  return (
    <li>
      <button
        type="button"
        className="flex min-h-11 w-full items-center gap-2 px-3.5 text-left hover:bg-sunken"
        {...props}
      />
    </li>
  )
}

/** The page of a title, or the offer to write it. */
function Titled({ title, ...props }: Props & { title: string }): ReactNode {
  const { projectId: project_id, onOpen } = props
  const page = useApi('getWikiPage', { project_id, title }, POLLED)
  const back = (
    <Button icon={ArrowLeft} onClick={() => onOpen('')}>
      All pages
    </Button>
  )
  if (!hasCode(page.error, 'not_found'))
    return <Loaded query={page}>{(found) => <PageView page={found} back={back} {...props} />}</Loaded>
  return (
    <Section title={title} actions={back}>
      <div className="card flex flex-wrap items-center justify-between gap-2 p-3.5">
        <p className="text-soft">There is no page of this title.</p>
        <Button needs="write" icon={Plus} onClick={() => createPage(project_id, onOpen, title)}>
          Write it
        </Button>
      </div>
    </Section>
  )
}

function PageView({ page, back, projectId, onOpen }: Props & { page: WikiPage; back: ReactNode }): ReactNode {
  const [extension] = useState(() => wikiLinks(onOpen))
  const blocks = [
    page.text || '*A stub. You, an agent or a later dream may fill it in.*',
    ...(page.superseded.length > 0 ? ['### Superseded', page.superseded.map((old) => `- ${old}`).join('\n')] : []),
    ...(page.linked_from.length > 0
      ? [`Linked from ${page.linked_from.map((title) => `[[${title}]]`).join(', ')}.`]
      : []),
  ]
  const more = [
    { title: 'Add to it', icon: ListPlus, run: () => appendToPage(page) },
    { title: 'Rename', icon: TextCursorInput, run: () => renamePage(page, onOpen) },
    { title: 'Merge into another', icon: Merge, run: () => mergePage(page, onOpen) },
    { title: 'Rebuild', icon: RefreshCw, run: () => rebuildPage(page) },
    { title: 'Forget', icon: Trash2, danger: true, run: () => forgetPage(page, () => onOpen('')) },
  ]
  const actions = (
    <>
      {back}
      <Button needs="write" icon={Pencil} onClick={() => editPage(projectId, page)}>
        Edit
      </Button>
      <Menu needs="write" label={`Actions for ${page.title}`} actions={more} />
    </>
  )
  return (
    <Section title={page.title} actions={actions}>
      <div className="card grid min-w-0 gap-2 p-3.5">
        <Markdown text={replaceLinks(blocks.join('\n\n'), anchorTo)} extension={extension} />
        <SourcesFold id={page.id} count={page.source_ids.length} />
      </div>
    </Section>
  )
}

function anchorTo(link: string): string {
  const { title, words } = readWikiLink(link)
  return `[${words}](#${encodeURIComponent(title).replace(/[()]/g, '\\$&')})`
}

function wikiLinks(onOpen: (title: string) => void): MarkdownExtension {
  return {
    components: {
      a: ({ href = '', children }) =>
        href.startsWith('#') ? (
          <button type="button" className="link" onClick={() => onOpen(decodeURIComponent(href.slice(1)))}>
            {children}
          </button>
        ) : (
          <Outward href={href}>{children}</Outward>
        ),
    },
  }
}

export async function forgetPage({ id, title }: MemoryPage, onGone?: () => void): Promise<void> {
  const text = `"${title}" and its history are deleted for good. This cannot be reverted.`
  if (await confirm({ title: 'Forget this page?', text, action: 'Forget', danger: true }))
    await changing(api.forgetMemoryPage({ id }).then(onGone))
}
