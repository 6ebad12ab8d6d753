// Gitea took these parts of its API from GitHub's.
import type { ForgeComment } from '@tenuto/contracts'
import type { Post } from './forge.ts'

interface Written {
  id: number | bigint
  user?: { login: string } | null
  body?: string
  html_url: string
  created_at: string
}

export function toComment(kind: string, { id, user, body = '', html_url: url, created_at }: Written): ForgeComment {
  const author = user?.login ?? 'ghost'
  return { id: `${kind}-${id}`, author, text: body, path: null, line: null, resolved: false, url, created_at }
}

/** Its link ends with the number of its issue or pull request. */
export function toPost(kind: string, written: Written): Post {
  const { id, author, text, created_at } = toComment(kind, written)
  const url = written.html_url
  return { id, number: Number(/(\d+)(#.*)?$/.exec(url)?.[1]), url, author, text, created_at }
}
