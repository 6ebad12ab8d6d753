import path from 'node:path'
import { DAY_MS, done, userRoutes } from '@tenuto/contracts'
import { userHomesIn } from '@tenuto/sandbox'
import { removeFolder } from '@tenuto/worktrees'
import { slicePage } from '../../base/pages.ts'
import { periodic } from '../../base/reconciler.ts'
import type { Feature } from '../feature.ts'
import { terminalsFeature } from '../terminals/feature.ts'
import { auditRoutes, listAudit, trimSignIns } from './audit.ts'
import { Invitations } from './invitations.ts'
import { LostAccess } from './lost-access.ts'
import { keepTerminalsApart } from './terminals.ts'
import { Tokens } from './tokens.ts'
import { Users } from './users.ts'

/** The people on one service. What each may do is decided in `store/access.ts`. */
export const usersFeature: Feature<void> = {
  create(kernel, register) {
    const { sql, known, layout } = kernel
    const [users, tokens] = [new Users(kernel), new Tokens(kernel)]
    const invitations = new Invitations(kernel, users)
    const lost = new LostAccess(kernel, register)
    keepTerminalsApart(kernel, register.use(terminalsFeature), lost)
    auditRoutes(kernel, register)
    register.on('user.removed', async ({ id }) => {
      for (const project of await known.all())
        await removeFolder(path.join(userHomesIn(layout.store(project.id).projectFolder), id))
    })
    register.reconciler(
      periodic(
        'old sign-ins',
        () => DAY_MS,
        () => trimSignIns(sql),
      ),
    )
    register.routes(userRoutes, {
      getMe: (_, { actor }) => users.me(actor),
      listUsers: (page) => slicePage(users.list(), page),
      createUser: (user, { actor }) => users.create(user, actor),
      updateUser: ({ id, ...patch }, { actor }) => users.update(id, patch, actor),
      removeUser: ({ id }, { actor }) => users.remove(id, actor).then(() => done),
      listMembers: async ({ id, ...page }) => slicePage(await users.members(id), page),
      addMember: ({ id, user_id }, { actor }) => users.addMember(id, user_id, actor),
      removeMember: ({ id, user_id }, { actor }) => users.removeMember(id, user_id, actor).then(() => done),
      listTokens: async ({ user_id, ...page }, { actor }) => slicePage(await tokens.list(user_id ?? actor.id), page),
      createToken: (token, { actor }) => tokens.create(token, actor),
      revokeToken: ({ id }, { actor }) => tokens.revoke(id, actor).then(() => done),
      listInvitations: (page) => slicePage(invitations.list(), page),
      createInvitation: (invitation, { actor }) => invitations.create(invitation, actor),
      withdrawInvitation: ({ id }, { actor }) => invitations.withdraw(id, actor).then(() => done),
      getInvitation: (_, { actor }) => invitations.read(actor.id),
      acceptInvitation: ({ name }, { actor }) => invitations.accept(actor.id, name),
      listAudit: (query) => listAudit(sql, query),
    })
  },
}
