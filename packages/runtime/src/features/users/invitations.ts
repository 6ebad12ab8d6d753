import { basename } from 'node:path'
import {
  DAY_MS,
  type Invitation,
  invitationLink,
  type RouteInput,
  type RouteOutput,
  type Routes,
  TenutoError,
  type User,
} from '@tenuto/contracts'
import { ensure, failedCheck } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import { type InvitationRow, newSecret } from '../../store/access/roster.ts'
import { invitationEnded } from '../../store/access.ts'
import type { Actor } from '../../store/actor.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Kernel } from '../feature.ts'
import { futureTime } from './tokens.ts'
import type { Users } from './users.ts'

const LASTS_MS = 7 * DAY_MS

/** Each lets one person become a user. */
export class Invitations {
  constructor(
    private readonly deps: Pick<Kernel, 'sql' | 'access' | 'config' | 'known' | 'endpoint'>,
    private readonly users: Users,
  ) {}

  list(): Invitation[] {
    return this.deps.access.openInvitations().map(toInvitation)
  }

  async create(
    given: RouteInput<Routes['createInvitation']>,
    actor: Actor,
  ): Promise<RouteOutput<Routes['createInvitation']>> {
    const { sql, access, config, endpoint } = this.deps
    const { name = null, role, project_ids } = given
    for (const id of project_ids) await loadProject(sql, id)
    if (this.users.list().some((user) => user.name.toLowerCase() === name?.toLowerCase()))
      throw new TenutoError('conflict', `There is already a user "${name}". Make them a token, or choose another name.`)
    const [id, { secret, digest }] = [newId(), newSecret('tni')]
    const expires_at = futureTime(given.expires_at) ?? new Date(Date.now() + LASTS_MS)
    await sql.batch([
      sql`delete from invitations where expires_at < now()`,
      sql`insert into invitations (id, digest, name, role, project_ids, actor, expires_at)
        values (${id}, ${digest}, ${name}, ${role}, ${project_ids}::text[], ${JSON.stringify(actor)}::text::jsonb,
          ${expires_at}::timestamptz)`,
    ])
    await access.reload()
    await access.audit(actor, 'invitation.created', { invitation_id: id, name, role, projects: project_ids })
    const link = invitationLink(config.public_url ?? endpoint().url, secret)
    return { ...toInvitation({ id, digest, name, role, project_ids, actor, expires_at }), code: secret, link }
  }

  async withdraw(id: string, actor: Actor): Promise<void> {
    const { sql, access } = this.deps
    const gone = await sql`delete from invitations where id = ${id} returning id`
    await access.reload()
    found(gone, 'invitation', id)
    await access.audit(actor, 'invitation.withdrawn', { invitation_id: id })
  }

  async read(id: string): Promise<RouteOutput<Routes['getInvitation']>> {
    const invitation = this.#open(id)
    const projects = (await this.deps.known.all()).filter((project) => invitation.project_ids.includes(project.id))
    return { ...invitation, project_names: projects.map(({ path }) => basename(path)) }
  }

  async accept(id: string, chosen: string | undefined): Promise<User & { token: string }> {
    const { sql, access } = this.deps
    const { role, project_ids, invited_by, ...invitation } = this.#open(id)
    const name = invitation.name ?? chosen
    if (!name) throw new TenutoError('invalid_request', 'Give the name that the others will know you by.')
    const take = sql`with taken as (delete from invitations where id = ${id} returning id)
      ${ensure(sql, sql`exists (select from taken)`, 'open')}`
    const user = await this.users.insert({ name, role, project_ids }, [take]).catch((error: unknown) => {
      throw failedCheck(error) === 'open' ? invitationEnded() : error
    })
    const details = { invitation_id: id, invited_by, role, projects: user.project_ids }
    await access.audit(access.actorOf(user.id), 'invitation.accepted', details)
    return user
  }

  #open(id: string): Invitation {
    const invitation = this.list().find((each) => each.id === id)
    if (!invitation) throw invitationEnded()
    return invitation
  }
}

function toInvitation({ id, name, role, project_ids, actor, expires_at }: InvitationRow): Invitation {
  return { id, name, role, project_ids, invited_by: actor.name, expires_at: expires_at.toISOString() }
}
