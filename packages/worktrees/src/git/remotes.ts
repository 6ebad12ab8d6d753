import path from 'node:path'
import type { Setting } from './git-config.ts'

/** Git names it when a push fails, and nothing can be there. */
const NO_PUSH = '/dev/null/A chat cannot push. The user publishes its work with tenuto pr/'
const REMOTE = /^remote\.(.+)\.(url|fetch|promisor|partialclonefilter|tagopt)$/
const AS_THEY_ARE = /^(branch\..+\.(remote|merge)|core\.sshcommand)$/

/** The user's remotes as an agent's git gets them: to fetch from and not to push to, with no password in an address. */
export function remoteSettings(settings: Setting[], root: string): Setting[] {
  return settings.flatMap(([key, value]): Setting[] => {
    if (AS_THEY_ARE.test(key)) return [[key, withoutPassword(value)]]
    if (key === 'extensions.partialclone') return [[`remote.${value}.promisor`, 'true']]
    const base = /^url\.(.+)\.insteadof$/.exec(key)?.[1]
    if (base) return withoutPassword(base) === base ? [[key, value]] : []
    const [, name, field] = REMOTE.exec(key) ?? []
    if (!name || withoutPassword(name) !== name) return []
    // A mirror's rule would write over the agent's own branches.
    if (field === 'fetch' && /:refs\/(heads\/|\*)/.test(value)) return [[key, `+refs/heads/*:refs/remotes/${name}/*`]]
    if (field !== 'url') return [[key, value]]
    const url = /^([^/]*:|[/~])/.test(value) ? withoutPassword(value) : path.resolve(root, value)
    return [
      [key, url],
      [`remote.${name}.pushurl`, NO_PUSH],
      [`url.${NO_PUSH}.pushinsteadof`, url],
    ]
  })
}

/** A token may stand in the place of the name. */
function withoutPassword(url: string): string {
  return url.replace(/^(https?:\/\/)[^/]*@/i, '$1')
}
