import type { Place } from '../../store/access/subjects.ts'
import type { Kernel } from '../feature.ts'
import type { Terminals } from '../terminals/terminals.ts'
import type { LostAccess } from './lost-access.ts'

/** A terminal has the reach of whoever opened it, so only they and admins see it, and it ends with their access. */
export function keepTerminalsApart({ access, router, log }: Kernel, terminals: Terminals, lost: LostAccess): void {
  const places = new Map<string, Place & { chat_id: string }>()
  const isThere = (id: string, chatId: string): boolean => terminals.list(chatId).some((each) => each.id === id)

  access.locate('terminal', (id) => {
    const place = places.get(id)
    return place && isThere(id, place.chat_id) ? [place] : []
  })
  router.wrap('openTerminal', async ({ id: chat_id }, { actor }, next) => {
    const { project_id } = await log.read(chat_id)
    const terminal = await next()
    for (const [id, place] of places) {
      if (isThere(id, place.chat_id)) continue
      places.delete(id)
      lost.forget(id)
    }
    const { id } = terminal
    places.set(id, { project_id, chat_id, user_id: actor.id })
    lost.track(id, { actor, project_id, end: async () => isThere(id, chat_id) && terminals.close(id) })
    return terminal
  })
  router.wrap('listTerminals', async (_, { actor }, next) => {
    const page = await next()
    if (actor.role === 'admin') return page
    return { ...page, items: page.items.filter(({ id }) => places.get(id)?.user_id === actor.id) }
  })
}
