import { existsSync, readFileSync } from 'node:fs'
import path from 'node:path'
import type { Setup } from '@tenuto/channels'
import { replaceFile } from '@tenuto/memory'

/** A token that a bot was given by signing in. Like the home's own, it is in a private file that backups leave out. */
export function signInOf(home: string, channelId: string): Setup['signIn'] {
  const file = path.join(home, 'sign-ins', `${channelId}.json`)
  return {
    read: () => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : null),
    write: async (value) => replaceFile(file, JSON.stringify(value)),
  }
}
