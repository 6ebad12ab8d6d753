import { TenutoError } from '@tenuto/contracts'
import { UsageError } from '../terminal/failure.ts'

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
