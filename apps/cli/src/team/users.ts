import type { Api } from '@tenuto/client'
import type { Project, Role } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { currentProject, findProject } from '../lookup/project.ts'
import { UsageError } from '../terminal/failure.ts'
import { note, report, success, warn } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { requireConsent } from '../terminal/prompts.ts'
import { table } from '../terminal/table.ts'
import { shortId } from '../terminal/words.ts'
import { findUser, projectNames } from './find.ts'

interface Grant {
  role?: Role
  project?: string[]
  expires?: string
}

async function grantOf(
  api: Api,
  { role = 'member', project = [], expires }: Grant,
): Promise<{ role: Role; project_ids: string[]; expires_at?: string }> {
  const projects = await Promise.all(project.map((typed) => findProject(api, typed)))
  return { role, project_ids: projects.map(({ id }) => id), expires_at: expires }
}

function projectOf(api: Api, invocation: Invocation, typed: string | undefined): Promise<Project> {
  return typed === undefined ? currentProject(api, invocation) : findProject(api, typed)
}

export async function list(invocation: Invocation, { project }: { project?: string }): Promise<void> {
  const { api } = await connect(invocation)
  if (project !== undefined) {
    const { id } = await findProject(api, project)
    const items = await everyItem((page) => api.listMembers({ id, ...page }))
    return report(invocation, { items }, (shown) =>
      table(
        shown.items.map(({ name, role }) => [name, role]),
        { head: ['NAME', 'ROLE'] },
      ),
    )
  }
  const [items, names] = [await everyItem(api.listUsers), await projectNames(api)]
  report(invocation, { items }, (shown) =>
    table(
      shown.items.map((user) => [shortId(user.id), user.name, user.role, names(user)]),
      { head: ['ID', 'NAME', 'ROLE', 'PROJECTS'], elastic: 3 },
    ),
  )
}

export async function add(invocation: Invocation, name: string, grant: Grant): Promise<void> {
  const { api } = await connect(invocation)
  const user = await api.createUser({ name, ...(await grantOf(api, grant)) })
  if (!invocation.json) note(success(`Added ${printableLine(user.name)}. Their token is shown only this once:`))
  report(invocation, user, ({ token }) => token)
}

export async function invite(invocation: Invocation, name: string | undefined, grant: Grant): Promise<void> {
  const { api } = await connect(invocation)
  const invitation = await api.createInvitation({ name, ...(await grantOf(api, grant)) })
  if (!invocation.json)
    note(`One person can join as ${invitation.role} with this link, until ${invitation.expires_at}:`)
  report(invocation, invitation, ({ link }) => link)
  if (!invocation.json && /^(localhost|127\.|\[::1\])/.test(new URL(invitation.link).hostname))
    warn('It opens only on this machine. For others, put a TLS proxy in front, and set public_url in config.toml.')
}

export async function invitations(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const [items, names] = [await everyItem(api.listInvitations), await projectNames(api)]
  report(invocation, { items }, (shown) =>
    items.length === 0
      ? 'No invitation waits. Make one: tenuto user invite'
      : table(
          shown.items.map((each) => [shortId(each.id), each.name ?? '', each.role, each.expires_at, names(each)]),
          { head: ['ID', 'NAME', 'ROLE', 'UNTIL', 'PROJECTS'], elastic: 4 },
        ),
  )
}

export async function withdraw(invocation: Invocation, typed: string): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = byPrefix(await everyItem(api.listInvitations), typed, 'invitation', 'tenuto user invitations')
  report(invocation, await api.withdrawInvitation({ id }), () => success('Withdrawn.'))
}

export async function set(invocation: Invocation, typed: string, patch: { name?: string; role?: Role }): Promise<void> {
  if (patch.name === undefined && !patch.role) throw new UsageError('Give --name, --role or both.')
  const { api } = await connect(invocation)
  const user = await api.updateUser({ id: (await findUser(api, typed)).id, ...patch })
  report(invocation, user, ({ name, role }) => success(`${name} has the role ${role}.`))
}

export async function grant(invocation: Invocation, typed: string, where: string | undefined): Promise<void> {
  const { api } = await connect(invocation)
  const [user, project] = [await findUser(api, typed), await projectOf(api, invocation, where)]
  const member = await api.addMember({ id: project.id, user_id: user.id })
  report(invocation, member, ({ name }) => success(`${name} has ${printableLine(project.name)}.`))
}

export async function revoke(invocation: Invocation, typed: string, where: string | undefined): Promise<void> {
  const { api } = await connect(invocation)
  const [user, project] = [await findUser(api, typed), await projectOf(api, invocation, where)]
  const answer = await api.removeMember({ id: project.id, user_id: user.id })
  report(invocation, answer, () => success(printableLine(`${user.name} no longer has ${project.name}.`)))
}

export async function remove(invocation: Invocation, typed: string, options: { yes?: boolean }): Promise<void> {
  const { api } = await connect(invocation)
  const user = await findUser(api, typed)
  const name = printableLine(user.name)
  await requireConsent(invocation, options, `Remove ${name}, and end their tokens, work and schedules?`)
  report(invocation, await api.removeUser({ id: user.id }), () => success(`Removed ${name}. Their chats stay.`))
}
