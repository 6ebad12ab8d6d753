import { type AuditEntry, describeDetails } from '@tenuto/contracts'
import { type ReactNode, useState } from 'react'
import { ALL, useApi } from '../daemon/api.ts'
import { useProjects } from '../daemon/project-feed.ts'
import { Select } from '../kit/form.tsx'
import { moment } from '../kit/format.tsx'
import { LoadedRows, Pages } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { Page } from '../layout/page.tsx'

const KINDS = {
  '': 'Everything',
  sign_in: 'Sign-ins',
  user: 'Users',
  member: 'Members',
  token: 'Tokens',
  invitation: 'Invitations',
  permission: "Agents' permissions",
  changes: 'Applies',
  pull_request: 'Pushes and merges',
  settings: 'Settings',
  project: 'Projects',
}

export default function AuditPage(): ReactNode {
  const [filter, setFilter] = useState<{ user_id?: string; action?: string; cursor?: string }>({})
  const users = useApi('listUsers', ALL).data?.items ?? []
  const entries = useApi('listAudit', filter, { staleTime: 0 })
  const narrow = (field: 'user_id' | 'action', value: string): void =>
    setFilter({ ...filter, cursor: undefined, [field]: value || undefined })
  const people = { '': 'Anybody', ...Object.fromEntries(users.map(({ id, name }) => [id, name])) }
  return (
    <Page title="Audit log">
      <div className="grid grid-cols-2 gap-3">
        <Select label="Who" options={people} onChange={({ target }) => narrow('user_id', target.value)} />
        <Select label="What" options={KINDS} onChange={({ target }) => narrow('action', target.value)} />
      </div>
      <LoadedRows query={entries} empty="Nothing is recorded.">
        {(entry) => <Entry key={entry.id} entry={entry} />}
      </LoadedRows>
      <Pages
        cursor={filter.cursor}
        next={entries.data?.next_cursor}
        onGo={(cursor) => setFilter({ ...filter, cursor })}
      />
    </Page>
  )
}

function Entry({ entry }: { entry: AuditEntry }): ReactNode {
  const { user, action, project_id, created_at } = entry
  const project = useProjects()?.find(({ id }) => id === project_id)?.name ?? project_id
  return (
    <li className="grid gap-1 px-3.5 py-2.5">
      <div className="flex flex-wrap items-center gap-2">
        <Badge tone={action === 'sign_in.failed' ? 'bad' : 'plain'}>{action}</Badge>
        <span className="font-medium">{user?.name}</span>
        {project && <span className="text-soft">in {project}</span>}
        <time dateTime={created_at} className="ml-auto text-soft text-xs">
          {moment(created_at)}
        </time>
      </div>
      <p className="text-soft text-xs wrap-anywhere">{describeDetails(entry)}</p>
    </li>
  )
}
