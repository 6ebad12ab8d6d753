import type { Member } from '@tenuto/contracts'
import { Plus } from 'lucide-react'
import type { ReactNode } from 'react'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { useMe } from '../daemon/me.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { confirm, FormDialog, Select } from '../kit/form.tsx'
import { LoadedRows, Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'

export function Members({ projectId }: { projectId: string }): ReactNode {
  return useMe().data?.has_team && <MemberList id={projectId} />
}

function MemberList({ id }: { id: string }): ReactNode {
  const changed = (): Promise<unknown> => Promise.all([refresh('listMembers', { id }), refresh('listUsers')])
  const add = async (): Promise<void> => {
    const { items } = await api.listUsers(ALL)
    const others = items.filter(({ role, project_ids }) => role !== 'admin' && !project_ids.includes(id))
    if (others.length === 0) throw new Error('Everybody has this project. Invite more on the People page.')
    void openDialog(
      <FormDialog
        title="Add a member"
        action="Add"
        onSubmit={({ user_id = '' }) => api.addMember({ id, user_id }).then(changed)}
      >
        <Select label="User" name="user_id" options={Object.fromEntries(others.map((user) => [user.id, user.name]))} />
      </FormDialog>,
    )
  }
  const remove = async ({ id: user_id, name }: Member): Promise<void> => {
    const text = 'Their running work here ends, and their schedules here are paused. Their chats stay.'
    if (await confirm({ title: `Take this project from ${name}?`, text, action: 'Remove', danger: true }))
      await api.removeMember({ id, user_id }).then(changed)
  }
  const actions = (
    <Button needs="admin" icon={Plus} onClick={add}>
      Add a member
    </Button>
  )
  return (
    <Section title="Members" actions={actions}>
      <LoadedRows query={useApi('listMembers', { id, ...ALL })} empty="Nobody.">
        {(member) => (
          <li key={member.id} className="flex min-h-11 items-center gap-2 px-3.5 py-2">
            <span className="flex-1 truncate font-medium">{member.name}</span>
            <Badge>{member.role}</Badge>
            {member.role !== 'admin' && (
              <Button needs="admin" aria-label={`Remove ${member.name}`} onClick={() => remove(member)}>
                Remove
              </Button>
            )}
          </li>
        )}
      </LoadedRows>
    </Section>
  )
}
