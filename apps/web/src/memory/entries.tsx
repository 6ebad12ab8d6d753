import { type MemoryEntry, scopeWords, writerOf } from '@tenuto/contracts'
import { ArchiveRestore, Check, History, MoveUpRight, Pencil, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { api, useApi } from '../daemon/api.ts'
import { useProjects } from '../daemon/project-feed.ts'
import { Button } from '../kit/button.tsx'
import { Dialog, openDialog } from '../kit/dialog.tsx'
import { Ago, plural } from '../kit/format.tsx'
import { type Action, Menu } from '../kit/menu.tsx'
import { Segments } from '../kit/picker.tsx'
import { Pages, Rows, Section } from '../kit/section.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { ChatLink } from '../layout/chat-link.tsx'
import { useChoice, useCursor } from '../layout/panes.tsx'
import { Clamped } from './clamped.tsx'
import { Decisions } from './decisions.tsx'
import { editEntry, forgetEntry, moveEntry } from './entry-dialogs.tsx'
import { changing, POLLED } from './refresh.ts'

const STATUSES = { active: 'In use', superseded: 'Superseded', archived: 'Archived' }

export function Entries({ projectId }: { projectId?: string }): ReactNode {
  const [status, setStatus] = useChoice('status', STATUSES)
  const [cursor, setCursor] = useCursor()
  const pending = useApi('listMemory', { project_id: projectId, status: 'pending' }, POLLED).data?.items ?? []
  const entries = useApi('listMemory', { project_id: projectId, status, cursor }, POLLED)
  const rows = (items: MemoryEntry[]): ReactNode[] =>
    items.map((entry) => <EntryRow key={entry.id} entry={entry} named={!projectId} />)
  const empty =
    status === 'active' ? 'Nothing yet. Type /remember in a chat, or add an entry here.' : `No ${status} entries.`
  return (
    <>
      {pending.length > 0 && (
        <Section title="Waiting for you">
          <Rows empty="">{rows(pending)}</Rows>
        </Section>
      )}
      <Section
        title="Entries"
        actions={<Segments label="Status" value={status} options={STATUSES} onChange={setStatus} />}
      >
        <Loaded query={entries}>{({ items }) => <Rows empty={empty}>{rows(items)}</Rows>}</Loaded>
        <Pages cursor={cursor} next={entries.data?.next_cursor} onGo={setCursor} />
      </Section>
    </>
  )
}

function EntryRow({ entry, named }: { entry: MemoryEntry; named: boolean }): ReactNode {
  const { id, name, status, provenance } = entry
  const project = useProjects()?.find((each) => each.id === entry.project_id)
  const approve = (): Promise<unknown> => changing(api.approveMemory({ id }))
  const actions: Action[] = [
    { title: 'Edit', needs: 'write', icon: Pencil, run: () => editEntry(entry) },
    { title: 'Move to another scope', needs: 'write', icon: MoveUpRight, run: () => moveEntry(entry) },
    {
      title: 'Put back in use',
      needs: 'write',
      icon: ArchiveRestore,
      run: approve,
      hidden: status === 'active' || status === 'pending',
    },
    { title: 'History', icon: History, run: () => showHistory(entry) },
    { title: 'Forget', needs: 'write', icon: Trash2, danger: true, run: () => forgetEntry(entry) },
  ]
  return (
    <li className="flex items-start gap-2 py-2.5 pr-2 pl-3.5">
      <div className="grid min-w-0 flex-1 gap-1">
        <div className="flex flex-wrap items-center gap-1.5">
          <h3 className="mr-1 font-medium wrap-anywhere">{name}</h3>
          <Badge tone={entry.scope === 'project' ? 'plain' : 'accent'}>{scopeWords(entry)}</Badge>
          {entry.type !== 'project' && <Badge>{entry.type}</Badge>}
          {entry.topic && <Badge>#{entry.topic}</Badge>}
          {status === 'pending' && entry.supersedes && <Badge tone="warn">replaces an entry</Badge>}
        </div>
        {status === 'pending' ? <Proposed entry={entry} /> : <Clamped text={entry.content} />}
        <p className="text-soft text-xs">
          {named && project && `${project.name} · `}By {writerOf(provenance)}
          {provenance.chat_id && (
            <>
              {' in '}
              <ChatLink id={provenance.chat_id} gone="a deleted chat" className="link">
                a chat
              </ChatLink>
            </>
          )}
          {' · '}
          <Ago at={entry.updated_at} /> · importance {entry.current_importance.toFixed(1)} · recalled{' '}
          {plural(entry.access_count, 'time')}
        </p>
        {status === 'pending' && (
          <div className="mt-1 flex gap-2">
            <Button needs="write" icon={Check} onClick={approve}>
              Approve
            </Button>
            <Button needs="write" look="quiet" icon={Trash2} onClick={() => forgetEntry(entry)}>
              Forget
            </Button>
          </div>
        )}
      </div>
      <Menu label={`Actions for ${name}`} actions={actions} />
    </li>
  )
}

/** All of what would be approved, under the text that it would replace. */
function Proposed({ entry: { content, supersedes } }: { entry: MemoryEntry }): ReactNode {
  const replaced = useApi('getMemory', { id: supersedes ?? '' }, { ...POLLED, enabled: supersedes !== null }).data
  const text = 'whitespace-pre-wrap leading-5 wrap-anywhere'
  return (
    <>
      {replaced && <del className={`${text} text-soft`}>{replaced.content}</del>}
      <p className={text}>{content}</p>
    </>
  )
}

function showHistory({ id, name }: MemoryEntry): void {
  void openDialog(
    <Dialog title={name} wide>
      <Decisions entryId={id} />
    </Dialog>,
  )
}
