import { entityKey, type MemoryPage } from '@tenuto/contracts'
import { linksOf, replaceLinks } from '@tenuto/formats/markdown'
import { ArrowLeft, Trash2 } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { ALL, api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { confirm } from '../kit/form.tsx'
import { Ago } from '../kit/format.tsx'
import { LoadedRows, Pages, Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { useCursor, usePaneQuery } from '../layout/panes.tsx'
import { Markdown, type MarkdownExtension } from '../text/markdown.tsx'
import { Outward } from '../text/outward.tsx'
import { changing, POLLED } from './refresh.ts'
import { SourcesFold } from './search.tsx'

export function Wiki({ projectId: project_id }: { projectId: string }): ReactNode {
  const [{ title = '' }, setQuery] = usePaneQuery()
  const setTitle = (title: string): void => setQuery({ title })
  const [cursor, setCursor] = useCursor()
  const pages = useApi('listMemoryPages', { ...ALL, project_id, source: 'wiki', cursor }, POLLED)
  const open = pages.data?.items.find((page) => entityKey(page.title) === entityKey(title))
  if (open) return <WikiPage key={open.id} page={open} all={pages.data?.items ?? []} onOpen={setTitle} />
  return (
    <Section title="Wiki">
      <LoadedRows query={pages} empty="Dreams write a page here for each topic that keeps coming up.">
        {({ id, title, kind, text, dated_at }) => (
          <li key={id}>
            <button
              type="button"
              onClick={() => setTitle(title)}
              className="flex min-h-11 w-full items-center gap-2 px-3.5 text-left hover:bg-sunken"
            >
              <span className="truncate font-medium">{title}</span>
              <Badge tone={text ? 'accent' : 'plain'}>{text ? kind : 'stub'}</Badge>
              <Ago at={dated_at} className="ml-auto shrink-0 text-soft text-xs" />
            </button>
          </li>
        )}
      </LoadedRows>
      <Pages cursor={cursor} next={pages.data?.next_cursor} onGo={setCursor} />
    </Section>
  )
}

function WikiPage(props: { page: MemoryPage; all: MemoryPage[]; onOpen(title: string): void }): ReactNode {
  const { page, all, onOpen } = props
  const [extension] = useState(() => wikiLinks(onOpen))
  const from = all.filter(({ text }) => linksOf(text).some((title) => entityKey(title) === entityKey(page.title)))
  const blocks = [
    page.text || '*A stub. A later dream may fill it in.*',
    ...(page.superseded.length > 0 ? ['### Superseded', page.superseded.map((old) => `- ${old}`).join('\n')] : []),
    ...(from.length > 0 ? [`Linked from ${from.map(({ title }) => `[[${title}]]`).join(', ')}.`] : []),
  ]
  const actions = (
    <>
      <Button icon={ArrowLeft} onClick={() => onOpen('')}>
        All pages
      </Button>
      <Button look="quiet" icon={Trash2} onClick={() => forgetPage(page)}>
        Forget
      </Button>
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

function anchorTo(title: string): string {
  return `[${title}](#${encodeURIComponent(title).replace(/[()]/g, '\\$&')})`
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

export async function forgetPage({ id, title }: MemoryPage): Promise<void> {
  const text = `"${title}" and its history are deleted for good. This cannot be reverted.`
  if (await confirm({ title: 'Forget this page?', text, action: 'Forget', danger: true }))
    await changing(api.forgetMemoryPage({ id }))
}
