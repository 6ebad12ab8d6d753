// Whatever a new feature keeps of a chat, have `fill` make some of it here.
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import path from 'node:path'
import postgres from 'postgres'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { callTool, hook } from '../../support/agent-tools.ts'
import type { Tenuto } from '../../support/daemon.ts'
import { InProcessTenuto } from '../../support/in-process.ts'
import { startPostgres } from '../../support/postgres-server.ts'
import { lacks } from '../../support/programs.ts'
import { type Puppet, startPuppet } from '../../support/puppet.ts'
import { scratchFolder, writeFiles } from '../../support/scratch.ts'
import { until } from '../../support/wait.ts'

const WORD = 'quokka'
const FLOW =
  'name: look\ndescription: Look\ncategory: analysis\nsteps:\n  - id: a\n    prompt: "{{question}}"\nreport: a\n'

async function startReceiver() {
  const bodies: string[] = []
  const server = http.createServer(async (request, response) => {
    bodies.push(Buffer.concat(await request.toArray()).toString())
    response.writeHead(503).end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return { bodies, server, url: `http://127.0.0.1:${server.address().port}/` }
}

async function start() {
  const [puppet, server, receiver] = await Promise.all([startPuppet(), startPostgres(), startReceiver()])
  const url = server.newDatabase()
  const config = `default_agent = "alpha"\n${puppet.config('alpha')}${puppet.config('judge')}
[webhooks.phone]\nurl = "${receiver.url}"\n${hook('echo', 'message.sent', 'cat >&2')}`
  const tenuto = await new InProcessTenuto({
    config,
    home: scratchFolder('home'),
    env: { TENUTO_DATABASE_URL: url },
  }).start()
  const sql = postgres(url)
  const stop = async () => {
    await Promise.all([tenuto.stop(), sql.end()])
    await Promise.all([puppet.close(), server.stop()])
    receiver.server.close()
  }
  return { tenuto, puppet, sql, receiver, stop }
}

/** Puts the word wherever a chat's words go. Gives the ids of the chats that this made. */
async function fill(tenuto: Tenuto, puppet: Puppet): Promise<string[]> {
  const { api } = tenuto
  const { id, project_id } = await tenuto.newChat()
  puppet.traits('judge').role = (turn) => callTool(turn, 'submit_review', { outcome: 'approved', reason: WORD })
  const work = puppet.play(async (turn) => {
    await turn.sh(
      `echo ${WORD} | tee kept.txt dropped.txt ${WORD}.txt; git add -A; git -c user.name=a -c user.email=a@b commit -m ${WORD}`,
    )
    for (let call = 0; call < 70; call++) turn.tool('execute', WORD).finish(WORD.repeat(10_000))
    await callTool(turn, 'notify', { message: WORD })
    await callTool(turn, 'memory_diary', { text: `Learned of the ${WORD}` })
    await callTool(turn, 'memory_propose', { type: 'project', name: WORD, content: `The ${WORD} is fed daily.` })
    await callTool(turn, 'delegate', { tasks: [{ prompt: puppet.runs(`echo ${WORD} >> child.txt`), access: 'write' }] })
    turn.say(WORD)
  })
  const file = await api.uploadAttachment({ id, name: `${WORD}.txt`, media_type: 'text/plain', data: btoa(WORD) })
  const review = { policy: 'on_success', agent: 'judge' } as const
  const task = await tenuto.turn(id, `${WORD} ${work}`, { attachment_ids: [file.id], review })
  expect(task.state).toBe('completed')
  await until('the verdict', async () => (await api.listTaskReviews({ id: task.id })).items[0]?.outcome)
  await api.addComment({ id, path: 'kept.txt', side: 'new', line: 1, text: WORD })
  await api.addPin({ id, text: WORD })
  await api.discardChanges({ id, revision: (await api.getChanges({ id })).revision, paths: ['dropped.txt'] })

  writeFiles(tenuto.home, { 'flows/look.yaml': FLOW })
  for (const chat_id of [id, undefined]) {
    const input = { question: puppet.says(WORD), target: 'chat' }
    const { run_id } = await api.startRun({ project_id, chat_id, flow_name: 'look', input })
    await until('the report', async () => (await api.getRun({ id: run_id })).report)
  }
  const { entries } = await api.startContest({ id, text: WORD, entrants: [{ agent: 'alpha' }, { agent: 'alpha' }] })
  for (const entry of entries) await tenuto.ended(entry.task_id)
  await api.listMemoryPages({ project_id, source: 'journal' })
  await until('the index', async () => (await api.getMemoryHealth({})).backlog === 0)
  return [id, ...entries.map((entry) => entry.chat_id)]
}

async function tablesWithWord(sql: postgres.Sql): Promise<string[]> {
  const tables = await sql`select schemaname || '.' || tablename as name from pg_tables
    where schemaname not in ('pg_catalog', 'information_schema')`
  const pattern = `${WORD}|${Buffer.from(WORD).toString('hex')}`
  const holds = async ({ name }) =>
    (await sql`select from ${sql(name)} as t where t::text ~* ${pattern}`).length ? name : []
  return (await Promise.all(tables.map(holds))).flat()
}

function filesWithWord(home: string): string[] {
  const contentOf = (file: string) =>
    file.endsWith('.git') && fs.existsSync(path.join(file, 'objects'))
      ? execFileSync('git', ['--git-dir', file, 'cat-file', '--batch-all-objects', '--batch'], { maxBuffer: 2 ** 30 })
      : fs.lstatSync(file).isFile()
        ? fs.readFileSync(file)
        : ''
  const names = fs.readdirSync(home, { recursive: true }) as string[]
  return names.filter((name) => name.includes(WORD) || contentOf(path.join(home, name)).includes(WORD))
}

describe.skipIf(lacks('bubblewrap') || lacks('postgres'))('words that must not stay or travel', () => {
  let started: Awaited<ReturnType<typeof start>>
  beforeAll(async () => {
    started = await start()
  })
  afterAll(() => started.stop())

  test("a deleted chat's words are in no table, no object of the store and no file of the home", async () => {
    const { tenuto, puppet, sql } = started
    const chats = await fill(tenuto, puppet)
    const places = [
      'notifications',
      'contests',
      'flow_runs',
      'hook_runs',
      'tool_calls',
      'attachments',
      'memory_passages',
    ]
    expect(await tablesWithWord(sql)).toEqual(expect.arrayContaining(places.map((name) => `public.${name}`)))
    expect(filesWithWord(tenuto.home)).toContainEqual(expect.stringMatching(/store\.git$/))

    for (const id of chats) await tenuto.api.deleteChat({ id, force: true })
    expect({ tables: await tablesWithWord(sql), files: filesWithWord(tenuto.home) }).toEqual({ tables: [], files: [] })
  })

  test('a key in a message or a reply reaches no title and no webhook, though a title would cut it short', async () => {
    const { tenuto, puppet, receiver } = started
    const key = `ghp_${'Zx9'.repeat(12)}`
    const { id } = await tenuto.newChat()
    await tenuto.turn(id, `Push the branch and open a pull request with the key ${key}\n${puppet.says(`Used ${key}`)}`)
    const letter = await until('the letter', () => receiver.bodies.find((body) => body.includes('Push the branch')))
    expect(JSON.parse(letter)).toMatchObject({ title: expect.stringMatching(/key \[secret\]$/), body: 'Used [secret]' })
    expect((await tenuto.api.getChat({ id })).title).toMatch(/key \[secret\]$/)

    await tenuto.api.updateChat({ id, title: `Cut at ${key.slice(0, 20)}…` })
    await tenuto.turn(id, puppet.says('Done'))
    const next = await until('the next letter', () => receiver.bodies.find((body) => body.includes('Cut at')))
    expect(JSON.parse(next).title).toBe('Finished: Cut at [secret]…')
  })
})
