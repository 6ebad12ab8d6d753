import type { SetAsideWork } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { api, refresh, useApi } from '../daemon/api.ts'
import { storeChat } from '../daemon/project-feed.ts'
import { Button } from '../kit/button.tsx'
import { confirm } from '../kit/form.tsx'
import { Ago, plural } from '../kit/format.tsx'
import { Section } from '../kit/section.tsx'
import { go } from '../layout/panes.tsx'

const NAMED_PATHS = 20

/** Work that is in the project's store and in no chat, if there is any. */
export function SetAside({ projectId }: { projectId: string }): ReactNode {
  const items = useApi('listSetAsideWork', { id: projectId }).data?.items ?? []
  if (items.length === 0) return null
  return (
    <Section title="Work to recover">
      <p className="text-soft">
        These files are in no chat, as happens after a start on an older copy of the database.
      </p>
      <ul aria-label="Work to recover" className="card divide-y overflow-hidden">
        {items.map((work) => (
          <li key={work.id} className="flex min-h-11 flex-wrap items-center gap-x-3 gap-y-1 px-3.5 py-1.5">
            <span className="min-w-0 flex-1 basis-48 truncate font-medium">
              {work.paths.slice(0, NAMED_PATHS).join(', ') || 'No unapplied changes'}
            </span>
            <span className="text-soft text-xs">
              {plural(work.paths.length, 'file')} · <Ago at={work.updated_at} />
            </span>
            <Button look="quiet" onClick={() => drop(work)}>
              Drop
            </Button>
            <Button onClick={() => recover(work)}>Make a chat</Button>
          </li>
        ))}
      </ul>
    </Section>
  )
}

async function recover({ id, project_id }: SetAsideWork): Promise<void> {
  const chat = await api.recoverWork({ id: project_id, work_id: id })
  storeChat(chat)
  go(`/chats/${chat.id}`)
  await refresh('listSetAsideWork')
}

async function drop({ id, project_id, paths }: SetAsideWork): Promise<void> {
  const text = `This deletes the work in ${plural(paths.length, 'file')} for good.`
  if (!(await confirm({ title: 'Drop this work?', text, action: 'Drop', danger: true }))) return
  await api.dropSetAsideWork({ id: project_id, work_id: id })
  await refresh('listSetAsideWork')
}
