import { hasCode, type MemoryPage, type MemoryWritten, WIKI_PAGE_LENGTH, WikiKind } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { api } from '../daemon/api.ts'
import { openDialog } from '../kit/dialog.tsx'
import { askText, confirm, Field, FormDialog, Select, TextArea } from '../kit/form.tsx'
import { changing } from './refresh.ts'

type Form = Record<string, string>
/** Shows the page of that title. */
type Open = (title: string) => void

const KINDS = Object.fromEntries(WikiKind.options.map((kind) => [kind, kind]))

export function createPage(project_id: string, onOpen: Open, suggested = ''): void {
  const create = async ({ title = '', text = '', kind }: Form): Promise<void> => {
    await changing(api.createWikiPage({ project_id, title, text, kind: WikiKind.parse(kind) }))
    onOpen(title)
  }
  void openDialog(
    <FormDialog title="New page" action="Save" wide onSubmit={create}>
      <div className="grid gap-4 sm:grid-cols-[3fr_1fr]">
        <Field name="title" label="Title" required maxLength={120} defaultValue={suggested} />
        <Select name="kind" label="Kind" options={KINDS} defaultValue="concept" />
      </div>
      <PageText rows={12} />
    </FormDialog>,
  )
}

/** The save names the version that was opened. A newer one is shown before it is replaced. */
export function editPage(project_id: string, page: MemoryPage): void {
  const save = (form: Form, { dated_at } = page): Promise<MemoryWritten> =>
    changing(api.editWikiPage({ id: page.id, dated_at, text: form.text, kind: WikiKind.parse(form.kind) })).catch(
      async (error: unknown) => {
        if (!hasCode(error, 'conflict')) throw error
        const newer = await api.getWikiPage({ project_id, title: page.title })
        const text = `It now says: ${newer.text}`
        if (!(await confirm({ title: 'This page has changed', text, action: 'Replace it with mine' }))) throw error
        return save(form, newer)
      },
    )
  void openDialog(
    <FormDialog title={`Edit "${page.title}"`} action="Save" wide onSubmit={(form) => save(form)}>
      <PageText rows={14} defaultValue={page.text} />
      <Select name="kind" label="Kind" options={KINDS} defaultValue={page.kind} />
    </FormDialog>,
  )
}

export function appendToPage({ id, title }: MemoryPage): void {
  void openDialog(
    <FormDialog
      title={`Add to "${title}"`}
      action="Add"
      onSubmit={({ text = '' }) => changing(api.appendToWikiPage({ id, text }))}
    >
      <PageText rows={5} />
    </FormDialog>,
  )
}

export function renamePage({ id, title: old }: MemoryPage, onOpen: Open): void {
  askText({
    title: 'Rename this page',
    label: 'Title',
    hint: 'Links to it follow.',
    action: 'Rename',
    defaultValue: old,
    maxLength: 120,
    onSubmit: (title) => changing(api.editWikiPage({ id, title }).then(() => onOpen(title))),
  })
}

export function mergePage({ id, title }: MemoryPage, onOpen: Open): void {
  askText({
    title: `Merge "${title}"`,
    label: 'Into the page titled',
    hint: 'Its text, its sources and the links to it move there.',
    action: 'Merge',
    maxLength: 120,
    onSubmit: (into) => changing(api.mergeWikiPage({ id, into }).then(() => onOpen(into))),
  })
}

export async function rebuildPage({ id, title }: MemoryPage): Promise<void> {
  const rebuild = (): Promise<unknown> => changing(api.rebuildWikiPage({ id }))
  await openDialog(
    <FormDialog title={`Rebuild "${title}"?`} action="Rebuild" onSubmit={rebuild}>
      <p className="text-soft">
        It is written again from what memory holds now. Lines that you wrote stay, and Decisions can revert it.
      </p>
    </FormDialog>,
  )
}

function PageText(props: { rows: number; defaultValue?: string }): ReactNode {
  const hint = 'Markdown. [[Title]] links to another page.'
  return <TextArea name="text" label="Text" hint={hint} required maxLength={WIKI_PAGE_LENGTH} {...props} />
}
