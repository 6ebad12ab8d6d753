import { createContext, useContext } from 'react'

/** Where the agents of the chat in sight work. */
export const WorktreePath = createContext<string | null>(null)

/** Gives a function that writes the paths in a text relative to the worktree. */
export function useShortPaths(): (text: string) => string {
  const root = useContext(WorktreePath)
  return (text) => (root ? text.replaceAll(`${root}/`, '') : text)
}
