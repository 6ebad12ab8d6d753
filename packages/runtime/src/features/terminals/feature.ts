import { done, terminalRoutes } from '@tenuto/contracts'
import { slicePage } from '../../base/pages.ts'
import { loadChat } from '../../store/chat-row.ts'
import type { Feature } from '../feature.ts'
import { Terminals } from './terminals.ts'

/** Shells in chats' worktrees. They hold no slot, and what they write is a hand edit. */
export const terminalsFeature: Feature<Terminals> = {
  create(kernel, register) {
    const terminals = new Terminals(kernel)
    kernel.occupants.add(terminals)
    register.deleteWithChat((chatId) => terminals.forget(chatId))
    register.routes(terminalRoutes, {
      openTerminal: ({ id, ...size }, { actor }) => terminals.open(id, size, actor.id),
      listTerminals: async ({ id, ...page }) => slicePage(terminals.list((await loadChat(kernel.sql, id)).id), page),
      closeTerminal: ({ id }) => terminals.close(id).then(() => done),
    })
    return terminals
  },
}
