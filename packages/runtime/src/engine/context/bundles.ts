import path from 'node:path'
import { expandServers, type SessionSpec } from '@tenuto/agents'
import { BUNDLES_VARIABLE, type Bundle, FOLDER_VARIABLE } from '../../store/bundles.ts'
import type { Workplace } from '../../workspace/worktrees.ts'

/**
 * Lets an agent read its bundles: in a confined project only their skills, since the rest may hold an admin's
 * credentials. Since they are in its spec, a warm session is restarted when they change.
 */
export function withBundles(
  workplace: Workplace,
  bundles: Bundle[],
  isConfined: boolean,
): Workplace & Pick<SessionSpec, 'skillFolders'> {
  const folders = bundles.map(({ folder }) => folder)
  if (!folders[0]) return workplace
  const skillFolders = folders.map((folder) => path.join(folder, 'skills'))
  return {
    ...workplace,
    protectedPaths: [...workplace.protectedPaths, ...(isConfined ? skillFolders : folders)],
    env: { ...workplace.env, [BUNDLES_VARIABLE]: path.dirname(folders[0]) },
    skillFolders,
  }
}

/** With this host's variables. A server whose name is `taken`, or is an earlier bundle's, is left out. */
export function serversOfBundles(bundles: Bundle[], taken: string[]): ReturnType<typeof expandServers> {
  const found: ReturnType<typeof expandServers> = { servers: {}, notices: [] }
  const names = new Set(taken)
  for (const { folder, variables, mcpServers } of bundles) {
    const free = Object.entries(mcpServers).filter(([name]) => !names.has(name) && names.add(name))
    const env = { ...Object.fromEntries(variables.map((name) => [name, process.env[name]])), [FOLDER_VARIABLE]: folder }
    const { servers, notices } = expandServers(Object.fromEntries(free), env, {})
    Object.assign(found.servers, servers)
    found.notices.push(...notices)
  }
  return found
}
