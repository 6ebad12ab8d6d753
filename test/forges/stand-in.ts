import { createHash } from 'node:crypto'
import { once } from 'node:events'
import http from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'

export const TOKEN = 'stand_in_secret'
export const AT = '2026-01-01T00:00:00Z'
/** The one hunk of the one file that every pull request changes. */
export const PATCH = '@@ -1 +1,2 @@\n hello\n+again\n'
/** Less than is asked for, so that every list takes several pages. */
const PAGE = 2

export interface StoredPull {
  number: number
  title: string
  body: string
  base: string
  branch: string
  headRepo: string
  draft: boolean
  merged?: boolean
}

export interface StoredComment {
  id: number
  on: number
  author: string
  text: string
  kind?: 'review'
  path?: string
  line?: number
  resolved?: boolean
}

/** What a stand-in holds for its repo, `dev/shop`. */
export class Site {
  url = ''
  issues: { number: number; title: string; body: string; author?: string }[] = []
  /** When the lists of new issues and comments say that each was made. */
  postedAt = AT
  pulls: StoredPull[] = []
  comments: StoredComment[] = []
  statuses: { id: number; sha: string; name: string; state: string; description: string; log?: string }[] = []
  /** Given in place of the next answers. */
  refusals: { status: number; headers?: Record<string, string>; body?: string }[] = []
  isDown = false
  requests = 0
  /** What was asked that the API does not offer. */
  faults: string[] = []
  headOf = (branch: string) => createHash('sha1').update(branch).digest('hex')
  #last = 0

  nextId = () => ++this.#last
  pull = (number?: string | number) =>
    this.pulls.find((pull) => pull.number === Number(number)) ?? refuse(404, 'Not Found')
  issue = (number?: string) => this.issues.find((each) => each.number === Number(number)) ?? refuse(404, 'Not Found')
  commentsOn = (number?: string) => this.comments.filter(({ on }) => on === Number(number))

  comment(comment: Omit<StoredComment, 'id'>) {
    const stored = { ...comment, id: this.nextId() }
    this.comments.push(stored)
    return stored
  }

  open(fields: Omit<StoredPull, 'number'>, takenStatus: number) {
    const isTaken = this.pulls.some((pull) => !pull.merged && pull.branch === fields.branch)
    if (isTaken) refuse(takenStatus, 'One is open for this branch already')
    const pull = { ...fields, number: this.nextId() }
    this.pulls.push(pull)
    return pull
  }

  merge(pull: StoredPull, sha: string) {
    if (pull.draft) refuse(405, 'It is a draft')
    if (sha !== this.headOf(pull.branch)) refuse(409, 'The branch has moved')
    pull.merged = true
  }
}

export function refuse(status: number, message: string): never {
  throw Object.assign(new Error(message), { status })
}

export interface Call {
  at: Record<string, string | undefined>
  query: Record<string, string | undefined>
  // biome-ignore lint/suspicious/noExplicitAny: the dialect has checked it against the API's description
  body: any
  /** One page of a list, with a `Link` to the next. */
  paged<Item>(items: Item[]): Item[]
}

export interface Dialect {
  prefix: string
  authorization: string
  routes: Record<string, (call: Call) => unknown>
  /** Each throws for what the API's description does not have. */
  checkRequest(route: string, call: Call): void
  checkAnswer?(route: string, answer: unknown): void
}

export async function serve(dialectOf: (site: Site) => Dialect) {
  const site = new Site()
  const dialect = dialectOf(site)
  const server = http.createServer(async (request, response) => {
    site.requests++
    const refusal = site.refusals.shift()
    if (refusal) return void response.writeHead(refusal.status, refusal.headers).end(refusal.body)
    const answer = await answerTo(request, response).catch((error) => {
      if (!error.status) site.faults.push(`${request.method} ${request.url}: ${error.message}`)
      response.statusCode = error.status ?? 500
      return { message: error.message }
    })
    response.setHeader('content-type', typeof answer === 'string' ? 'text/plain' : 'application/json')
    response.end(typeof answer === 'string' ? answer : JSON.stringify(answer))
  })

  async function answerTo(request: http.IncomingMessage, response: http.ServerResponse) {
    if (request.headers.authorization !== dialect.authorization) refuse(401, `Bad ${request.headers.authorization}`)
    if (site.isDown) refuse(503, 'Down')
    const url = new URL(request.url ?? '', site.url)
    const asked = `${request.method} ${url.pathname.replace(dialect.prefix, '')}`
    for (const [route, handle] of Object.entries(dialect.routes)) {
      const match = new RegExp(`^${route.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`).exec(asked)
      if (!match) continue
      const query = Object.fromEntries(url.searchParams)
      const paged = <Item>(items: Item[]) => {
        const page = Number(query.page ?? 1)
        url.searchParams.set('page', String(page + 1))
        if (items.length > page * PAGE) response.setHeader('link', `<${url}>; rel="next"`)
        return items.slice((page - 1) * PAGE, page * PAGE)
      }
      const call = { at: { ...match.groups }, query, body: await bodyOf(request), paged }
      dialect.checkRequest(route, call)
      const answer = handle(call)
      dialect.checkAnswer?.(route, answer)
      return answer
    }
    throw new Error('There is no such route.')
  }

  await once(server.listen(0, '127.0.0.1'), 'listening')
  site.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  return Object.assign(site, { close: () => void server.close().closeAllConnections() })
}

async function bodyOf(request: http.IncomingMessage) {
  const [type = '', body] = [request.headers['content-type'], await text(request)]
  if (!type.startsWith('multipart/')) return body ? JSON.parse(body) : {}
  return Object.fromEntries(await new Response(body, { headers: { 'content-type': type } }).formData())
}
