import path from 'node:path'
import querystring from 'node:querystring'
import { TenutoError } from '@tenuto/contracts'

const PROTOCOLS = ['https:', 'http:', 'ssh:', 'git:', 'file:']
/** As in `git@example.com:team/tools.git`. */
const SSH_SHORTHAND = /^(\w[\w.-]*@)?\w[\w.-]*:(?![:-]|\/\/)[^@\s]+$/
const OWNER_AND_REPO = /^\w[\w.-]*\/\w[\w.-]*$/
/** The address of a folder's page on GitHub or GitLab. */
const FOLDER_PAGE = /^(\/[^/]+\/.+?)(?:\/-)?\/(?:tree|blob)\/([^/]+)\/?(.*?)(?:\/?skill\.md|\/?extension\.toml)?$/i

export interface GitSource {
  kind: 'git'
  /** What is stored and shown. Like `url`, it has no credentials. */
  shown: string
  url: string
  /** A branch, a tag or a commit; empty for the default branch. */
  ref: string
  /** Empty for the top. */
  folder: string
  login: { name: string; password: string } | null
}

export type Source = GitSource | { kind: 'folder'; shown: string }

/** No error repeats what was typed, since that may hold a password. */
export function parseSource(typed: string, gitHost: string): Source {
  if (/\p{Cc}/u.test(querystring.unescape(typed))) throw refusal('That source has a control character in it.')
  if (path.isAbsolute(typed)) return { kind: 'folder', shown: path.resolve(typed) }
  const [, address = '', ref = '', folder = ''] = /^([^#]*)(?:#([^:]*)(?::(.*))?)?$/s.exec(typed) ?? []
  if (SSH_SHORTHAND.test(address) && !PROTOCOLS.some((each) => address.startsWith(each)))
    return gitSource({ url: address, ref, folder, login: null })
  const whole = OWNER_AND_REPO.test(address) ? `${gitHost.replace(/\/+$/, '')}/${address}` : address
  const url = URL.canParse(whole) && /^\w+:\/\//.test(whole) ? new URL(whole) : null
  if (!url || !PROTOCOLS.includes(url.protocol) || url.hostname.startsWith('-') || url.username.startsWith('-'))
    throw refusal(
      "That is no source. Give a git URL (https, http, ssh, git or file), owner/repo, or a folder's whole path.",
    )
  // A password with a bare slash or hash in it is read as a port and a path.
  if (
    url.search ||
    (url.protocol !== 'file:' && /@/.test(`${ref}${url.pathname}`) && /^\w+:\/\/[^/@#]*:[^/@#]*[/#]/.test(whole))
  )
    throw refusal(
      'That URL has a query, or a password that is not percent-encoded. Write it as https://NAME:TOKEN@host/repo.',
    )
  const isHttp = url.protocol.startsWith('http')
  const login = { name: querystring.unescape(url.username), password: querystring.unescape(url.password) }
  url.password = ''
  if (url.protocol !== 'ssh:') url.username = ''
  const [, repo, pageRef = '', pageFolder = ''] = (isHttp && FOLDER_PAGE.exec(url.pathname)) || []
  if (repo) url.pathname = repo
  return gitSource({
    url: url.href,
    ref: ref || querystring.unescape(pageRef),
    folder: folder || querystring.unescape(pageFolder),
    login: isHttp && (login.name || login.password) ? login : null,
  })
}

/** For what names itself in no other way. */
export function baseNameOf({ shown }: Pick<Source, 'shown'>): string {
  const last = shown
    .replace(/#[^:]*$/, '')
    .split(/[/:]/)
    .filter(Boolean)
    .at(-1)
  return (last ?? '').replace(/\.git$/, '')
}

/** A name that is safe in a path, a route and a command. It is empty if the text has no letter or digit. */
export function slugOf(text: string): string {
  const words =
    text
      .normalize()
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? []
  return [...words.join('-')].slice(0, 64).join('').replace(/-$/, '')
}

function gitSource(parts: Omit<GitSource, 'kind' | 'shown'>): GitSource {
  const { url, ref } = parts
  const folder = parts.folder.replace(/^\.?\/+|\/+$/g, '')
  if (!/^([\p{L}\p{N}_][\p{L}\p{N}_./+@-]*)?$/u.test(ref) || folder.split('/').includes('..'))
    throw refusal(
      'After "#", give a branch, a tag or a commit, and after a colon a folder of the repo: URL#main:tools.',
    )
  const fragment = ref || folder ? `#${ref}${folder && `:${folder}`}` : ''
  return { ...parts, kind: 'git', folder, shown: url + fragment }
}

function refusal(message: string): TenutoError {
  return new TenutoError('invalid_request', message)
}
