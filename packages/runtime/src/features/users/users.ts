import { type Me, type Member, OWNER_ID, type RouteInput, type Routes, TenutoError, type User } from '@tenuto/contracts'
import { failedCheck, type Statement } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import type { Actor } from '../../store/actor.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Kernel } from '../feature.ts'
import { futureTime, newToken } from './tokens.ts'

type NewUser = RouteInput<Routes['createUser']>

/** Users, and which projects they have. */
export class Users {
  constructor(private readonly deps: Pick<Kernel, 'sql' | 'access' | 'events'>) {}

  list(): User[] {
    return [...this.deps.access.roster.users.keys()].map((id) => this.get(id))
  }

  get(id: string): User {
    const user = this.deps.access.roster.users.get(id)
    const { created_at, ...row } = found(user ? [user] : [], 'user', id)
    return { ...row, created_at: created_at.toISOString() }
  }

  me({ id, token_id }: Actor): Me {
    return { ...this.get(id), token_id: token_id ?? null, has_team: this.deps.access.hasTeam }
  }

  async create(given: NewUser, actor: Actor): Promise<User & { token: string }> {
    for (const id of given.project_ids) await loadProject(this.deps.sql, id)
    const user = await this.insert(given)
    await this.deps.access.audit(actor, 'user.added', { ...named(user), role: user.role, projects: user.project_ids })
    return user
  }

  /** The user, their projects and their first token commit together, after `first`. */
  async insert(given: NewUser, first: Statement[] = []): Promise<User & { token: string }> {
    const { sql } = this.deps
    const { name, role, project_ids } = given
    const id = newId()
    const token = newToken(sql, { user_id: id, name: 'first', expires_at: futureTime(given.expires_at) })
    await this.#commit(name, [
      ...first,
      sql`insert into users (id, name, role) values (${id}, ${name}, ${role})`,
      sql`insert into project_members (project_id, user_id)
        select id, ${id} from projects where id = any(${project_ids}::text[])`,
      token.insert,
    ])
    return { ...this.get(id), token: token.secret }
  }

  async update(id: string, patch: Partial<Pick<User, 'name' | 'role'>>, actor: Actor): Promise<User> {
    const { sql, access } = this.deps
    const before = this.get(id)
    if (id === OWNER_ID && patch.role && patch.role !== 'admin') throw ownerStays()
    await this.#commit(patch.name, [
      sql`update users set name = coalesce(${patch.name ?? null}, name), role = coalesce(${patch.role ?? null}, role)
        where id = ${id}`,
    ])
    await access.audit(actor, 'user.changed', { ...named(before), ...patch })
    return this.get(id)
  }

  async remove(id: string, actor: Actor): Promise<void> {
    const { sql, access, events } = this.deps
    const user = this.get(id)
    if (id === OWNER_ID) throw ownerStays()
    const statements = (): Statement[] => [
      sql`update users set removed_at = now() where id = ${id}`,
      sql`delete from user_tokens where user_id = ${id}`,
      sql`delete from project_members where user_id = ${id}`,
    ]
    await events.commit({ project_id: '' }, { statements, announce: [{ type: 'user.removed', data: { id } }] })
    await access.reload()
    await access.audit(actor, 'user.removed', named(user))
  }

  async members(projectId: string): Promise<Member[]> {
    await loadProject(this.deps.sql, projectId)
    return this.list()
      .filter(({ role, project_ids }) => role === 'admin' || project_ids.includes(projectId))
      .map(toMember)
  }

  async addMember(project_id: string, userId: string, actor: Actor): Promise<Member> {
    const { sql, access } = this.deps
    const user = this.get(userId)
    await loadProject(sql, project_id)
    const added = await sql`insert into project_members (project_id, user_id) values (${project_id}, ${userId})
      on conflict do nothing returning user_id`
    await access.reload()
    if (added.length > 0) await access.audit(actor, 'member.added', { project_id, ...named(user) })
    return toMember(user)
  }

  async removeMember(project_id: string, userId: string, actor: Actor): Promise<void> {
    const { sql, access } = this.deps
    const user = this.get(userId)
    if (user.role === 'admin') {
      throw new TenutoError(
        'invalid_state',
        `${user.name} is an admin, and so has every project. Lower their role first.`,
      )
    }
    const gone = await sql`delete from project_members where project_id = ${project_id} and user_id = ${userId}
      returning user_id`
    await access.reload()
    if (gone.length === 0) throw new TenutoError('not_found', `${user.name} is no member of that project.`)
    await access.audit(actor, 'member.removed', { project_id, ...named(user) })
  }

  async #commit(name: string | undefined, statements: Statement[]): Promise<void> {
    await this.deps.sql.batch(statements).catch((error: unknown) => {
      if (failedCheck(error) !== 'users_name_unique') throw error
      throw new TenutoError('conflict', `There is already a user "${name}". Choose another name.`)
    })
    await this.deps.access.reload()
  }
}

function toMember({ id, name, role }: User): Member {
  return { id, name, role }
}

function named({ id, name }: User): Record<string, string> {
  return { user: name, user_id: id }
}

function ownerStays(): TenutoError {
  const advice = 'To shut out whoever has it, run `tenuto token rotate`.'
  return new TenutoError('invalid_state', `This user is the home's token, and is always an admin. ${advice}`)
}
