import { type Invitation, invitationLink, OWNER_ID, type Project, Role, type User } from '@tenuto/contracts'
import { KeyRound, Link2, Pencil, Plus, ScrollText, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { useProjects } from '../daemon/project-feed.ts'
import { Button } from '../kit/button.tsx'
import { Dialog, openDialog } from '../kit/dialog.tsx'
import { Checkbox, confirm, Field, FormDialog, Select } from '../kit/form.tsx'
import { moment } from '../kit/format.tsx'
import { Menu } from '../kit/menu.tsx'
import { LoadedRows, Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { Page } from '../layout/page.tsx'
import { usePane } from '../layout/panes.tsx'
import { ROLES } from './roles.ts'
import { showOnce } from './shown-once.tsx'
import { Tokens } from './tokens.tsx'

type Grant = Pick<User, 'role' | 'project_ids'>
type Person = Grant & { name: string }

export default function PeoplePage(): ReactNode {
  const pane = usePane()
  const projects = useProjects()
  const open = (form: Omit<PersonFormProps, 'projects'>): void =>
    void openDialog(<PersonForm {...form} projects={projects ?? []} />)
  const log = (
    <Button look="quiet" icon={ScrollText} onClick={() => pane.go('/audit')}>
      Audit log
    </Button>
  )
  const actions = projects && (
    <>
      <Button icon={Plus} onClick={() => open({ title: 'Add a user', action: 'Add', save: add })}>
        Add a user
      </Button>
      <Button
        look="primary"
        icon={Link2}
        onClick={() => open({ title: 'Invite somebody', action: 'Make a link', save: invite, mayChooseName: true })}
      >
        Invite
      </Button>
    </>
  )
  return (
    <Page title="People" actions={log}>
      <Section title="Users" actions={actions}>
        <LoadedRows query={useApi('listUsers', ALL, { refetchInterval: 15_000 })} empty="Nobody.">
          {(user) => projects && <UserRow key={user.id} user={user} projects={projects} />}
        </LoadedRows>
      </Section>
      <Section title="Invitations">
        <LoadedRows query={useApi('listInvitations', ALL, { refetchInterval: 15_000 })} empty="None is waiting.">
          {(invitation) => <InvitationRow key={invitation.id} invitation={invitation} projects={projects ?? []} />}
        </LoadedRows>
      </Section>
    </Page>
  )
}

function namesOf({ role, project_ids }: Grant, projects: Project[]): string {
  const names = projects.filter(({ id }) => project_ids.includes(id)).map(({ name }) => name)
  return role === 'admin' ? 'Every project' : names.join(', ') || 'No project yet'
}

function UserRow({ user, projects }: { user: User; projects: Project[] }): ReactNode {
  const { id, name, role } = user
  const edit = <PersonForm title={name} action="Save" user={user} projects={projects} save={(to) => change(user, to)} />
  const tokens = (
    <Dialog title={name}>
      <Tokens userId={id} />
    </Dialog>
  )
  const actions = [
    { title: 'Change…', icon: Pencil, run: () => openDialog(edit) },
    { title: 'Tokens…', icon: KeyRound, run: () => openDialog(tokens) },
    { title: 'Remove…', icon: Trash2, danger: true, hidden: id === OWNER_ID, run: () => remove(user) },
  ]
  return (
    <li className="flex items-center gap-2 py-2.5 pr-2 pl-3.5">
      <div className="grid min-w-0 flex-1 gap-1">
        <span className="truncate font-medium">{name}</span>
        <span className="text-soft text-xs">{namesOf(user, projects)}</span>
      </div>
      {id === OWNER_ID && <Badge>the home's token</Badge>}
      <Badge tone={role === 'admin' ? 'accent' : 'plain'}>{role}</Badge>
      <Menu label={`Actions for ${name}`} actions={actions} />
    </li>
  )
}

function InvitationRow({ invitation, projects }: { invitation: Invitation; projects: Project[] }): ReactNode {
  const { id, name, role, invited_by, expires_at } = invitation
  return (
    <li className="flex items-center gap-2 px-3.5 py-2.5">
      <div className="grid min-w-0 flex-1 gap-1">
        <span className="truncate font-medium">{name ?? 'Whoever has the link'}</span>
        <span className="text-soft text-xs">
          {namesOf(invitation, projects)} · from {invited_by} · until {moment(expires_at)}
        </span>
      </div>
      <Badge>{role}</Badge>
      <Button onClick={() => api.withdrawInvitation({ id }).then(() => refresh('listInvitations'))}>Withdraw</Button>
    </li>
  )
}

interface PersonFormProps {
  title: string
  action: string
  projects: Project[]
  user?: User
  mayChooseName?: boolean
  save(person: Person): Promise<void>
}

function PersonForm({ projects, user, mayChooseName, save, ...dialog }: PersonFormProps): ReactNode {
  const submit = ({ name = '', role = user?.role, ...ticked }: Record<string, string>): Promise<void> =>
    save({ name: name.trim(), role: Role.parse(role), project_ids: Object.keys(ticked) }).finally(() =>
      Promise.all([refresh('listUsers'), refresh('listInvitations'), refresh('listMembers'), refresh('getMe')]),
    )
  const hint = mayChooseName ? 'Leave it empty to let them choose.' : undefined
  return (
    <FormDialog {...dialog} onSubmit={submit}>
      <Field label="Name" name="name" required={!mayChooseName} maxLength={60} defaultValue={user?.name} hint={hint} />
      {user?.id !== OWNER_ID && (
        <>
          <Select label="Role" name="role" options={ROLES} defaultValue={user?.role} />
          <fieldset className="flex flex-wrap gap-x-5">
            <legend className="mb-1 font-medium">Projects</legend>
            {projects.map(({ id, name }) => (
              <Checkbox key={id} name={id} defaultChecked={user?.project_ids.includes(id)}>
                {name}
              </Checkbox>
            ))}
          </fieldset>
        </>
      )}
    </FormDialog>
  )
}

async function add(person: Person): Promise<void> {
  const { name, token } = await api.createUser(person)
  showOnce(`${name}'s token`, 'Pass it on in private.', { label: 'Token', text: token })
}

async function invite({ name, ...grant }: Person): Promise<void> {
  const [{ code }, { public_url }] = [
    await api.createInvitation({ ...grant, name: name || undefined }),
    await api.getStatus(),
  ]
  const text = invitationLink(public_url ?? location.origin, code)
  showOnce('The invitation', 'One person can join with this link, within 7 days.', { label: 'Link', text })
}

/** Projects are given first and taken last, so that work which they may go on with is not ended on the way. */
async function change(user: User, { name, role, project_ids }: Person): Promise<void> {
  const user_id = user.id
  for (const id of project_ids) if (!user.project_ids.includes(id)) await api.addMember({ id, user_id })
  if (name !== user.name || role !== user.role) await api.updateUser({ id: user_id, name, role })
  if (role === 'admin') return
  for (const id of user.project_ids) if (!project_ids.includes(id)) await api.removeMember({ id, user_id })
}

async function remove({ id, name }: User): Promise<void> {
  const text =
    'They are signed out everywhere, their running work ends, and their schedules are paused. Their chats stay.'
  if (!(await confirm({ title: `Remove ${name}?`, text, action: 'Remove', danger: true }))) return
  await api.removeUser({ id })
  await Promise.all([refresh('listUsers'), refresh('listInvitations'), refresh('getMe')])
}
