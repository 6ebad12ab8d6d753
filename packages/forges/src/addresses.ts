import { TenutoError } from '@tenuto/contracts'

export interface Address {
  hostname: string
  /** Null over SSH, whose port is not that of the web pages. */
  port: string | null
  path: string
}

/** Of a remote or a link; null for a path on this machine. */
export function addressOf(remote: string): Address | null {
  const text = remote.includes('://') ? remote : remote.replace(/^([^/:]+):\/?/, 'ssh://$1/')
  const url = URL.canParse(text) ? new URL(text) : null
  if (!url?.hostname) return null
  return {
    hostname: url.hostname.toLowerCase().replace(/^(www|ssh|altssh|api)\.(?=git(hub|lab)\.com$)/, ''),
    port: /^https?:$/.test(url.protocol) ? url.port : null,
    path: url.pathname.replace(/^\/+|(\.git)?\/*$/g, ''),
  }
}

/** The path of what an address names within a forge, or null if it is elsewhere. */
export function repoOn(forgeUrl: string, address: Address | null): string | null {
  const forge = addressOf(forgeUrl)
  if (!forge || address?.hostname !== forge.hostname) return null
  const isUnder = `/${address.path}`.startsWith(forge.path ? `/${forge.path}/` : '/')
  const path = isUnder && forge.path ? address.path.slice(forge.path.length + 1) : address.path
  const isThere = address.port === null || (address.port === forge.port && isUnder)
  return isThere && path.includes('/') ? path : null
}

/** The address of another repo of the same forge, reached in the same way. */
export function sibling(remote: string, repo: string, other: string): string {
  const at = remote.lastIndexOf(repo)
  return `${remote.slice(0, at)}${other}${remote.slice(at + repo.length)}`
}

/** Reads `12`, `#12`, `!12` or a link. Only a link names a repo. */
export function findReference(
  typed: string | number,
  kind: 'issue' | 'pull request',
): { number: number; repo: Address | null } {
  const text = String(typed).trim()
  const plain = /^[#!]?([1-9]\d{0,8})$/.exec(text)
  if (plain) return { number: Number(plain[1]), repo: null }
  const address = /^https?:/i.test(text) ? addressOf(text) : null
  const pages = kind === 'issue' ? 'issues|work_items' : 'pulls?|merge_requests'
  const [, path, number] =
    new RegExp(`^(.+?/.+?)(?:/-)?/(?:${pages})/(\\d{1,9})(?:/|$)`).exec(address?.path ?? '') ?? []
  if (address && path) return { number: Number(number), repo: { ...address, path } }
  throw new TenutoError('invalid_request', `"${text}" names no ${kind}. Give its number, or a link to it.`)
}
