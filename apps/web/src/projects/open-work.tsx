import type { WorkItem } from '@tenuto/contracts'
import { Check, Pencil, Plus, RotateCcw, Trash2 } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { confirm, Field, FormDialog, TextArea } from '../kit/form.tsx'
import { Ago } from '../kit/format.tsx'
import { type Action, Menu } from '../kit/menu.tsx'
import { LoadedRows, Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { Link } from '../layout/panes.tsx'

/** Nothing announces what an agent adds or claims. */
const POLL_MS = 15_000
const TONES = { open: 'plain', claimed: 'accent', done: 'good' } as const

const changing = (change: Promise<unknown>): Promise<unknown> => change.finally(() => refresh('listWork'))

export function OpenWork({ projectId }: { projectId: string }): ReactNode {
  const [showsDone, setShowsDone] = useState(false)
  const wanted = { id: projectId, status: showsDone ? ('done' as const) : undefined, ...ALL }
  const actions = (
    <>
      <Button look="quiet" aria-pressed={showsDone} onClick={() => setShowsDone(!showsDone)}>
        Finished work
      </Button>
      <Button needs="write" icon={Plus} onClick={() => void openDialog(<WorkDialog projectId={projectId} />)}>
        Add work
      </Button>
    </>
  )
  return (
    <Section title="Open work" actions={actions}>
      <LoadedRows
        query={useApi('listWork', wanted, { refetchInterval: POLL_MS })}
        empty={showsDone ? 'Nothing is finished yet.' : 'Nothing is listed. A woken agent can take up what you add.'}
      >
        {(item) => <WorkRow key={item.id} item={item} />}
      </LoadedRows>
    </Section>
  )
}

function WorkRow({ item }: { item: WorkItem }): ReactNode {
  const { title, detail, status, added_by, chat_id, created_at } = item
  return (
    <li className="flex items-center gap-2 py-2.5 pr-2 pl-3.5">
      <div className="grid min-w-0 flex-1 gap-1">
        <p className="flex flex-wrap items-center gap-2">
          <span className="font-medium wrap-anywhere">{title}</span>
          <Badge tone={TONES[status]}>{status}</Badge>
          {chat_id && (
            <Link to={`/chats/${chat_id}`} className="link text-xs">
              Open its chat
            </Link>
          )}
        </p>
        {detail && <p className="line-clamp-2 wrap-anywhere">{detail}</p>}
        <p className="text-soft text-xs">
          {added_by} · <Ago at={created_at} />
        </p>
      </div>
      <Menu needs="write" label={`Actions for ${title}`} actions={actionsOf(item)} />
    </li>
  )
}

function actionsOf(item: WorkItem): Action[] {
  const at = { id: item.project_id, item_id: item.id }
  const set = (status: 'open' | 'done'): Promise<unknown> => changing(api.updateWork({ ...at, status }))
  const remove = async (): Promise<void> => {
    const question = { title: 'Delete this item?', text: item.title, action: 'Delete', danger: true }
    if (await confirm(question)) await changing(api.deleteWork(at))
  }
  return [
    { title: 'Edit', icon: Pencil, run: () => openDialog(<WorkDialog projectId={item.project_id} item={item} />) },
    ...(item.status === 'done' ? [] : [{ title: 'Mark as done', icon: Check, run: () => set('done') }]),
    ...(item.status === 'open' ? [] : [{ title: 'Open again', icon: RotateCcw, run: () => set('open') }]),
    { title: 'Delete', icon: Trash2, run: remove },
  ]
}

function WorkDialog({ projectId: id, item }: { projectId: string; item?: WorkItem }): ReactNode {
  const save = ({ title = '', detail }: Record<string, string>): unknown =>
    changing(item ? api.updateWork({ id, item_id: item.id, title, detail }) : api.addWork({ id, title, detail }))
  return (
    <FormDialog title={item ? 'Edit work' : 'New work'} action="Save" onSubmit={save}>
      <Field label="Title" name="title" required maxLength={200} defaultValue={item?.title} />
      <TextArea label="Detail" name="detail" rows={6} defaultValue={item?.detail} />
    </FormDialog>
  )
}
