import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { lacks } from '../../support/programs.ts'
import { RpcError } from '../../support/puppet-process.ts'
import { makeRepo } from '../../support/repo.ts'
import { until } from '../../support/wait.ts'

const { tenuto, puppet } = await stageInProcess((puppet) => puppet.config('plain'))
puppet.traits('plain').attachments = false
const repo = makeRepo()
const last = () => puppet.turns.at(-1)
const messages = async (id) => (await tenuto.api.listMessages({ id })).items
const GIF = 'R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw=='

async function chatThatKnows(word: string) {
  const { id } = await tenuto.newChat(repo)
  await tenuto.turn(id, puppet.says(`the word is ${word}`))
  return { id, first: last() }
}

describe('what an agent sends', () => {
  test("has its images kept, a tool's too, and its messages apart", async () => {
    const { id } = await tenuto.newChat(repo)
    const image = { type: 'image', mimeType: 'image/gif', data: GIF }
    const cue = puppet.play((turn) => {
      const chunk = (messageId, content) => turn.update({ sessionUpdate: 'agent_message_chunk', messageId, content })
      for (const [messageId, text] of [
        ['a', 'One'],
        ['a', '.'],
        ['b', '# Two'],
      ])
        chunk(messageId, { type: 'text', text })
      chunk('b', image)
      turn.tool('other', 'screenshot', { status: 'completed', content: [{ type: 'content', content: image }] })
    })
    expect((await tenuto.turn(id, cue)).output).toBe('One.\n\n# Two')
    const { parts } = (await messages(id)).at(-1)
    expect(parts.map(({ type }) => type)).toEqual(['text', 'attachment', 'tool', 'attachment'])
    const saved = await tenuto.api.getAttachment({ id: parts[1].id })
    expect(Buffer.from(await saved.arrayBuffer()).toString('base64')).toBe(GIF)
  })

  test('after its turn is a task of its own, with requests and changes', async () => {
    const { id, first } = await chatThatKnows('heron')
    const { frame } = tenuto.watch(id)
    first.say('The build is done.')
    const asked = first.ask('execute', 'deploy')
    const { request_id, task_id } = await frame('permission_request')
    await first.sh('echo built > out.txt')
    await tenuto.api.answerPermission({ id: request_id, option_id: 'allow_once' })
    expect(await asked).toBe('allow_once')
    expect(await tenuto.ended(task_id)).toMatchObject({
      kind: 'background',
      origin: 'tenuto',
      output: 'The build is done.',
    })
    expect((await tenuto.api.getChanges({ id })).files).toMatchObject([{ path: 'out.txt', agents: ['alpha'] }])
    await tenuto.turn(id, 'next')
    expect(last().prompt).toBe('next')
    await tenuto.turn(id, puppet.says('ok'), { agent: 'beta' })
    expect(last().prompt).toContain('[alpha]\nThe build is done.')
  })

  test('may be a question that outlives its turn, which can be answered and holds up no message', async () => {
    const { id } = await tenuto.newChat(repo)
    const { frames } = tenuto.watch(id)
    const requests = () => frames.filter(({ type }) => type === 'permission_request')
    let answer: Promise<string | null>
    const cue = puppet.play(async (turn) => {
      answer = turn.question('Which colour?', ['red', 'blue'])
      await until('the question', () => requests().length === 1)
    })
    await tenuto.turn(id, cue)
    const { request_id } = await until('the question again', () => requests()[1])
    await tenuto.api.answerPermission({ id: request_id, option_id: 'answer', answers: [['blue']] })
    expect(await answer).toBe('blue')
    const unanswered = last().question('Which size?', ['S', 'L'])
    await until('the late question', () => requests()[2])
    expect((await tenuto.turn(id, 'never mind')).output).toBe('ok')
    expect(await unanswered).toBeNull()
  })
})

describe('a session that has gone bad', () => {
  const refuses = () => Promise.reject(new RpcError(-32603, 'This session has ended'))

  test.each([
    ['refuses', refuses],
    ['crashes', (turn) => turn.crash('a broken history')],
    ['says its error', (turn) => Promise.resolve(turn.say('This session has ended')).then(refuses)],
  ])('and %s is replaced in the same turn', async (_, fail) => {
    const { id, first } = await chatThatKnows('marten')
    const cue = puppet.play((turn) => (turn.session.id === first.session.id ? fail(turn) : turn.say('ok')))
    expect(await tenuto.turn(id, cue)).toMatchObject({ state: 'completed', session_origin: 'lost' })
    expect(last().prompt).toContain('marten')
    expect((await tenuto.turn(id, 'again')).session_origin).toBe('warm')
  })

  test('is kept if a new one fails too, and work or a rate limit is not tried twice', async () => {
    const { id, first } = await chatThatKnows('otter')
    expect((await tenuto.turn(id, puppet.play(refuses))).state).toBe('failed')
    const before = puppet.turns.length
    const works = puppet.play((turn) => Promise.resolve(turn.tool('execute', 'deploy')).then(refuses))
    const limited = puppet.play(() => Promise.reject(new RpcError(429, 'Slow down')))
    for (const cue of [works, limited]) expect((await tenuto.turn(id, cue)).state).toBe('failed')
    expect(puppet.turns.slice(before).map(({ session }) => session.id)).toEqual([first.session.id, first.session.id])
  })
})

test("Continue is Tenuto's request, and has the words that a crash cut off", async () => {
  const { id } = await tenuto.newChat(repo)
  const { frame } = tenuto.watch(id)
  puppet.traits('beta').role = async (turn) => {
    turn.say('The cause is the')
    await frame('delta')
    await turn.crash('gone')
  }
  const cut = await tenuto.turn(id, 'explain', { agent: 'beta' })
  puppet.traits('beta').role = undefined
  const { task_id } = await tenuto.api.continueTask({ id: cut.id })
  expect(await tenuto.ended(task_id)).toMatchObject({ origin: 'tenuto', session_origin: 'resumed' })
  expect(last().prompt).toContain('The cause is the')
  await tenuto.turn(id, 'thanks')
  expect(last().prompt).toBe('thanks')
  await tenuto.turn(id, 'and you?', { agent: 'alpha' })
  expect(last().prompt).toContain('[Tenuto, to beta]\nYour last turn')
})

test('old text and an archive reach an agent that takes neither, and the next agent hears of them', async () => {
  const { id } = await tenuto.newChat(repo)
  const files = { 'names.csv': Buffer.from('Müller', 'latin1'), '../log.gz': gzipSync('packed words') }
  const attachment_ids = []
  for (const [name, bytes] of Object.entries(files)) {
    const upload = { id, name, media_type: 'text/plain', data: bytes.toString('base64') }
    attachment_ids.push((await tenuto.api.uploadAttachment(upload)).id)
  }
  const cue = puppet.play(async (turn) => {
    const [names, log] = turn.prompt.match(/\.attached-\S+/g)
    turn.say((await turn.sh(`iconv -f latin1 -t utf-8 ${names}; gunzip < ${log}`)).output)
  })
  expect((await tenuto.turn(id, cue, { agent: 'plain', attachment_ids })).output).toBe('Müllerpacked words')
  expect((await tenuto.api.getChanges({ id })).files).toEqual([])
  await tenuto.turn(id, puppet.says('ok'), { agent: 'beta' })
  expect(last().prompt).toContain('Attached: names.csv, ../log.gz')
  await tenuto.api.updateChat({ id, access: 'read_only' })
  if (lacks('bubblewrap')) return
  await tenuto.turn(id, puppet.says('ok'), { agent: 'plain', attachment_ids: attachment_ids.slice(0, 1) })
  expect(last().prompt).toMatch(/is not UTF-8 text.*M\uFFFDller/s)
})

test('an image of a kind that models do not take is saved for the agent to convert', async () => {
  const { id } = await tenuto.newChat(repo)
  const data = Buffer.from('BM\0\0\0\0pixels').toString('base64')
  const scan = await tenuto.api.uploadAttachment({ id, name: 'scan.bmp', media_type: 'image/bmp', data })
  const cue = puppet.play(async (turn) => turn.say((await turn.sh('tail -c 6 .attached-*/scan.bmp')).output))
  expect((await tenuto.turn(id, cue, { agent: 'plain', attachment_ids: [scan.id] })).output).toBe('pixels')
})

describe('/compact', () => {
  const compact = async (id, text) => tenuto.ended((await tenuto.api.sendInput({ id, text })).task_id)

  test("is the agent's own command, by its own name", async () => {
    const { id, first } = await chatThatKnows('lynx')
    const availableCommands = [{ name: 'compress', description: '' }]
    await tenuto.turn(
      id,
      puppet.play((turn) => turn.update({ sessionUpdate: 'available_commands_update', availableCommands })),
    )
    await compact(id, '/compact the plan')
    expect([last().prompt, last().session.id]).toEqual(['/compress the plan', first.session.id])
  })

  test('is otherwise a summary by the agent, and a new session that is given it', async () => {
    const { id, first } = await chatThatKnows('stoat')
    await tenuto.turn(id, 'the latest message')
    puppet.traits('alpha').role = (turn) => turn.say('In short: a stoat.')
    expect(await compact(id, '/compact animals')).toMatchObject({ state: 'completed', output: '' })
    puppet.traits('alpha').role = undefined
    const writer = last()
    expect(writer.prompt).toMatch(/the word is stoat.*The user adds: animals/s)
    await tenuto.turn(id, puppet.says('ok'))
    expect(last().prompt).toMatch(/In short: a stoat.*the latest message/s)
    expect(new Set([first, writer, last()].map(({ session }) => session.id)).size).toBe(3)
  })
})
