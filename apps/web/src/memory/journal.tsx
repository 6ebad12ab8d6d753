import type { JournalKind, MemoryPage } from '@tenuto/contracts'
import { NotebookPen, Trash2 } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { askText } from '../kit/form.tsx'
import { Ago } from '../kit/format.tsx'
import { Segments } from '../kit/picker.tsx'
import { LoadedRows, Pages, Section } from '../kit/section.tsx'
import { Markdown } from '../text/markdown.tsx'
import { changing } from './refresh.ts'
import { SourcesFold } from './search.tsx'
import { forgetPage } from './wiki.tsx'

const LEVELS = { day: 'Days', diary: 'Diary', week: 'Weeks', month: 'Months', lessons: 'Lessons' }
const EMPTY: Record<JournalKind, string> = {
  day: 'Every turn in this project gets a line here.',
  diary: 'Agents keep notes here, and so can you.',
  week: 'With a model or an agent for memory, each finished week is summed up here.',
  month: 'Each finished month is summed up from its weeks.',
  lessons: 'Lasting lessons are drawn from the weeks and the months.',
}

export function Journal({ projectId: project_id }: { projectId: string }): ReactNode {
  const [kind, setKind] = useState<JournalKind>('day')
  const [cursor, setCursor] = useState<string>()
  const pages = useApi('listMemoryPages', { project_id, source: 'journal', kind, cursor, limit: 10 })
  const choose = (next: JournalKind): void => {
    setKind(next)
    setCursor(undefined)
  }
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
      <Button icon={NotebookPen} onClick={note}>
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
        <h3 className="mr-auto font-medium">{title}</h3>
        {kind === 'diary' && (
          <>
            <Ago at={dated_at} className="text-soft text-xs" />
            <Button look="quiet" icon={Trash2} aria-label="Forget this note" onClick={() => forgetPage(page)} />
          </>
        )}
      </div>
      <Markdown text={kind === 'day' ? text.replace(/ \(turn \w+\)$/gm, '') : text} />
      <SourcesFold id={id} count={source_ids.length} />
    </li>
  )
}
