import type { TaskOrigin } from '@tenuto/contracts'

/** Who asks, by what way, and how many hooks led to it. Every handler is given one, and every task stores one. */
export interface Actor {
  id: string
  name: string
  origin: TaskOrigin
  hook_depth: number
}

/** Whoever has the home's token. A request that a hook makes says how deep it is. */
export function owner(hookDepth = 0): Actor {
  return { id: 'owner', name: 'Owner', origin: hookDepth > 0 ? 'hook' : 'person', hook_depth: hookDepth }
}

/** The same actor, for words that something else writes on their behalf. */
export function through(origin: TaskOrigin, actor: Actor): Actor {
  return { ...actor, origin }
}
