import { TenutoError } from '@tenuto/contracts'
import { UsageError } from '../terminal/failure.ts'

const SHORTEST_ID = 5

/** The one item whose id starts with what was typed. `lister` is the command that lists them. */
export function byPrefix<Item extends { id: string }>(
  items: Item[],
  typed: string,
  noun: string,
  lister: string,
): Item {
  const prefix = typed.trim().toLowerCase()
  if (!prefix) throw new UsageError(`The ${noun}'s id is empty. \`${lister}\` lists the ids.`)
  const [first, ...others] = items.filter(({ id }) => id.startsWith(prefix))
  if (!first) throw new TenutoError('not_found', `No ${noun} has an id that starts with "${typed}". See \`${lister}\`.`)
  if (others.length === 0) return first
  const ids = [first, ...others].map(({ id }) => id).join(', ')
  throw new UsageError(`"${typed}" could mean more than one ${noun}: ${ids}. Type more of the id.`)
}

/** The one item that has this name, in any letter case, or else whose id starts with it. */
export function byName<Item extends { id: string; name: string }>(
  items: Item[],
  typed: string,
  noun: string,
  lister: string,
): Item {
  const wanted = typed.trim().toLowerCase()
  const [first, ...others] = items.filter(({ name }) => name.toLowerCase() === wanted)
  if (first && others.length === 0) return first
  if (first) throw new UsageError(`More than one ${noun} is called "${typed}". Give its id, from \`${lister}\`.`)
  // A short name such as "ed" must not be taken for the start of somebody else's id.
  if (wanted.length >= SHORTEST_ID && items.some(({ id }) => id.startsWith(wanted)))
    return byPrefix(items, typed, noun, lister)
  throw new TenutoError('not_found', `There is no ${noun} "${typed}". See \`${lister}\`.`)
}
