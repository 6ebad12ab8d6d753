import fs from 'node:fs'
import path from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { lacks } from '../support/programs.ts'
import { startMcpServer } from './mcp-server.ts'
import { type Chat, openRig, type Rig } from './rig.ts'
import type { Act, Subject } from './subjects.ts'

interface Gaps {
  /** In plan mode, the agent offers only the MCP tools that are marked as read-only. */
  needsReadOnlyHint?: boolean
}

/** What the runtime relies on from every backend. A new one joins with a `Subject` and one call of this. */
export function backendContract(name: string, start: () => Promise<Subject>, gaps: Gaps = {}): void {
  describe(`${name} keeps the backend contract`, () => {
    let subject: Subject
    let rig: Rig
    let chat: Chat
    let mcp: Awaited<ReturnType<typeof startMcpServer>>
    const says = (text: string) => subject.script([{ text }])
    const calls = (...list: Act['call'][]) => subject.script([...list.map((call) => ({ call })), { text: 'Done.' }])
    const inside = (file: string, { worktree } = chat) => path.join(worktree.path, file)

    beforeAll(async () => {
      subject = await start()
      mcp = await startMcpServer(gaps.needsReadOnlyHint)
      rig = await openRig(subject.config)
      chat = rig.chat(name, { mcpServers: { tenuto: mcp.entry, extra: mcp.entry } })
    })
    afterAll(async () => {
      await rig.close()
      await subject.close()
      mcp.close()
      expect(rig.processes()).toEqual([])
    })

    test('streams reasoning and text once each, and counts tokens', async () => {
      const turn = await chat.turn(subject.script([{ reasoning: 'Hmm.', text: 'The aardvark 🐜 is here.' }]))
      expect(turn).toMatchObject({ state: 'completed', origin: 'new', text: 'The aardvark 🐜 is here.' })
      expect(turn.reasoning.split('Hmm.')).toHaveLength(2)
      expect(turn.of('usage').at(-1).input_tokens).toBeGreaterThan(0)
    })

    test('stays warm, remembers, and puts the preamble before the text', async () => {
      const cue = says('Again.')
      expect(await chat.turn(cue, { preamble: 'The-preamble' })).toMatchObject({ origin: 'warm', text: 'Again.' })
      expect(subject.knows()).toContain('aardvark')
      expect(subject.knows()).toMatch(new RegExp(`The-preamble.*${cue}`))
    })

    test('reports a tool call from its start to its end', async () => {
      const turn = await chat.turn(calls({ tool: 'read', file: inside('notes.txt') }), { answer: 'allow_once' })
      const [call, ...others] = turn.of('tool_call')
      expect(others).toEqual([])
      expect([call, ...turn.of('tool_update')].at(-1)).toMatchObject({
        tool_call_id: call.tool_call_id,
        status: 'completed',
      })
      expect(subject.knows()).toContain('the first note')
    })

    test('asks before a write, names the file, and writes once allowed', async () => {
      const file = inside('made.txt')
      const turn = await chat.turn(calls({ tool: 'write', file, content: 'made\n' }), { answer: 'allow_once' })
      expect(turn.asks).toMatchObject([{ kind: 'edit', paths: [file] }])
      expect(chat.worktree.read('made.txt')).toBe('made\n')
    })

    test('asks before a command, gives it whole, and does not run it when refused', async () => {
      const command = 'touch refused.txt && echo touched'
      const turn = await chat.turn(calls({ tool: 'shell', command }), { answer: 'reject_once' })
      expect(turn).toMatchObject({ state: 'completed', asks: [{ kind: 'execute', command }] })
      expect(chat.worktree.read('refused.txt')).toBeNull()
    })

    test.skipIf(lacks('bubblewrap'))('cannot write to the checkout or read the token', async () => {
      fs.writeFileSync(path.join(rig.home, 'token'), 'the-secret')
      const command = `cat ${rig.home}/token > stolen.txt; touch ${rig.checkout.path}/stray.txt; touch ran.txt`
      await chat.turn(calls({ tool: 'shell', command }), { answer: 'allow_once' })
      expect(['ran.txt', 'stolen.txt'].map((file) => chat.worktree.read(file))).toEqual(['', ''])
      expect(rig.checkout.read('stray.txt')).toBeNull()
    })

    test("uses Tenuto's own MCP server without asking, and asks for another", async () => {
      const own = await chat.turn(calls({ tool: 'recall', server: 'tenuto' }), { answer: 'reject_once' })
      expect(own.asks).toEqual([])
      expect(subject.knows()).toContain(mcp.answer)
      const other = await chat.turn(calls({ tool: 'recall', server: 'extra' }), { answer: 'allow_once' })
      expect(other.asks.map(({ title }) => title)).toEqual([expect.stringContaining('recall')])
    })

    test('a stop keeps it warm, and nothing of the stopped turn reaches the next', async () => {
      const slow = chat.start(subject.script([{ text: 'slow '.repeat(2000), wordMs: 20 }]))
      await slow.said('slow')
      expect((await slow.stop()).state).toBe('cancelled')
      const next = await chat.turn(subject.script([{ text: 'The whole next reply.', wordMs: 40 }]))
      expect(next).toMatchObject({ state: 'completed', origin: 'warm', text: 'The whole next reply.' })
    })

    test('a stop ends a turn that waits for a permission', async () => {
      const waiting = chat.start(calls({ tool: 'shell', command: 'touch never.txt' }))
      await waiting.reached('the request', () => waiting.asks.length)
      expect((await waiting.stop()).state).toBe('cancelled')
      expect((await chat.turn(says('Next.'))).text).toBe('Next.')
      expect(chat.worktree.read('never.txt')).toBeNull()
    })

    test('refuses an unknown model or mode, and stays usable', async () => {
      await expect(chat.turn(says('No.'), { model: 'nonesuch' })).rejects.toMatchObject({ code: 'unknown_model' })
      await expect(chat.turn(says('No.'), { mode: 'nonesuch' })).rejects.toMatchObject({ code: 'unknown_mode' })
      expect((await chat.turn(says('Yes.'))).origin).toBe('warm')
    })

    test('resumes a closed session with no replay, and with its MCP servers', async () => {
      await rig.pool.close(chat.id)
      expect(rig.processes()).toEqual([])
      const turn = await chat.turn(calls({ tool: 'recall', server: 'tenuto' }), { answer: 'reject_once' })
      expect(turn).toMatchObject({ origin: 'resumed', text: 'Done.' })
      expect(turn.of('tool_call')).toHaveLength(1)
      expect(JSON.stringify(turn.events)).toContain(mcp.answer)
      expect(subject.knows()).toContain('aardvark')
    })

    test('starts a new session, and says so, when the stored one is gone', async () => {
      const lost = rig.chat(name, {
        nativeId: 'ses_00000000-0000-4000-8000-000000000000',
        mcpServers: chat.spec.mcpServers,
      })
      expect(await lost.turn(says('Fresh.'))).toMatchObject({ origin: 'lost', text: 'Fresh.' })
      await rig.pool.close(lost.id)
    })

    test.skipIf(lacks('bubblewrap'))("read-only, it reads and has Tenuto's tools, and nothing else", async () => {
      const reader = rig.chat(name, { access: 'read_only', mcpServers: chat.spec.mcpServers })
      const allowAll = { answer: 'allow_once' } as const
      await reader.turn(calls({ tool: 'read', file: inside('notes.txt', reader) }), allowAll)
      expect(subject.knows()).toContain('the first note')
      await reader.turn(calls({ tool: 'recall', server: 'extra' }), allowAll)
      expect(subject.knows()).not.toContain(mcp.answer)
      const own = await reader.turn(calls({ tool: 'recall', server: 'tenuto' }), { answer: 'reject_once' })
      expect(own.asks).toEqual([])
      expect(subject.knows()).toContain(mcp.answer)
      await reader.turn(calls({ tool: 'write', file: inside('made.txt', reader), content: 'made\n' }), allowAll)
      await reader.turn(calls({ tool: 'shell', command: 'touch ran.txt' }), allowAll)
      expect(reader.worktree.git('status', '--porcelain')).toBe('')
    })
  })
}
