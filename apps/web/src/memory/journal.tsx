import type { JournalKind, MemoryPage } from '@tenuto/contracts'
import { NotebookPen, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { askText } from '../kit/form.tsx'
import { Ago } from '../kit/format.tsx'
import { Segments } from '../kit/picker.tsx'
import { LoadedRows, Pages, Section } from '../kit/section.tsx'
import { useChoice, useCursor } from '../layout/panes.tsx'
import { Markdown } from '../text/markdown.tsx'
import { changing } from './refresh.ts'
import { SourcesFold } from './search.tsx'
import { forgetPage } from './wiki.tsx'

const LEVELS = { day: 'Days', diary: 'Diary', week: 'Weeks', month: 'Months', lessons: 'Lessons', note: 'Notes' }
const EMPTY: Record<JournalKind, string> = {
  day: 'Every turn in this project gets a line here.',
  diary: 'Agents keep notes here, and so can you.',
  week: 'With a model or an agent for memory, each finished week is summed up here.',
  month: 'Each finished month is summed up from its weeks.',
  lessons: 'Lasting lessons are drawn from the weeks and the months.',
  note: "The daily notes in your workspace's memory folder are shown and searched here.",
}

export function Journal({ projectId: project_id }: { projectId: string }): ReactNode {
  const [kind, choose] = useChoice('level', LEVELS)
  const [cursor, setCursor] = useCursor()
  const pages = useApi('listMemoryPages', { project_id, source: 'journal', kind, cursor, limit: 10 })
  const note = (): void =>
    askText({
      title: 'Add to the diary',
      label: 'Note',
      action: 'Add',
      maxLength: 4000,
      onSubmit: (text) => changing(api.writeDiary({ project_id, text })).then(() => choose('diary')),
    })
  const actions = (
    <>
      <Segments label="Level" value={kind} options={LEVELS} onChange={choose} />
      <Button needs="write" icon={NotebookPen} onClick={note}>
        Add a note
      </Button>
    </>
  )
  return (
    <Section title="Journal" actions={actions}>
      <LoadedRows query={pages} empty={EMPTY[kind]}>
        {(page) => <JournalPage key={page.id} page={page} />}
      </LoadedRows>
      <Pages cursor={cursor} next={pages.data?.next_cursor} onGo={setCursor} />
    </Section>
  )
}

function JournalPage({ page }: { page: MemoryPage }): ReactNode {
  const { id, kind, title, text, source_ids, dated_at } = page
  return (
    <li className="grid min-w-0 gap-1.5 px-3.5 py-2.5">
      <div className="flex items-center gap-2">
        <h3 className="font-medium">{title}</h3>
        <span className="mr-auto text-soft text-xs">{kind === 'day' && 'A day in UTC, with times on your clock'}</span>
        {kind === 'diary' && (
          <>
            <Ago at={dated_at} className="text-soft text-xs" />
            <Button
              needs="write"
              look="quiet"
              icon={Trash2}
              aria-label="Forget this note"
              onClick={() => forgetPage(page)}
            />
          </>
        )}
      </div>
      <Markdown text={kind === 'day' ? forReader(page) : text} />
      <SourcesFold id={id} count={source_ids.length} />
    </li>
  )
}

function forReader({ title: day, text }: MemoryPage): string {
  const clock = (_: string, time: string): string =>
    `- ${new Date(`${day}T${time}Z`).toLocaleString(undefined, { weekday: 'short', hour: 'numeric', minute: '2-digit' })} `
  return text.replace(/ \(turn \w+\)$/gm, '').replace(/^- (\d\d:\d\d) /gm, clock)
}
