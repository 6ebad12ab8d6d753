import { type Need, OWNER_ID, type Role, type TaskOrigin } from '@tenuto/contracts'

/**
 * Who asks, by what way, and how many hooks led to it. Every handler is given one, and every task stores one. A stored
 * one says how things were; `Access.current` says how they are.
 */
export interface Actor {
  id: string
  name: string
  role: Role
  origin: TaskOrigin
  hook_depth: number
  /** The user's token that they came with. What they started with it ends when it does. */
  token_id?: string
  /** Of a limited token: all that it may ask for, within its user's rights. */
  limited_to?: Need[]
}

/** Whoever has the home's token. */
export function owner(hookDepth = 0): Actor {
  return atHookDepth(hookDepth, { id: OWNER_ID, name: 'Owner', role: 'admin', origin: 'person', hook_depth: 0 })
}

/** No user has their id, so they have no rights. */
export function stranger(id = ''): Actor {
  return { id, name: '', role: 'viewer', origin: 'person', hook_depth: 0 }
}

/** A request that a hook makes says how deep it is. */
export function atHookDepth(depth: number | undefined, actor: Actor): Actor {
  return depth ? { ...actor, origin: 'hook', hook_depth: Math.max(depth, actor.hook_depth) } : actor
}

/** The same actor, for words that something else writes on their behalf. */
export function through(origin: TaskOrigin, actor: Actor): Actor {
  return { ...actor, origin }
}

/** A message from one of these goes on with an earlier request. */
export const FOLLOW_UP_ORIGINS: TaskOrigin[] = ['checks', 'review', 'limit', 'tenuto']
