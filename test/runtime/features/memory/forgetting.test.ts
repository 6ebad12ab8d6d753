import { execFileSync } from 'node:child_process'
import { MemoryConfig } from '@tenuto/contracts'
import type { Database } from '@tenuto/db'
import {
  BY_USER,
  beginDream,
  extract,
  forgetEntry,
  indexSummary,
  Memory,
  propose,
  rollUp,
  runDream,
} from '@tenuto/memory'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { callTool } from '../../../support/agent-tools.ts'
import { databaseKinds, openTestDatabase, silentLogger } from '../../../support/database.ts'
import { stageInProcess } from '../../../support/in-process.ts'
import { makeRepo } from '../../../support/repo.ts'
import { toolCaller } from './call-tool.ts'

const NOTE = 'Backups are taken on Wednesdays.'
const QUESTION = 'When are backups taken?'

describe('with agents', async () => {
  const { tenuto, puppet } = await stageInProcess('[memory]\nrecall_timeout = "20s"')
  const call = toolCaller(tenuto, puppet)

  /** The same for several calls in one turn. */
  async function callAll(chatId: string, calls: [string, Record<string, unknown>][]): Promise<string[]> {
    const answers: string[] = []
    const play = puppet.play(async (turn) => {
      for (const [name, input] of calls) answers.push(await callTool(turn, name, input))
    })
    await tenuto.turn(chatId, play, { agent: 'alpha' })
    expect(answers).toHaveLength(calls.length)
    return answers
  }

  /** The agent's words are kept out of the message, which holds only their cue. */
  async function repeated(reply: string) {
    const repo = makeRepo()
    const chat = await tenuto.newChat(repo)
    const { project_id } = chat
    const place = { scope: 'project', project_id, type: 'project', name: 'Backups' } as const
    const note = await tenuto.api.writeMemory({ ...place, content: NOTE })
    await tenuto.turn(chat.id, `${QUESTION} ${puppet.says(reply)}`)
    const search = async (query: string, more = {}) =>
      (await tenuto.api.searchMemory({ project_id, query, ...more })).items
    const [{ id: replyId }] = await search('Wednesday', { sources: ['message'], agent: 'alpha' })
    await search('backups', { sources: ['journal'] })
    /** All that a new chat's agent is told, or can find. */
    async function toldAfresh(): Promise<string> {
      const { id } = await tenuto.newChat(repo)
      await tenuto.turn(id, `${QUESTION} ${puppet.says('No idea.')}`, { agent: 'beta' })
      const { prompt } = puppet.turns.at(-1)
      const answers = await callAll(id, [
        ['memory_search', { query: 'backups wednesday' }],
        ['memory_search', { query: 'backups wednesday', sources: ['journal'] }],
        ['memory_browse', { limit: 50 }],
        ['memory_show', { id: replyId }],
        ['memory_expand', { id: replyId }],
        ['memory_facts', {}],
      ])
      return [prompt, ...answers].join('\n')
    }
    return { chat, note, search, toldAfresh }
  }

  test.each([NOTE, 'Every Wednesday.'])('a forgotten note does not come back through the reply "%s"', async (reply) => {
    const { chat, note, search, toldAfresh } = await repeated(`${reply} The heron script is slow.`)
    const saveAgain = () =>
      callAll(chat.id, [
        ['memory_propose', { type: 'reference', name: 'Rota', content: `Mind this. ${NOTE}` }],
        ['memory_state_fact', { subject: 'backups', predicate: 'taken_on', object: 'Wednesdays' }],
        ['memory_diary', { text: NOTE }],
      ])
    await saveAgain()
    await tenuto.api.forgetMemory({ id: note.id })
    await saveAgain()
    await tenuto.turn(chat.id, `Remind me? ${puppet.says(NOTE)}`)
    const told = await toldAfresh()
    expect(told).not.toMatch(/wednesday/i)
    expect(told).toContain('The heron script is slow.')
    expect((await tenuto.api.listMemory({ project_id: chat.project_id })).items).toMatchObject([{ status: 'pending' }])
    expect((await search('Wednesday', { sources: ['message'] }))[0].chat_id).toBe(chat.id)
  })

  test('a corrected note does not either, until the correction is reverted', async () => {
    const { note, toldAfresh } = await repeated('That is on Wednesdays, says my note.')
    const { decision_id } = await tenuto.api.editMemory({ id: note.id, content: 'Backups are taken on Sundays.' })
    const told = await toldAfresh()
    expect(told).not.toMatch(/wednesday/i)
    expect(told).toMatch(/Sundays/)
    await tenuto.api.revertMemoryDecision({ id: decision_id })
    expect(await toldAfresh()).toContain('says my note')
  })

  test('what the user says afterwards is recalled, even in the same words', async () => {
    const { chat, note, toldAfresh } = await repeated(NOTE)
    await tenuto.api.forgetMemory({ id: note.id })
    await tenuto.turn(chat.id, `${NOTE} That holds again.`)
    expect(await toldAfresh()).toContain(`${NOTE} That holds again.`)
  })

  test("a deleted chat's words are in no table of memory's, whatever was made of them", async () => {
    const { id, project_id } = await tenuto.newChat()
    await tenuto.api.searchMemory({ project_id, query: 'pangolin' })
    await tenuto.turn(id, `The pangolin ${puppet.says('A pangolin indeed.')}`)
    for (const content of ['The pangolin is asleep.', 'The pangolin is awake.'])
      await call(id, 'memory_propose', { type: 'project', name: 'Pangolin', content })
    await call(id, 'memory_state_fact', { subject: 'pangolin', predicate: 'eats', object: 'ants' })
    await call(id, 'memory_diary', { text: 'Fed the pangolin.' })
    await tenuto.api.addPin({ id, text: 'Mind the pangolin.' })
    await tenuto.api.searchMemory({ project_id, query: 'pangolin', sources: ['journal', 'message'] })
    async function memoryTables(): Promise<string> {
      const input = Buffer.from(await (await tenuto.api.createBackup()).arrayBuffer())
      return execFileSync('tar', ['-xzO', '--wildcards', 'tables/memory_*'], {
        input,
        encoding: 'utf8',
        maxBuffer: 2 ** 28,
      })
    }
    expect(await memoryTables()).toMatch(/pangolin/i)
    await tenuto.api.deleteChat({ id })
    expect(await memoryTables()).not.toMatch(/pangolin/i)
  })

  test.each(['', 'after a good many other words that use up nearly all of the room '])(
    "a key in a chat's title is in no result, whole or cut %s",
    async (words) => {
      const { id, project_id } = await tenuto.newChat()
      await tenuto.turn(id, `publish ${words}ghp_${'z9Y8'.repeat(9)}`)
      await tenuto.api.forkChat({ id })
      const { items } = await tenuto.api.searchMemory({ project_id, query: 'publish' })
      const around = await tenuto.api.expandMemory({ id: items[0].id })
      expect(items[0].title).toMatch(/publish/)
      expect(JSON.stringify([items, around])).not.toContain('z9Y8')
    },
  )
})

describe.each(databaseKinds())('with a model, on the %s database', (kind) => {
  let database: Database
  beforeAll(async () => {
    database = await openTestDatabase(kind)
  })
  afterAll(() => database.close())

  test('no summary, roll-up, lesson, extraction or dream passes a forgotten note on', async () => {
    const { sql } = database
    const { signal } = new AbortController()
    let now = new Date('2026-03-02T09:00:00Z')
    const config = MemoryConfig.parse({ model: 'local/m1', recall_timeout: '20s' })
    const memory = new Memory({ database, config, logger: silentLogger, now: () => now })
    const asked: string[] = []
    const model = async ({ system, prompt }) => {
      asked.push(prompt)
      if (system.includes('{"summary"')) return JSON.stringify({ summary: `${NOTE} The heron script is slow.` })
      if (system.includes('{"lessons"'))
        return JSON.stringify({ lessons: ['Expect backups on Wednesday.', 'Be brief.'] })
      return JSON.stringify({ diary: 'Nothing.', facts: [] })
    }
    await sql`insert into projects (id, path) values ('p', '/p')`
    const note = { project_id: 'p', agent: null, type: 'project', name: 'Backups', content: NOTE } as const
    const { id } = await memory.write((writing) => propose(writing, { ...note, provenance: BY_USER }))
    await sql.batch([
      sql`insert into chats (id, project_id) values ('old', 'p'), ('new', 'p')`,
      sql`insert into tasks (id, chat_id, position, kind, access, agent, state, started_at, ended_at)
        values ('t', 'old', 1, 'turn', 'write', 'alpha', 'completed', ${now}::timestamptz, ${now}::timestamptz)`,
      sql`insert into messages (id, chat_id, task_id, position, role, text, settled_seq, created_at) values
        ('q', 'old', 't', 2, 'user', ${QUESTION}, 1, ${now}::timestamptz),
        ('a', 'old', 't', 3, 'assistant', 'Each Wednesday. The heron script is slow.', 1, ${now}::timestamptz)`,
    ])
    now = new Date('2026-03-10T09:00:00Z')
    await rollUp({ memory, projectId: 'p', model, signal })
    await memory.write((writing) => forgetEntry(writing, id))
    const summary = { projectId: 'p', chatId: 'old', title: NOTE, sourceIds: ['a'] }
    await indexSummary(sql, { ...summary, text: 'We said Wednesday for backups. The heron is slow.' }, now)
    await memory.indexer.drain()

    asked.length = 0
    const turn = { projectId: 'p', chatId: 'new', agent: 'beta', text: QUESTION, isNewSession: true, unattended: false }
    const { text: briefing } = await memory.brief(turn)
    const hits = await memory.search({ query: 'backups heron', viewer: { projectId: 'p', agent: 'beta' }, limit: 50 })
    await extract({ sql, model, write: (work) => memory.write(work) }, 'old', signal)
    await runDream(memory, model, (await beginDream(memory, { project_id: 'p', force: true })).dream_id, signal)

    expect(briefing).toContain('Be brief.')
    expect(hits.map(({ source }) => source)).toEqual(expect.arrayContaining(['message', 'summary', 'journal']))
    expect(asked.filter((prompt) => prompt.includes('heron')).length).toBeGreaterThanOrEqual(3)
    expect([briefing, ...hits.flatMap(({ title, text }) => [title, text]), ...asked].join('\n')).not.toMatch(
      /wednesday/i,
    )
    expect(await sql`select from memory_retractions as kept where kept::text ~* 'wednesday|backup'`).toHaveLength(0)
  })
})
