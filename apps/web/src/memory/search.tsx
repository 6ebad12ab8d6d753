import { useMutation } from '@tanstack/react-query'
import { dayEnd, dayStart, explainScore, type MemorySearch, type Recalled, type RecallHit } from '@tenuto/contracts'
import { Pencil, Sparkles } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Fold } from '../kit/fold.tsx'
import { Field, Form } from '../kit/form.tsx'
import { Ago, plural } from '../kit/format.tsx'
import { Segments } from '../kit/picker.tsx'
import { LoadedRows, Rows, Section } from '../kit/section.tsx'
import { Badge, Callout, Loaded } from '../kit/states.tsx'
import { Link, useChoice, useTypedQuery } from '../layout/panes.tsx'
import { Clamped } from './clamped.tsx'
import { editEntry } from './entry-dialogs.tsx'
import { pathOf, useTypedSearch } from './typed-search.ts'
import { editPage } from './wiki-dialogs.tsx'

const SOURCES = {
  all: 'All',
  memory: 'Entries',
  message: 'Chats',
  summary: 'Summaries',
  report: 'Reports',
  journal: 'Journal',
  wiki: 'Wiki',
}
const MATCHES = { words: 'Words', regex: 'Regex' }

export function SearchView({ projectId }: { projectId?: string }): ReactNode {
  const [query, setQuery] = useTypedQuery('search')
  const [source, setSource] = useChoice('source', SOURCES)
  const [match, setMatch] = useChoice('match', MATCHES)
  // A pattern that is half typed is often none, and each search reads every chat.
  const [pattern, setPattern] = useState(query)
  const filters = {
    entity: useTypedQuery('entity'),
    agent: useTypedQuery('agent'),
    topic: useTypedQuery('topic'),
    since: useTypedQuery('since'),
    until: useTypedQuery('until'),
  }
  const [isNarrowed] = useState(Object.values(filters).some(([text]) => text))
  const sources = source === 'all' ? undefined : [source]
  const search = {
    match,
    entity: filters.entity[0].trim() || undefined,
    agent: filters.agent[0] || undefined,
    topic: filters.topic[0] || undefined,
    since: dayStart(filters.since[0]),
    until: dayEnd(filters.until[0]),
    query: match === 'regex' ? pattern : query.trim() || filters.entity[0],
    sources,
    project_id: projectId,
    all_projects: !projectId,
    limit: 20,
  }
  const narrow = (name: keyof typeof filters, label: string, type = 'text'): ReactNode => (
    <Field
      label={label}
      type={type}
      value={filters[name][0]}
      onChange={({ target }) => filters[name][1](target.value)}
    />
  )
  return (
    <Section
      title="Search"
      actions={
        <div className="max-w-full overflow-x-auto">
          <Segments label="Source" value={source} options={SOURCES} onChange={setSource} />
        </div>
      }
    >
      <Form className="flex items-center gap-2" onSubmit={() => setPattern(query)}>
        <input
          type="search"
          aria-label="Search memory"
          placeholder={
            match === 'regex'
              ? 'A regular expression, then Enter'
              : 'Words, an identifier, or a time such as “last March”'
          }
          className="field"
          value={query}
          onChange={({ target }) => setQuery(target.value)}
        />
        <Segments
          label="Match"
          value={match}
          options={MATCHES}
          onChange={(next) => {
            setPattern(query)
            setMatch(next)
          }}
        />
      </Form>
      <Fold summary={<span className="text-soft">Filters</span>} open={isNarrowed}>
        <div className="grid grid-cols-2 gap-3 p-2.5 @2xl:grid-cols-5">
          {narrow('entity', 'Entity')}
          {narrow('agent', 'Agent')}
          {narrow('topic', 'Topic')}
          {narrow('since', 'From', 'date')}
          {narrow('until', 'To', 'date')}
        </div>
      </Fold>
      {search.query.trim() && (
        <>
          <Answer key={JSON.stringify(search)} search={search} />
          {match === 'regex' ? <ExactHits search={search} /> : <TypedHits search={search} />}
        </>
      )}
    </Section>
  )
}

function TypedHits({ search }: { search: MemorySearch }): ReactNode {
  return (
    <LoadedRows query={useTypedSearch(search)} empty="Nothing matches.">
      {(hit) => <HitRow key={hit.id} hit={hit} />}
    </LoadedRows>
  )
}

function ExactHits({ search }: { search: MemorySearch }): ReactNode {
  const found = useApi('searchMemory', search, { refetchOnWindowFocus: false, retry: false })
  return (
    <>
      {found.data?.incomplete && <Callout tone="warn">The time ran out before all was read. Narrow the dates.</Callout>}
      <LoadedRows query={found} empty="Nothing matches.">
        {(hit) => <HitRow key={hit.id} hit={hit} />}
      </LoadedRows>
    </>
  )
}

/** Offered only with a model, and asked only at a click, since it spends tokens. */
function Answer({ search }: { search: MemorySearch }): ReactNode {
  const hasModel = useApi('getMemoryHealth', { project_id: search.project_id }).data?.extraction.using
  const { data, error, isPending, mutate } = useMutation({ mutationFn: () => api.answerFromMemory(search) })
  if (!hasModel) return null
  if (data)
    return (
      <section aria-label="Answer" className="grid gap-2">
        <p className="whitespace-pre-wrap wrap-anywhere">{data.text}</p>
        {data.sources.length > 0 && (
          <Rows empty="">
            {data.sources.map((source, at) => (
              <li key={source.id} className="grid grid-cols-[auto_1fr] gap-2 px-3.5 py-2.5">
                <span className="text-soft">[{at + 1}]</span>
                <RecalledText recalled={source} />
              </li>
            ))}
          </Rows>
        )}
        <h3 className="mt-2 text-soft">All results</h3>
      </section>
    )
  return (
    <div className="grid justify-items-start gap-2">
      <Button needs="write" icon={Sparkles} busy={isPending} onClick={() => mutate()}>
        Write an answer
      </Button>
      {error && <Callout tone="bad">{error.message}</Callout>}
    </div>
  )
}

function HitRow({ hit }: { hit: RecallHit }): ReactNode {
  if (hit.external)
    return (
      <li className="grid gap-1 px-3.5 py-2.5">
        <RecalledText recalled={hit} />
        <p className="text-soft text-xs">Only the MCP server holds this.</p>
      </li>
    )
  return (
    <li className="grid gap-1 px-3.5 pt-2.5 pb-1">
      <RecalledText recalled={hit} />
      {['memory', 'wiki'].includes(hit.source) && (
        <Button needs="write" icon={Pencil} className="justify-self-start" onClick={() => correct(hit)}>
          Correct
        </Button>
      )}
      <SourcesFold id={hit.id} summary={`Score ${hit.score.toFixed(1)}, and its sources`}>
        <p className="font-mono text-soft text-xs wrap-anywhere">{explainScore(hit.explanation)}</p>
      </SourcesFold>
    </li>
  )
}

async function correct({ source, id, title, project_id }: Recalled): Promise<void> {
  if (source === 'wiki' && project_id) editPage(project_id, await api.getWikiPage({ project_id, title }))
  else editEntry(await api.getMemory({ id }))
}

export function SourcesFold(props: { id: string; count?: number; summary?: string; children?: ReactNode }): ReactNode {
  const { id, count, summary = count ? plural(count, 'source') : 'Its sources', children } = props
  if (count === 0) return null
  return (
    <Fold className="-mx-2.5 min-w-0" summary={<span className="text-soft text-xs">{summary}</span>}>
      <div className="mx-2.5 mb-2 grid gap-3 border-l pl-3">
        {children}
        <Sources id={id} />
      </div>
    </Fold>
  )
}

/** A page among them unfolds in its turn, down to the original words. */
function Sources({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useApi('expandMemory', { id })}>
      {({ items }) =>
        items.map((source) => (
          <div key={source.id} className="grid min-w-0">
            <RecalledText recalled={source} />
            {['journal', 'wiki'].includes(source.source) && <SourcesFold id={source.id} />}
          </div>
        ))
      }
    </Loaded>
  )
}

export function RecalledText({ recalled }: { recalled: Recalled }): ReactNode {
  const { source, title, speaker, text, created_at } = recalled
  const path = pathOf(recalled)
  return (
    <div className="grid min-w-0 gap-1">
      <div className="flex min-w-0 items-center gap-2">
        <Badge tone={source === 'memory' ? 'accent' : 'plain'}>{source === 'memory' ? 'entry' : source}</Badge>
        <span className="truncate font-medium">
          {path ? (
            <Link to={path} className="hover:underline">
              {title || 'Untitled'}
            </Link>
          ) : (
            title
          )}
        </span>
        <span className="ml-auto shrink-0 text-soft text-xs">
          {speaker && `${speaker} · `}
          <Ago at={created_at} />
        </span>
      </div>
      <Clamped text={text} />
    </div>
  )
}
