import { spawn } from 'node:child_process'
import { once } from 'node:events'
import http from 'node:http'
import type { AddressInfo } from 'node:net'
import { afterAll } from 'vitest'
import { plainGit, type Repo } from './repo.ts'

export function skillText(name: string, body = `How to ${name}.`, more = ''): string {
  return `---\nname: ${name}\ndescription: About ${name}\n${more}---\n${body}\n`
}

/**
 * On loopback: a directory with the two routes of skills.sh that its own client uses, and a git host. Any other request
 * gets a 400 and is kept in `strays`.
 */
export async function startSkillHosts() {
  /** By `owner/repo/skill`. One with no files is found by a search, and its download fails with `status`. */
  const listed = new Map<string, { installs: number; files?: Record<string, string>; status?: number }>()
  /** By `owner/repo`. A `login` is `name:password`. */
  const repos = new Map<string, { repo: Repo; login?: string }>()
  const strays: string[] = []

  function answer({ pathname, searchParams }: URL): [number, unknown] | null {
    const [query, limit] = [searchParams.get('q') ?? '', Number(searchParams.get('limit'))]
    if (pathname === '/api/search' && query.length >= 2 && limit > 0 && searchParams.size === 2) {
      const skills = [...listed]
        .filter(([id]) => id.includes(query))
        .map(([id, { installs }]) => ({ id, name: id.split('/')[2], source: id.replace(/\/[^/]+$/, ''), installs }))
      return [200, { query, skills }]
    }
    const id = /^\/api\/download\/([^/]+\/[^/]+\/[^/]+)$/.exec(pathname)?.[1]
    if (!id || searchParams.size > 0) return null
    const { files, status = 404 } = listed.get(id) ?? {}
    return files
      ? [200, { files: Object.entries(files).map(([path, contents]) => ({ path, contents })) }]
      : [status, {}]
  }

  const server = http.createServer((request, response) => {
    const url = new URL(request.url ?? '', 'http://localhost')
    const [, name = '', rest] = /^\/(.+?)\/(info\/refs|git-upload-pack)$/.exec(url.pathname) ?? []
    const hosted = repos.get(name)
    if (hosted?.login && request.headers.authorization !== `Basic ${btoa(hosted.login)}`)
      return void response.writeHead(401, { 'www-authenticate': 'Basic realm="git"' }).end()
    if (hosted) return serveGit(hosted.repo, rest === 'info/refs', request, response)
    const found = request.method === 'GET' ? answer(url) : null
    if (!found) strays.push(`${request.method} ${request.url}`)
    response.writeHead(found?.[0] ?? 400, { 'content-type': 'application/json' }).end(JSON.stringify(found?.[1] ?? {}))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  afterAll(() => void server.close().closeAllConnections())
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  return { url, listed, repos, strays, config: `[skills]\ndirectory = "${url}"\ngit_host = "${url}"\n` }
}

/** Git's protocol 2, whose greeting needs no line of the server's own. */
function serveGit(repo: Repo, isGreeting: boolean, request: http.IncomingMessage, response: http.ServerResponse): void {
  const env = { PATH: process.env.PATH, ...plainGit, GIT_PROTOCOL: 'version=2' }
  const git = spawn('git', ['upload-pack', '--stateless-rpc', ...(isGreeting ? ['--advertise-refs'] : []), repo.path], {
    env,
  })
  response.writeHead(200, {
    'content-type': `application/x-git-upload-pack-${isGreeting ? 'advertisement' : 'result'}`,
  })
  request.pipe(git.stdin.on('error', () => {}))
  git.stdout.pipe(response)
}
