import { type Route, TenutoError } from '@tenuto/contracts'
import { placesOf, type Reader } from '@tenuto/memory'
import type { Call, Handlers } from '../../services/handlers.ts'
import type { Kernel } from '../feature.ts'

export function readerOf({ actor, projects }: Call): Reader {
  return { userId: actor.id, projects }
}

/** `Access` lets an admin through unasked, so the routes that take an id check here that it is nobody else's own. */
export function keptPersonal<Table extends Record<string, Route>>(
  { sql, access }: Kernel,
  table: Table,
  handlers: Handlers<Table>,
): Handlers<Table> {
  type Handler = (input: { id: string }, call: Call) => unknown
  const guard =
    (handle: Handler): Handler =>
    async (input, call) => {
      const places = access.hasTeam && call.projects === null ? await placesOf(sql, input.id) : []
      if (places.some(({ user_id }) => user_id && user_id !== call.actor.id))
        throw new TenutoError('not_found', `There is no memory "${input.id}". It may have been deleted.`)
      return handle(input, call)
    }
  const names = Object.keys(table).filter((name) => table[name]?.needs.endsWith(' memory'))
  return { ...handlers, ...Object.fromEntries(names.map((name) => [name, guard(handlers[name] as Handler)])) }
}
