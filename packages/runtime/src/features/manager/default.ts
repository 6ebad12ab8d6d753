import { isManager } from '@tenuto/contracts'
import { preferencesOf } from '../../store/access/people.ts'
import type { Kernel } from '../feature.ts'

/** Whether this user's new chats begin with the manager. */
export function isManagerDefault({ access, config }: Pick<Kernel, 'access' | 'config'>, userId: string): boolean {
  return isManager(preferencesOf(access, userId).default_agent ?? config.default_agent)
}
