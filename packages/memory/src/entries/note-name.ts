import { excerpt } from '@tenuto/contracts'
import { sha256 } from '@tenuto/formats/digest'

const NAME_LENGTH = 60

/** For a note that was given no name. Two that only start alike must not get one, or the second would replace the first. */
export function nameFor(content: string): string {
  const name = excerpt(content, NAME_LENGTH)
  if (!name.endsWith('…')) return name.replace(/(?<=.)[.!]$/, '')
  return `${name} ${sha256(content, 4)}`
}
