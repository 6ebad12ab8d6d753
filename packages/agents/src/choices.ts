import { type Choice, TenutoError } from '@tenuto/contracts'

const MOST_NAMED = 12

/** By id, or else by name in any letter case, since some agents' ids are opaque. */
export function findChoice(choices: Choice[], wanted: string): Choice | undefined {
  const folded = wanted.trim().toLowerCase()
  return (
    choices.find(({ id }) => id === wanted) ??
    choices.find(({ id, name }) => id.toLowerCase() === folded || name.toLowerCase() === folded)
  )
}

/** The id of the wanted choice. Throws `unknown_model` or `unknown_mode`. */
export function requireChoice(agent: string, what: 'model' | 'mode', choices: Choice[], wanted: string): string {
  const found = findChoice(choices, wanted)
  if (found) return found.id
  const ids = [...new Set(choices.map(({ id }) => id))]
  const more = ids.length > MOST_NAMED ? ` and ${ids.length - MOST_NAMED} more` : ''
  const remedy =
    ids.length > 0 ? `Choose one of: ${ids.slice(0, MOST_NAMED).join(', ')}${more}.` : `Leave the ${what} out.`
  throw new TenutoError(`unknown_${what}`, `${agent} has no ${what} "${wanted}". ${remedy}`, {
    details: { known: ids },
  })
}
