import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { afterAll, describe, expect, test } from 'vitest'
import { shellIn } from '../../cli/shell.ts'
import { stageInProcess } from '../../support/in-process.ts'
import { startModel } from '../../support/model.ts'
import { opencodeEntry } from '../../support/opencode.ts'
import { lacks } from '../../support/programs.ts'
import type { PuppetSession } from '../../support/puppet-turn.ts'
import { makeRepo } from '../../support/repo.ts'

describe.skipIf(lacks('bubblewrap'))('a session begun elsewhere', async () => {
  const model = await startModel()
  afterAll(() => model.close())
  const opencode = opencodeEntry(model.url)
  const variables = Object.entries(opencode.env).map(([name, value]) => `env.${name} = ${JSON.stringify(value)}\n`)
  const { tenuto, puppet } = await stageInProcess(
    `[agents.opencode]\ncommand = "${opencode.command}"\n${variables.join('')}`,
  )
  const chunk = (sessionUpdate: string, text: string) => ({ sessionUpdate, content: { type: 'text', text } })

  test("in an ACP agent becomes a chat, and only this checkout's can be had", async () => {
    const repo = makeRepo()
    const output = [{ type: 'content', content: { type: 'text', text: 'port = 8421' } }]
    const history = [
      chunk('user_message_chunk', 'Which '),
      chunk('user_message_chunk', 'port?'),
      { sessionUpdate: 'tool_call', toolCallId: 'one', kind: 'read', title: 'Read settings', status: 'pending' },
      { sessionUpdate: 'tool_call_update', toolCallId: 'one', status: 'completed', content: output },
      chunk('agent_message_chunk', 'The usual\0 one.'),
    ]
    puppet.sessions.set('Own-1', { id: 'Own-1', cwd: repo.path, history: [...history] } as PuppetSession)
    puppet.sessions.set('foreign', { id: 'foreign', cwd: makeRepo().path, history } as PuppetSession)
    const asking = await tenuto.newChat(repo, { access: 'read_only' })
    await tenuto.turn(asking.id, 'A question of our own')
    const { json } = shellIn(tenuto, repo)
    expect((await json('adopt', 'alpha')).items).toEqual([{ id: 'Own-1', title: '', updated_at: null }])

    const chat = await json('adopt', 'alpha', 'Own')
    expect(chat).toMatchObject({ title: 'Which port?', agent: 'alpha' })
    expect((await tenuto.api.listMessages({ id: chat.id })).items).toMatchObject([
      { role: 'user', text: 'Which port?' },
      { agent: 'alpha', text: 'The usual one.', parts: [{ type: 'tool', output: 'port = 8421' }, { type: 'text' }] },
      { parts: [{ code: 'adopted' }] },
    ])
    await tenuto.turn(chat.id, 'Go on')
    expect(puppet.turns.at(-1)?.prompt).toMatch(/port = 8421.*Which port\?.*The usual one.*Go on$/s)
    expect(puppet.sessions.get('Own-1')?.history).toEqual(history)

    const { project_id } = chat
    const adopt = (agent: string, session_id: string) =>
      tenuto.api.createChat({ project_id, adopt: { agent, session_id } })
    await expect(adopt('alpha', 'foreign')).rejects.toMatchObject({ code: 'not_found' })
    puppet.traits('beta').load = false
    await expect(adopt('beta', 'Own-1')).rejects.toThrow(/beta cannot list and replay/)
    expect((await tenuto.api.listChats({ project_id })).items).toHaveLength(2)
  })

  test('in opencode goes on in a worktree, and the original stays as it was', { timeout: 300_000 }, async () => {
    const repo = makeRepo({ 'src/notes.txt': 'The gate code is 7731.\n' })
    const cwd = `${repo.path}/src`
    const own = async (...args: string[]) => {
      const running = promisify(execFile)(opencode.command, args, {
        cwd,
        env: { PATH: process.env.PATH, PWD: cwd, ...opencode.env },
      })
      running.child.stdin?.end()
      return (await running).stdout
    }
    const read = { tools: [{ name: 'read', args: { filePath: `${cwd}/notes.txt` } }] }
    await own('run', '--title', 'The gate', `Read the notes ${model.script([read, { text: 'Noted.' }])}`)
    const { id: project_id } = await tenuto.api.createProject({ path: repo.path })
    const list = async () => (await tenuto.api.listNativeSessions({ id: project_id, agent: 'opencode' })).items
    const before = await list()
    expect(before).toMatchObject([{ title: 'The gate' }])

    const chat = await tenuto.api.createChat({ project_id, adopt: { agent: 'opencode', session_id: before[0].id } })
    const write = { tools: [{ name: 'write', args: { filePath: 'new.txt', content: 'x' } }] }
    await tenuto.turn(chat.id, model.script([write, { text: 'Done.' }]))
    expect(JSON.stringify(model.requests.at(-1).messages)).toMatch(/7731.*Read the notes.*Noted/)
    expect((await tenuto.api.getChanges({ id: chat.id })).files).toMatchObject([{ path: 'new.txt' }])
    expect([await list(), repo.git('status', '--porcelain')]).toEqual([before, ''])
  })
})
