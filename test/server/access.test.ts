import { once } from 'node:events'
import http from 'node:http'
import { routes as contract } from '@tenuto/contracts'
import { describe, expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { stageInProcess } from '../support/in-process.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'

// With a folder for its model, the route that installs embeddings downloads nothing. Nor is a directory searched.
const { tenuto, puppet } = await stageInProcess(
  'public_url = "https://tenuto.example"\n[memory.embeddings]\nlocal = "./none"\n[skills]\ndirectory = ""',
)
const bearer = () => ({ authorization: `Bearer ${tenuto.token}` })

/** By `node:http`, since `fetch` will not send another Host. */
async function request(method, path, headers, body?) {
  const sent = http.request(tenuto.url + path, { method, headers: { 'content-type': 'application/json', ...headers } })
  const [response] = await once(sent.end(body), 'response')
  return { status: response.statusCode, text: Buffer.concat(await response.toArray()).toString() }
}

async function documentedRoutes() {
  const { paths } = JSON.parse((await request('GET', '/api/openapi.json', bearer())).text)
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ method: method.toUpperCase(), path, operation })),
  )
}

describe('access', () => {
  test('every documented route but health is closed without the token', async () => {
    const open = []
    const routes = [
      ...(await documentedRoutes()),
      { method: 'GET', path: '/metrics' },
      { method: 'POST', path: '/mcp' },
    ]
    for (const { method, path } of routes) {
      const { status } = await request(method, path.replace(/\{\w+\}/g, 'x'), { authorization: 'Bearer wrong' })
      if (status !== 401) open.push(path)
    }
    expect(routes).toHaveLength(Object.keys(contract).length + 2)
    expect(open).toEqual(['/api/health'])
  })

  test('another host or origin is refused, and the refusal names the setting', async () => {
    const wrongHost = await request('GET', '/api/agents', { ...bearer(), host: 'other.example' })
    expect(wrongHost).toMatchObject({ status: 403, text: expect.stringContaining('public_url') })
    expect((await request('GET', '/api/agents', { ...bearer(), origin: 'http://localhost:1' })).status).toBe(403)
    const proxied = { ...bearer(), host: 'tenuto.example', origin: 'https://tenuto.example' }
    expect((await request('GET', '/api/status', proxied)).status).toBe(200)
  })

  test("an agent's credential opens the MCP server, and nothing else", async () => {
    const chat = await tenuto.newChat()
    await tenuto.turn(chat.id, 'hello')
    const { headers } = puppet.turns.at(-1).session.mcpServers.find(({ name }) => name === 'tenuto')
    const agent = { authorization: headers[0].value, accept: 'application/json, text/event-stream' }
    const list = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/list' })
    expect(await request('POST', '/mcp', agent, list)).toMatchObject({
      status: 200,
      text: expect.stringContaining('tools'),
    })
    expect((await request('GET', '/api/chats', agent)).status).toBe(401)
    expect((await request('POST', '/mcp', { ...agent, authorization: `${agent.authorization}x` }, list)).status).toBe(
      401,
    )
    await tenuto.api.archiveChat({ id: chat.id })
    expect((await request('POST', '/mcp', agent, list)).status).toBe(401)
  })
})

describe('bad input', () => {
  test('has a code, and a message that says what to do', async () => {
    const chat = await tenuto.newChat()
    const refusals = await Promise.allSettled([
      tenuto.api.createProject({ path: scratchFolder() }),
      tenuto.send(chat.id, 'hello', { agent: 'nobody' }),
      tenuto.send(chat.id, 'x'.repeat(2 ** 20 + 1)),
      tenuto.send(chat.id, ' \n'),
      tenuto.send('no such chat', 'hello'),
    ])
    const codes = ['not_a_git_repo', 'unknown_agent', 'too_large', 'invalid_request', 'not_found']
    expect(refusals.map(({ reason }) => reason.code)).toEqual(codes)
    expect(refusals[1].reason.message).toContain('alpha')
  })

  test('JSON past a limit is refused, and a long list of mistakes is not repeated', async () => {
    const post = async (body) => JSON.parse((await request('POST', '/api/chats/x/changes/apply', bearer(), body)).text)
    const tooLarge = (words) => ({ code: 'too_large', message: expect.stringContaining(words) })
    expect(await post('['.repeat(65) + ']'.repeat(65))).toMatchObject(tooLarge('64 levels'))
    expect(await post(JSON.stringify({ paths: Array(200_000).fill('') }))).toMatchObject(tooLarge('200,000 values'))
    const mistakes = await post(JSON.stringify({ revision: `"${'['.repeat(100)}`, paths: Array(150_000).fill(1) }))
    expect(mistakes.code).toBe('invalid_request')
    expect(mistakes.details.problems).toHaveLength(20)
  })

  test('a repo is one project from any subfolder, with a trailing slash or not', async () => {
    const repo = makeRepo({ 'src/a.txt': 'a' })
    const { id } = await tenuto.api.createProject({ path: `${repo.path}/src/` })
    expect(await tenuto.api.createProject({ path: repo.path })).toMatchObject({ id, path: repo.path })
  })

  test('never gets a 500 from any documented route', async () => {
    const chat = await tenuto.newChat()
    const task = await tenuto.turn(chat.id, 'hello')
    const known = { chats: chat.id, projects: chat.project_id, tasks: task.id }
    const values = [null, -1, 1e99, '', '\u0000\ud800', "'; --", [[]], { a: 1 }]
    const failures = []
    for (const { method, path, operation } of await documentedRoutes()) {
      if (path === '/api/token/rotate' || path === '/api/backup') continue
      const schema = operation.requestBody?.content['application/json'].schema
      const names = schema ? Object.keys(schema.properties ?? {}) : (operation.parameters ?? []).map(({ name }) => name)
      const filled = values.map((value) => Object.fromEntries(names.map((name) => [name, value])))
      const id = (method !== 'DELETE' && !path.endsWith('/archive') && known[path.split('/')[2]]) || '%00%27'
      const address = path.replace(/\{\w+\}/g, id)
      const calls = schema
        ? ['{', '[]', ...filled.map((body) => JSON.stringify(body))].map((body) => [address, body])
        : filled.map((query) => [`${address}?${new URLSearchParams(query)}`])
      for (const [url, body] of calls) {
        const { status, text } = await request(method, url, bearer(), body)
        if (status >= 500) failures.push(`${method} ${url} ${body ?? ''}: ${text}`)
      }
    }
    expect(failures).toEqual([])
  })
})

test('metrics count the turns', async () => {
  expect((await request('GET', '/metrics', bearer())).text).toMatch(/^tenuto_\w+\{.*state="completed".*\} [1-9]/m)
})

test('replacing the token signs every client out', async () => {
  const old = bearer()
  const socket = new WebSocket(`${tenuto.url.replace('http', 'ws')}/api/ws`, { headers: old })
  await once(socket, 'open')
  const closed = once(socket, 'close')
  const { token } = await tenuto.api.rotateToken()
  await closed
  expect((await request('GET', '/api/status', old)).status).toBe(401)
  expect((await request('GET', '/api/status', { authorization: `Bearer ${token}` })).status).toBe(200)
})
