import { describe, expect, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { makeRepo } from '../../support/repo.ts'
import { shownText } from '../../support/stage.ts'
import { gate, until } from '../../support/wait.ts'

const { tenuto, puppet } = await stageInProcess((puppet) => `[turns]\nmax_parallel = 2\n${puppet.config('gamma')}`)
const repo = makeRepo()
const lastPrompt = () => puppet.turns.at(-1).prompt

/** Sends a turn that lasts until `release` is called, and waits for the agent to have it. */
async function holdTurn(chatId) {
  const [started, released] = [gate(), gate()]
  const cue = puppet.play((turn) => {
    started.open()
    return Promise.race([released.opened, turn.cancelled])
  })
  const id = await tenuto.send(chatId, cue)
  await started.opened
  return { id, release: released.open }
}

describe('a turn', () => {
  test('with a model that the agent turns out to lack fails, and the next does not inherit it', async () => {
    const chat = await tenuto.newChat(repo)
    expect((await tenuto.turn(chat.id, 'hello', { agent: 'gamma', model: 'lrage' })).error.code).toBe('unknown_model')
    expect(await tenuto.turn(chat.id, 'hello')).toMatchObject({ state: 'completed', agent: 'gamma', model: 'small' })
  })

  test('streams every kind of event, and stores one reply', async () => {
    const chat = await tenuto.newChat(repo)
    const { frames, frame } = tenuto.watch(chat.id)
    const cue = puppet.play((turn) => {
      turn.think('Let me see.')
      turn.plan([{ content: 'Look', status: 'completed' }])
      turn.say('One, ')
      turn.tool('read', 'Read README.md').finish('# Sample')
      turn.say('two.')
    })
    const task = await tenuto.turn(chat.id, cue)
    await frame('message_complete')
    expect(task).toMatchObject({ state: 'completed', output: 'One, two.', error: null })
    expect(shownText(frames)).toBe('One, two.')
    expect(frames.map(({ seq }) => seq)).toEqual(frames.map((_, index) => index + 1))
    const { items } = await tenuto.api.listMessages({ id: chat.id })
    expect(items.map(({ role }) => role)).toEqual(['user', 'assistant'])
    expect(items[1].parts.map(({ type }) => type)).toEqual(['reasoning', 'plan', 'text', 'tool', 'text'])
  })

  test('keeps NUL bytes, half a surrogate pair and a huge tool result from harming the chat', async () => {
    const chat = await tenuto.newChat(repo)
    const cue = puppet.play((turn) => {
      turn.raw('Welcome to the agent! {"broken":')
      turn.update({ sessionUpdate: 'from_the_future' })
      turn.tool('read', 'Read a\u0000b').finish('x'.repeat(20 * 2 ** 20))
      turn.say('a\u0000b\ud83d c')
    })
    const task = await tenuto.turn(chat.id, `${cue} \u0000 \udc00`)
    expect(task.state).toBe('completed')
    expect(task.output).toMatch(/^a.?b.? c$/)
    const { items } = await tenuto.api.listMessages({ id: chat.id })
    expect(items[1].parts[0].output.length).toBeLessThan(2 ** 20)
  })

  test('passes on its attachments, model and mode', async () => {
    const chat = await tenuto.newChat(repo)
    const data = Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex').toString('base64')
    const file = await tenuto.api.uploadAttachment({ id: chat.id, name: 'a.png', media_type: 'image/png', data })
    await tenuto.turn(chat.id, 'look', { attachment_ids: [file.id], model: 'large', mode: 'bold' })
    expect(puppet.turns.at(-1)).toMatchObject({ model: 'large', mode: 'bold' })
    expect(puppet.turns.at(-1).blocks).toContainEqual(expect.objectContaining({ type: 'image', data }))
    const [session] = (await tenuto.api.listAgentSessions({ id: chat.id })).items
    expect(session).toMatchObject({ agent: 'alpha', status: 'idle', commands: [{ name: 'tidy' }] })
  })

  test('that crashes its agent fails with the cause, and Retry runs it on a new process', async () => {
    const chat = await tenuto.newChat(repo)
    let attempts = 0
    const cue = puppet.play((turn) => (attempts++ === 0 ? turn.crash('out of cheese') : turn.say('fine')))
    const failed = await tenuto.turn(chat.id, cue)
    expect(failed.error).toMatchObject({ code: 'agent_crashed', message: expect.stringContaining('out of cheese') })
    expect((await tenuto.api.getChat({ id: chat.id })).status).toBe('failed')
    expect((await tenuto.api.listAgentSessions({ id: chat.id })).items[0].status).toBe('crashed')
    const retried = await tenuto.ended((await tenuto.api.retryTask({ id: failed.id })).task_id)
    expect(retried).toMatchObject({ output: 'fine', session_origin: 'resumed' })
  })
})

describe('the queue', () => {
  test('lets a waiting message be edited or withdrawn, and runs the rest in order', async () => {
    const chat = await tenuto.newChat(repo)
    const held = await holdTurn(chat.id)
    const [edited, withdrawn, last] = [
      await tenuto.send(chat.id, 'draft'),
      await tenuto.send(chat.id, 'never mind'),
      await tenuto.send(chat.id, 'last'),
    ]
    await tenuto.api.editTask({ id: edited, text: 'final' })
    expect((await tenuto.api.cancelTask({ id: withdrawn })).state).toBe('cancelled')
    held.release()
    await tenuto.ended(last)
    expect(puppet.turns.slice(-2).map(({ prompt }) => prompt)).toEqual(['final', 'last'])
    await expect(tenuto.api.editTask({ id: edited, text: 'late' })).rejects.toMatchObject({ code: 'invalid_state' })
  })

  test('holds a chat back while the most turns at once are running', async () => {
    const chats = [await tenuto.newChat(repo), await tenuto.newChat(repo), await tenuto.newChat(repo)]
    const held = [await holdTurn(chats[0].id), await holdTurn(chats[1].id)]
    const third = await tenuto.send(chats[2].id, 'hello')
    await tenuto.api.cancelTask({ id: held[0].id })
    const [first, waited] = [await tenuto.ended(held[0].id), await tenuto.ended(third)]
    expect(first.state).toBe('cancelled')
    expect(waited.started_at >= first.ended_at).toBe(true)
    held[1].release()
  })

  test('starts messages that arrive together one at a time, in the order of the transcript', async () => {
    const chat = await tenuto.newChat(repo)
    const { frames, frame } = tenuto.watch(chat.id)
    const ids = await Promise.all([1, 2, 3, 4].map(() => tenuto.send(chat.id, 'together')))
    for (const id of ids) await frame('message_complete', id)
    const tasksOf = (...types) => frames.filter(({ type }) => types.includes(type)).map(({ task_id }) => task_id)
    expect(tasksOf('turn_started', 'message_complete')).toEqual(tasksOf('user_message').flatMap((id) => [id, id]))
  })

  test('runs a message once however often its key is sent', async () => {
    const chat = await tenuto.newChat(repo)
    const ids = await Promise.all([1, 2, 3].map(() => tenuto.send(chat.id, 'once', { idempotency_key: 'k' })))
    expect(new Set(ids).size).toBe(1)
    await tenuto.ended(ids[0])
    expect((await tenuto.api.listMessages({ id: chat.id })).items).toHaveLength(2)
  })

  test('keeps what a stopped turn says late out of the next turn', async () => {
    const chat = await tenuto.newChat(repo)
    const held = await holdTurn(chat.id)
    const stopped = puppet.turns.at(-1)
    await tenuto.api.cancelTask({ id: held.id })
    await tenuto.ended(held.id)
    stopped.say('late')
    await stopped.sh('true')
    expect(await tenuto.turn(chat.id, puppet.says('next'))).toMatchObject({ output: 'next', session_origin: 'warm' })
  })
})

describe('a switch of agent', () => {
  test('tells the returning agent, once, what it missed', async () => {
    const chat = await tenuto.newChat(repo)
    await tenuto.turn(chat.id, puppet.says('from alpha'))
    await tenuto.turn(chat.id, puppet.runs('echo x > beta.txt; echo from beta'), { agent: 'beta' })
    expect(lastPrompt()).toContain('from alpha')
    const back = await tenuto.turn(chat.id, 'back again', { agent: 'alpha' })
    expect(lastPrompt()).toMatch(/from beta[\s\S]*beta\.txt[\s\S]*back again$/)
    expect(lastPrompt()).not.toContain('from alpha')
    expect(lastPrompt()).toContain((await tenuto.api.getHandoff({ id: back.id })).text)
    await tenuto.turn(chat.id, 'and again')
    expect(lastPrompt()).toBe('and again')
  })

  test('tells it again if it did not take the turn', async () => {
    const chat = await tenuto.newChat(repo)
    await tenuto.turn(chat.id, puppet.says('the secret is basil'))
    await tenuto.turn(
      chat.id,
      puppet.play((turn) => turn.crash('gone')),
      { agent: 'beta' },
    )
    await tenuto.turn(chat.id, puppet.says('ok'), { agent: 'beta' })
    expect(lastPrompt()).toContain('the secret is basil')
  })

  test("sends the agent's slash command alone, and keeps what it missed for a later process", async () => {
    const chat = await tenuto.newChat(repo)
    await tenuto.turn(chat.id, puppet.says('the secret is basil'))
    const tidied = await tenuto.turn(chat.id, '/tidy now', { agent: 'beta' })
    expect([lastPrompt(), (await tenuto.api.getHandoff({ id: tidied.id })).text]).toEqual(['/tidy now', null])
    puppet.turns.at(-1).process.exit(1)
    await until(
      'the crash',
      async () => (await tenuto.api.listAgentSessions({ id: chat.id })).items[1].status !== 'idle',
    )
    expect((await tenuto.turn(chat.id, '/etc/hosts is odd')).session_origin).toBe('resumed')
    expect(lastPrompt()).toMatch(/the secret is basil[\s\S]*\/etc\/hosts is odd$/)
    await tenuto.turn(chat.id, '/tidy again')
    await tenuto.turn(chat.id, 'thanks')
    expect(lastPrompt()).toBe('thanks')
  })

  test('does not tell it twice if it only ran a command before it was stopped', async () => {
    const chat = await tenuto.newChat(repo)
    await tenuto.turn(chat.id, puppet.says('the secret is basil'))
    const cue = puppet.play((turn) => Promise.all([turn.tool('execute', 'make'), turn.cancelled]))
    const id = await tenuto.send(chat.id, cue, { agent: 'beta' })
    await tenuto.watch(chat.id).frame('tool_call', id)
    await tenuto.api.cancelTask({ id })
    await tenuto.turn(chat.id, 'go on')
    expect(lastPrompt()).toBe('go on')
  })
})

describe('a chat', () => {
  test('can be renamed, found, exported, archived and deleted', async () => {
    const { id } = await tenuto.newChat(repo)
    await tenuto.turn(id, puppet.says('An answer.'))
    await tenuto.api.updateChat({ id, title: 'Ünïcode (100%) title' })
    const search = async (query) => (await tenuto.api.listChats(query)).items.map((chat) => chat.id)
    expect(await search({ search: 'üNÏ (100%' })).toEqual([id])
    expect(await (await tenuto.api.exportChat({ id })).text()).toMatch(/^# Ünïcode[\s\S]*An answer\./)
    const exported = JSON.parse(await (await tenuto.api.exportChat({ id, format: 'json' })).text())
    expect(exported.messages.at(-1).text).toBe('An answer.')

    const { process: agent } = puppet.turns.at(-1)
    await tenuto.api.archiveChat({ id })
    await until('the agent to end', () => !agent.alive)
    await expect(tenuto.send(id, 'hello')).rejects.toMatchObject({ code: 'chat_archived' })
    expect(await search({ search: '100%' })).toEqual([])
    await tenuto.api.unarchiveChat({ id })
    expect((await tenuto.turn(id, 'hello')).state).toBe('completed')
    await tenuto.api.deleteChat({ id })
    await expect(tenuto.api.getChat({ id })).rejects.toMatchObject({ code: 'not_found' })
  })

  test('pages its messages from the newest back, with none missed', async () => {
    const { id } = await tenuto.newChat(repo)
    for (const text of ['a', 'b', 'c']) await tenuto.turn(id, text)
    const newest = await tenuto.api.listMessages({ id, limit: 4 })
    const older = await tenuto.api.listMessages({ id, limit: 4, cursor: newest.next_cursor })
    expect([...older.items, ...newest.items].map(({ text }) => text)).toEqual(['a', 'ok', 'b', 'ok', 'c', 'ok'])
    expect(older.next_cursor).toBeNull()
  })
})
