import { type FileDiff, lineIds } from '@tenuto/contracts'

type Picked = 'file' | string[]

/** Every line that is picked: by itself, with its hunk, or with its file. */
export function pickedLines({ hunks }: FileDiff, picked: Picked = []): Set<string> {
  const ids = new Set(picked === 'file' ? hunks.map(({ id }) => id) : picked)
  return new Set(hunks.flatMap((hunk) => lineIds(hunk).filter((id) => ids.has(hunk.id) || ids.has(id))))
}

/** The pick with `lines` turned on, or off if all of them were on, in as few ids as say it. */
export function toggleLines(diff: FileDiff, picked: Picked | undefined, lines: string[]): Picked {
  const now = pickedLines(diff, picked)
  const wereOn = lines.every((id) => now.has(id))
  for (const id of lines) now[wereOn ? 'delete' : 'add'](id)
  const ids = diff.hunks.flatMap((hunk) => {
    const own = lineIds(hunk)
    return own.every((id) => now.has(id)) ? hunk.id : own.filter((id) => now.has(id))
  })
  return diff.hunks.every(({ id }) => ids.includes(id)) ? 'file' : ids
}
