import { DAY_MS, MemoryConfig } from '@tenuto/contracts'
import {
  addMemoLine,
  applyRetention,
  BY_USER,
  Memory,
  propose,
  readMemo,
  resetMemory,
  writeDiary,
} from '@tenuto/memory'
import { describe, expect, onTestFinished, test } from 'vitest'
import { databaseKinds, openTestDatabase, silentLogger } from '../support/database.ts'

describe.each(databaseKinds())('by age, on the %s database', (kind) => {
  test("notes leave the prompt, then retention takes all but the user's own; a failed backup stops a reset", async () => {
    const database = await openTestDatabase(kind)
    onTestFinished(() => database.close())
    const { sql } = database
    const began = new Date('2026-01-10T12:00:00Z')
    let now = began
    const config = MemoryConfig.parse({ recall_timeout: '20s' })
    const memory = new Memory({ database, config, logger: silentLogger, now: () => now })
    const byAgent = { author: 'agent', agent: 'alpha', chat_id: 'c', task_id: null } as const
    const entry = (name, provenance) =>
      memory.write((writing) =>
        propose(writing, { project_id: 'p', agent: null, type: 'project', name, content: `emu ${name}`, provenance }),
      )
    const after = (days: number) => {
      now = new Date(began.getTime() + days * DAY_MS)
    }
    async function found() {
      await applyRetention(memory, new AbortController().signal)
      await memory.reindex(undefined)
      await memory.indexer.drain()
      const hits = await memory.search({ query: 'emu', viewer: { projectId: 'p', agent: null }, limit: 20 })
      return hits.map(({ text }) => text.slice(4)).sort()
    }
    const told = async () =>
      (await memory.brief({ projectId: 'p', chatId: 'new', agent: 'alpha', text: 'hi', isNewSession: true })).text

    await sql`insert into projects (id, path) values ('p', '/p')`
    await sql`insert into chats (id, project_id, stored_at) values ('c', 'p', ${began}::timestamptz)`
    await sql`insert into messages (id, chat_id, position, role, text, settled_seq, created_at)
      values ('m', 'c', 1, 'user', 'emu said', 1, ${began}::timestamptz)`
    await entry('mine', BY_USER)
    await entry('automatic', byAgent)
    await memory.write(async (writing) => {
      await writeDiary(writing, 'p', 'emu diary', byAgent)
      await addMemoLine(writing, { project_id: 'p', agent: 'alpha', kind: 'loop', text: 'loop' }, byAgent)
    })
    after(2)
    expect(await told()).toContain('emu diary')
    after(4)
    expect(await told()).not.toContain('emu diary')

    after(400)
    await entry('young', byAgent)
    expect(await found()).toEqual(['automatic', 'diary', 'mine', 'said', 'young'])
    config.retention_days = 30
    expect(await found()).toEqual(['mine', 'young'])
    expect(await readMemo(sql, 'p', 'alpha')).toEqual([])
    expect(await sql`select name from memory_decisions`).toMatchObject([{ name: 'young' }])
    config.retention_days = undefined
    expect(await found()).toEqual(['mine', 'said', 'young'])

    await expect(resetMemory(memory, null, () => Promise.reject(new Error('disk full')))).rejects.toThrow('disk full')
    expect(await found()).toEqual(['mine', 'said', 'young'])
    await resetMemory(memory, null, async () => {
      after(401)
      return entry('meanwhile', BY_USER).then(() => 'file')
    })
    expect(await found()).toEqual(['meanwhile'])
  })
})
