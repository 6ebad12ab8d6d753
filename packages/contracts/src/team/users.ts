import { z } from 'zod'
import { Done, defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'
import { Role } from './roles.ts'

/** It goes into commits and terminals as it is. */
const PlainName = z
  .string()
  .trim()
  .min(1)
  .max(60)
  .regex(/^[^\p{Cc}\p{Bidi_Control}<>]*$/u, 'expected a name on one line, without < or >')
const Expiry = z.iso.datetime({ offset: true })
const ProjectIds = z.array(Id).max(500)

export const User = z.object({
  id: Id,
  name: z.string(),
  role: Role,
  /** Those that they are a member of. An admin has every project, whatever is here. */
  project_ids: z.array(Id),
  created_at: Timestamp,
})
export type User = z.infer<typeof User>

export const Me = User.extend({
  /** Null for the home's token. */
  token_id: Id.nullable(),
  /** Whether there is any other user. */
  has_team: z.boolean(),
})
export type Me = z.infer<typeof Me>

export const UserToken = z.object({
  id: Id,
  user_id: Id,
  name: z.string(),
  created_at: Timestamp,
  expires_at: Timestamp.nullable(),
  /** When it was last used after an hour's pause. */
  signed_in_at: Timestamp.nullable(),
})
export type UserToken = z.infer<typeof UserToken>

export const Member = User.pick({ id: true, name: true, role: true })
export type Member = z.infer<typeof Member>

export const Invitation = z.object({
  id: Id,
  /** Null lets whoever accepts it choose. */
  name: z.string().nullable(),
  role: Role,
  project_ids: z.array(Id),
  invited_by: z.string(),
  expires_at: Timestamp,
})
export type Invitation = z.infer<typeof Invitation>

export const AuditEntry = z.object({
  id: Id,
  /** Null for a failed sign-in, and for what Tenuto noticed by itself. */
  user: z.object({ id: Id, name: z.string() }).nullable(),
  origin: z.string().nullable(),
  action: z.string(),
  project_id: Id.nullable(),
  details: z.record(z.string(), z.unknown()),
  created_at: Timestamp,
})
export type AuditEntry = z.infer<typeof AuditEntry>

export function describeDetails({ details }: AuditEntry): string {
  const words = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value))
  return Object.entries(details)
    .filter(([, value]) => value !== null)
    .map(([name, value]) => `${name}: ${words(value)}`)
    .join(' · ')
}

/** The code travels in the fragment, which a browser sends to no server. */
export function invitationLink(url: string, code: string): string {
  return `${url.replace(/\/+$/, '')}/#invitation=${code}`
}

export function invitationInLink(link: string): string | null {
  return new URLSearchParams(link.split('#')[1]).get('invitation')
}

const shownOnce = { token: z.string() }

export const userRoutes = defineRoutes({
  getMe: { method: 'GET', path: '/api/me', needs: 'self', summary: 'Read who the token belongs to', output: Me },
  listUsers: {
    method: 'GET',
    path: '/api/users',
    needs: 'admin',
    summary: 'List users, the oldest first',
    input: PageQuery,
    output: pageOf(User),
  },
  createUser: {
    method: 'POST',
    path: '/api/users',
    needs: 'admin',
    summary: 'Add a user, and give their first token, which is shown only this once',
    status: 201,
    input: z.object({
      name: PlainName,
      role: Role,
      project_ids: ProjectIds.default([]),
      expires_at: Expiry.optional(),
    }),
    output: User.extend(shownOnce),
  },
  updateUser: {
    method: 'PATCH',
    path: '/api/users/:id',
    needs: 'admin',
    summary: "Change a user's name or role",
    input: z.object({ name: PlainName.optional(), role: Role.optional() }),
    output: User,
  },
  removeUser: {
    method: 'DELETE',
    path: '/api/users/:id',
    needs: 'admin',
    summary: 'Remove a user, which ends their tokens, their work and their schedules',
    output: Done,
  },
  listTokens: {
    method: 'GET',
    path: '/api/tokens',
    needs: 'self',
    adminFields: ['user_id'],
    summary: "List your tokens, or as an admin another user's",
    input: PageQuery.extend({ user_id: Id.optional() }),
    output: pageOf(UserToken),
  },
  createToken: {
    method: 'POST',
    path: '/api/tokens',
    needs: 'self',
    adminFields: ['user_id'],
    summary: 'Make a token, which is shown only this once, and lasts no longer than the one that asks',
    status: 201,
    input: z.object({ name: PlainName, expires_at: Expiry.optional(), user_id: Id.optional() }),
    output: UserToken.extend(shownOnce),
  },
  revokeToken: {
    method: 'DELETE',
    path: '/api/tokens/:id',
    needs: 'self',
    summary: "End one of your tokens, or as an admin anybody's, with the work that it started",
    output: Done,
  },
  listMembers: {
    method: 'GET',
    path: '/api/projects/:id/members',
    needs: 'read project',
    summary: 'List who has a project: its members, and every admin',
    input: PageQuery,
    output: pageOf(Member),
  },
  addMember: {
    method: 'POST',
    path: '/api/projects/:id/members',
    needs: 'admin',
    summary: 'Give a user a project',
    status: 201,
    input: z.object({ user_id: Id }),
    output: Member,
  },
  removeMember: {
    method: 'DELETE',
    path: '/api/projects/:id/members/:user_id',
    needs: 'admin',
    summary: 'Take a project from a user, which ends their work in it',
    output: Done,
  },
  listInvitations: {
    method: 'GET',
    path: '/api/invitations',
    needs: 'admin',
    summary: 'List the invitations that can still be accepted',
    input: PageQuery,
    output: pageOf(Invitation),
  },
  createInvitation: {
    method: 'POST',
    path: '/api/invitations',
    needs: 'admin',
    summary: 'Make a link with which one person can join, by default within 7 days',
    status: 201,
    input: z.object({
      name: PlainName.optional(),
      role: Role,
      project_ids: ProjectIds.default([]),
      expires_at: Expiry.optional(),
    }),
    output: Invitation.extend({ code: z.string(), link: z.string() }),
  },
  withdrawInvitation: {
    method: 'DELETE',
    path: '/api/invitations/:id',
    needs: 'admin',
    summary: 'Withdraw an invitation',
    output: Done,
  },
  getInvitation: {
    method: 'GET',
    path: '/api/invitation',
    needs: 'invitation',
    summary: 'Read the invitation whose code is sent in place of a token',
    output: Invitation.extend({ project_names: z.array(z.string()) }),
  },
  acceptInvitation: {
    method: 'POST',
    path: '/api/invitation/accept',
    needs: 'invitation',
    summary: 'Join by the invitation whose code is sent in place of a token, and get a token',
    status: 201,
    input: z.object({ name: PlainName.optional() }),
    output: User.extend(shownOnce),
  },
  listAudit: {
    method: 'GET',
    path: '/api/audit',
    needs: 'admin',
    summary: 'Read the audit log, the latest first; `action` may be a first part, such as `token`',
    input: PageQuery.extend({ user_id: Id.optional(), project_id: Id.optional(), action: Id.optional() }),
    output: pageOf(AuditEntry),
  },
})
