import { reduceTranscript } from '@tenuto/client'
import { describe, expect, test } from 'vitest'
import { waits } from '../../../packages/runtime/src/features/limits/after-limit.ts'
import { stageInProcess } from '../../support/in-process.ts'
import { RpcError } from '../../support/puppet-process.ts'
import { makeRepo } from '../../support/repo.ts'
import { gate, until } from '../../support/wait.ts'

const { tenuto, puppet } = await stageInProcess((puppet) => puppet.config('gamma'))
const repo = makeRepo()
const last = () => puppet.turns.at(-1)
const messages = async (id) => (await tenuto.api.listMessages({ id })).items
const replies = async (id) => (await messages(id)).filter(({ role }) => role === 'assistant')
const notices = async (id) => (await messages(id)).filter(({ role }) => role === 'system').map(({ text }) => text)
const cli = (...args: string[]) => tenuto.cli(args, { cwd: repo.path })
const openRequest = (id) =>
  until('a request', async () =>
    (await replies(id)).at(-1)?.parts.find((part) => part.type === 'permission' && !part.resolution),
  )

/** A chat whose turn is in a tool call until `finish`, and then waits to be stopped or for `end`. */
async function busyChat() {
  const { id } = await tenuto.newChat(repo)
  const [step, end] = [gate(), gate()]
  const cue = puppet.play(async (turn) => {
    const tool = turn.tool('execute', 'build')
    const cut = turn.cancelled.then(() => 'cut')
    tool.finish((await Promise.race([cut, step.opened, end.opened])) ?? 'built')
    await Promise.race([turn.cancelled, end.opened])
  })
  const watch = tenuto.watch(id)
  const first = await tenuto.send(id, cue)
  await watch.frame('tool_call')
  return { id, first, watch, finish: step.open, end: end.open }
}

describe('the queue', () => {
  test('steers wait for the tool call, complete the turn, and go ahead in their own order', async () => {
    const { id, first, watch, finish } = await busyChat()
    const queued = await tenuto.send(id, puppet.says('queued'))
    const steer = await tenuto.send(id, puppet.says('one'), { delivery: 'steer' })
    await tenuto.api.sendInput({ id, text: `/steer ${puppet.says('two')}` })
    expect((await tenuto.api.getTask({ id: steer })).waiting_reason).toContain('next step')
    finish()
    await tenuto.ended(queued)
    const all = await replies(id)
    expect(all.map(({ state, text }) => `${state} ${text}`)).toEqual(
      ['', 'one', 'two', 'queued'].map((text) => `completed ${text}`),
    )
    expect(all[0]).toMatchObject({
      task_id: first,
      parts: [{ status: 'completed', output: 'built' }, { code: 'steered' }],
    })
    expect(puppet.turns.at(-3).prompt).toContain('build (completed)\nbuilt')
    await watch.frame('message_complete', queued)
    expect(watch.frames.reduce(reduceTranscript, []).map(({ id }) => id)).toEqual(
      (await messages(id)).map(({ id }) => id),
    )
  })

  test('an interruption cancels the turn, also when a queued message is made one', async () => {
    const { id, first } = await busyChat()
    const queued = await tenuto.send(id, puppet.says('queued'))
    await tenuto.send(id, puppet.says('urgent'))
    expect((await cli('queue', 'move', id, '2', 'interrupt')).code).toBe(0)
    await tenuto.ended(queued)
    expect((await tenuto.ended(first)).state).toBe('cancelled')
    expect((await replies(id)).map(({ text }) => text)).toEqual(['', 'urgent', 'queued'])
  })

  test('runs in the order that it was given, and only what is queued can move', async () => {
    const { id, first, end } = await busyChat()
    const ids = []
    for (const word of ['a', 'b', 'c']) ids.push(await tenuto.send(id, puppet.says(word)))
    await tenuto.api.moveTask({ id: ids[2], before: ids[0] })
    await tenuto.api.moveTask({ id: ids[0] })
    await expect(tenuto.api.moveTask({ id: first })).rejects.toMatchObject({ code: 'invalid_state' })
    await expect(tenuto.api.moveTask({ id: ids[0], before: first })).rejects.toMatchObject({ code: 'invalid_state' })
    end()
    await tenuto.ended(ids[0])
    expect((await replies(id)).map(({ text }) => text)).toEqual(['', 'c', 'b', 'a'])
  })

  test("withdrawn messages leave the chat's agent and model as they were, in whichever order", async () => {
    const { id, first, end } = await busyChat()
    const choice = async () => (({ agent, model }) => `${agent} ${model}`)(await tenuto.api.getChat({ id }))
    const one = await tenuto.send(id, 'one', { agent: 'beta', model: 'large' })
    const two = await tenuto.send(id, 'two', { agent: 'gamma' })
    await tenuto.api.cancelTask({ id: one })
    expect(await choice()).toBe('gamma null')
    await tenuto.api.cancelTask({ id: two })
    expect(await choice()).toBe('alpha null')
    end()
    await tenuto.ended(first)
  })

  test('a withdrawn message is not the last turn: for /retry, /continue or the inbox', async () => {
    const { id } = await tenuto.newChat(repo)
    const end = gate()
    const cue = puppet.play(() => end.opened)
    const first = await tenuto.send(id, cue, { mode: 'plan' })
    const withdrawOne = async () => {
      const at = new Date(Date.now() + 3_600_000).toISOString()
      await tenuto.api.cancelTask({ id: (await tenuto.api.continueTask({ id: first, at, agent: 'beta' })).task_id })
    }
    const type = async (text: string) => tenuto.ended((await tenuto.api.sendInput({ id, text })).task_id)
    const listed = async () => (await tenuto.api.listInbox({})).items.find(({ chat_id }) => chat_id === id)
    await tenuto.api.cancelTask({ id: await tenuto.send(id, 'Delete it all.') })
    end.open()
    await tenuto.ended(first)
    expect(await listed()).toMatchObject({ reason: 'plan', task_id: first })
    const retried = await type('/retry')
    expect((await messages(id)).at(-2).text).toBe(cue)

    await type('!true')
    await withdrawOne()
    expect(await listed()).toMatchObject({ reason: 'plan', task_id: retried.id })
    expect(await type('/continue')).toMatchObject({ agent: 'alpha', mode: 'plan' })
  })
})

test('an attachment stays until the last fork that shows it is deleted', async () => {
  const { id } = await tenuto.newChat(repo)
  const attach = async (name) => {
    const file = await tenuto.api.uploadAttachment({ id, name, media_type: 'text/plain', data: btoa(name) })
    await tenuto.turn(id, 'Read it.', { attachment_ids: [file.id] })
    return file
  }
  const read = ({ id }) =>
    tenuto.api.getAttachment({ id }).then(
      (blob) => blob.text(),
      ({ code }) => code,
    )
  const before = await attach('before')
  const fork = await tenuto.api.forkChat({ id })
  const ofFork = await tenuto.api.forkChat({ id: fork.id })
  const after = await attach('after')
  await tenuto.api.deleteChat({ id })
  expect([await read(before), await read(after)]).toEqual(['before', 'not_found'])
  await tenuto.api.deleteChat({ id: fork.id })
  expect(await read(before)).toBe('before')
  await tenuto.api.deleteChat({ id: ofFork.id })
  expect(await read(before)).toBe('not_found')
})

test("a retry in a fork has the message's attachments, and no other chat can name them", async () => {
  const { id } = await tenuto.newChat(repo)
  const file = await tenuto.api.uploadAttachment({ id, name: 'n.txt', media_type: 'text/plain', data: btoa('stoat') })
  await tenuto.turn(id, 'Read it.', { attachment_ids: [file.id] })
  const fork = await tenuto.api.forkChat({ id })
  const { task_id } = await tenuto.api.sendInput({ id: fork.id, text: '/retry' })
  expect((await tenuto.ended(task_id)).state).toBe('completed')
  expect((await messages(fork.id)).at(-2).parts).toMatchObject([{ text: 'Read it.' }, file])
  const other = await tenuto.newChat(repo)
  await tenuto.turn(other.id, `"id":"${file.id}"`)
  await expect(tenuto.send(other.id, 'Mine?', { attachment_ids: [file.id] })).rejects.toMatchObject({
    code: 'not_found',
  })
})

test('a system prompt goes with its own turn, and with a retry of it', async () => {
  const { id } = await tenuto.newChat(repo)
  const task = await tenuto.turn(id, 'hello', { system_prompt: 'Answer in Welsh.' })
  await tenuto.ended((await tenuto.api.retryTask({ id: task.id })).task_id)
  expect(last().prompt).toBe('Answer in Welsh.\n\nhello')
  await tenuto.turn(id, 'again')
  expect(last().prompt).toBe('again')
})

describe('plan mode', () => {
  const edit = (turn) => turn.ask('edit', 'Write', { paths: [`${turn.cwd}/a.txt`] })

  test('grants no write until a person lets the agent leave it', async () => {
    const { id } = await tenuto.newChat(repo, { permissions: 'all' })
    const cue = puppet.play(async (turn) => {
      const answers = [await edit(turn), await turn.ask('execute', 'touch a.txt'), await turn.ask('execute', 'ls')]
      answers.push(await turn.ask('switch_mode', 'Ready?', { rawInput: { plan: '# Do it' } }), await edit(turn))
      turn.say(answers.join())
    })
    const task = await tenuto.send(id, cue, { mode: 'plan' })
    expect((await openRequest(id)).options.map(({ kind }) => kind)).not.toContain('allow_always')
    expect(await tenuto.api.getPlan({ id: task })).toEqual({ text: '# Do it' })
    expect(await tenuto.api.answerPlan({ id: task, approved: true })).toEqual({ task_id: task })
    expect((await tenuto.ended(task)).output).toBe('reject_once,reject_once,allow_once,allow_once,allow_once')
  })

  test('a comment has it plan again, and another agent carries the plan out, once', async () => {
    const { id } = await tenuto.newChat(repo)
    const asks = puppet.play((turn) => turn.ask('switch_mode', 'Ready?', { rawInput: { plan: 'Drop it.' } }))
    await tenuto.api.sendInput({ id, text: `/plan ${asks}` })
    await openRequest(id)
    const { task_id } = await tenuto.api.sendInput({ id, text: `/plan ${puppet.says('Rename it.')}` })
    expect(await tenuto.ended(task_id)).toMatchObject({ mode: 'plan', output: 'Rename it.' })
    expect((await cli('plan', 'show', id)).stdout).toBe('Rename it.\n')
    puppet.traits('beta').role = (turn) => turn.say('Renamed.')
    expect((await cli('plan', 'approve', id, '--agent', 'beta')).stdout).toContain('Renamed.')
    puppet.traits('beta').role = undefined
    expect([last().mode, last().prompt]).toEqual(['default', expect.stringMatching(/Carry it out.\n\nRename it.$/)])
    await expect(tenuto.api.answerPlan({ id: task_id, approved: true })).rejects.toMatchObject({
      code: 'already_answered',
    })
  })

  test.each([
    ['steer', false],
    ['interrupt', false],
    ['steer', true],
    ['interrupt', true],
  ] as const)('a message to %s does not leave it (first queued: %s)', async (delivery, isMoved) => {
    const { id } = await tenuto.newChat(repo)
    const began = gate()
    const thinks = puppet.play((turn) => Promise.all([began.open(), turn.cancelled]))
    await tenuto.send(id, thinks, { mode: 'plan' })
    await began.opened
    const task = await tenuto.send(id, puppet.says('Noted.'), isMoved ? {} : { delivery })
    if (isMoved) await tenuto.api.moveTask({ id: task, delivery })
    expect((await tenuto.ended(task)).mode).toBe('plan')
  })

  test('what an agent writes without asking is discarded, and earlier work stays', async () => {
    const { id } = await tenuto.newChat(repo)
    await tenuto.turn(id, puppet.runs('echo kept > kept.txt'))
    await tenuto.turn(id, puppet.runs('echo stray > stray.txt; echo more >> kept.txt'), { mode: 'plan' })
    await until('the discard', async () => (await notices(id)).some((text) => text.includes('was discarded')))
    expect((await tenuto.api.getChanges({ id })).files.map(({ path }) => path)).toEqual(['kept.txt'])
    expect((await tenuto.turn(id, puppet.runs('cat kept.txt'))).output).toBe('kept\n')
    expect(await notices(id)).toEqual([expect.stringContaining('/undo or `tenuto undo --discard` brings it back')])
    await tenuto.api.sendInput({ id, text: '/undo' })
    expect((await tenuto.api.getChanges({ id })).files.map(({ path }) => path)).toEqual(['kept.txt', 'stray.txt'])
  })

  test.each([
    ['git status', 'completed', ['during.txt'], []],
    ['./make-plan', 'completed', [], [/^during.txt .* was discarded/]],
    ['npm test', 'failed', ['during.txt'], [/^during.txt .* still staged/]],
  ])('when `%s` has %s in a plan, these files changed meanwhile stay: %s', async (command, status, kept, warnings) => {
    const { id } = await tenuto.newChat(repo)
    const cue = puppet.play(async (turn) => {
      turn.tool('read', 'Read a.txt').finish()
      turn.tool('execute', command, { rawInput: { command } }).finish(undefined, status)
      await turn.sh('echo mine > during.txt')
    })
    await tenuto.turn(id, cue, { mode: 'plan' })
    await tenuto.drain()
    expect((await tenuto.api.getChanges({ id })).files.map(({ path }) => path)).toEqual(kept)
    expect(await notices(id)).toEqual(warnings.map((text) => expect.stringMatching(text)))
  })

  test("the user's edits during a plan stay, beside the agent's and where it made no call", async () => {
    const { id } = await tenuto.newChat(repo)
    const stagedAfter = async (plan) => {
      await tenuto.turn(id, puppet.play(plan), { mode: 'plan' })
      await tenuto.drain()
      return (await tenuto.api.getChanges({ id })).files.map(({ path }) => path)
    }
    const namesItsFile = async (turn) => {
      turn.tool('edit', 'Write', { locations: [{ path: `${turn.cwd}/stray.txt` }] }).finish()
      await turn.sh('echo stray > stray.txt; echo mine > one.txt')
    }
    expect(await stagedAfter(namesItsFile)).toEqual(['one.txt'])
    expect(await stagedAfter((turn) => turn.sh('echo mine > two.txt'))).toEqual(['one.txt', 'two.txt'])
    const alsoTriesACommand = async (turn) => {
      turn.tool('execute', 'make', { rawInput: { command: 'make' } }).finish(undefined, 'failed')
      turn.tool('edit', 'Write', { locations: [{ path: 'stray.txt' }, { path: 'saved.txt' }] }).finish()
      await turn.sh('echo stray > stray.txt; echo mine > unsure.txt')
      await tenuto.api.saveFile({ id, path: 'saved.txt', text: 'Mine too.\n', digest: null })
    }
    expect(await stagedAfter(alsoTriesACommand)).toEqual(['one.txt', 'saved.txt', 'two.txt', 'unsure.txt'])
    expect((await notices(id)).at(-1)).toMatch(
      /^stray.txt changed .* discarded .* saved.txt, unsure.txt .* still staged/,
    )
    const couldWriteAnything = async (turn) => {
      turn.tool('execute', 'make', { rawInput: { command: 'make' } }).finish()
      await turn.sh('echo made > made.txt')
      await tenuto.api.saveFile({ id, path: 'typed.txt', text: 'Mine too.\n', digest: null })
    }
    expect(await stagedAfter(couldWriteAnything)).toEqual([
      'one.txt',
      'saved.txt',
      'two.txt',
      'typed.txt',
      'unsure.txt',
    ])
  })
})

describe('a usage limit', () => {
  /** As claude tells of one. */
  const refuse = (seconds: number) => (turn) => {
    const info = { status: 'rejected', rateLimitType: 'five_hour', resetsAt: Date.now() / 1000 + seconds }
    turn.update({ sessionUpdate: 'usage_update', used: 1, size: 10, _meta: { '_claude/rateLimit': info } })
    throw new RpcError(429, 'Out for now')
  }
  const queuedIn = (id) =>
    until('a queued turn', async () => (await messages(id)).find(({ state }) => state === 'pending'))

  test('goes to each named agent once, with the hand-off, and then waits for the first reset', async () => {
    const { id } = await tenuto.newChat(repo, { fallback_agents: ['BETA', 'alpha'], resume_at_reset: true })
    const seconds = { alpha: 3600, beta: 7200 }
    const cue = puppet.play((turn) => refuse(seconds[turn.process.name])(turn))
    const { error } = await tenuto.turn(id, `feed the stoat ${cue}`)
    expect(error).toMatchObject({ code: 'usage_limit', resets_at: expect.any(String) })
    await until('both notices', async () => (await notices(id)).length === 2)
    expect(await notices(id)).toEqual([
      expect.stringContaining('beta carries on'),
      expect.stringContaining('alpha goes on at'),
    ])
    expect(last().prompt).toContain('feed the stoat')
    const { task_id } = await queuedIn(id)
    expect(await tenuto.api.getTask({ id: task_id })).toMatchObject({
      agent: 'alpha',
      origin: 'limit',
      not_before: error.resets_at,
    })
    await until('the notifications', async () => (await tenuto.api.listNotifications({})).items.length === 2)
    expect((await cli('limits')).stdout).toMatch(/alpha +5 hours +0% left/)

    expect((await tenuto.turn(id, puppet.says('Never mind.'), { agent: 'gamma' })).state).toBe('completed')
    expect((await tenuto.ended(task_id)).state).toBe('cancelled')
    expect((await tenuto.api.getChat({ id })).agent).toBe('gamma')
  })

  test('with nobody named, nothing follows; a turn that waits for a time holds nothing up', async () => {
    const { id } = await tenuto.newChat(makeRepo())
    await tenuto.turn(id, puppet.play(refuse(3600)))
    await tenuto.drain()
    expect(await messages(id)).toHaveLength(2)
    expect((await cli('continue', id, '--at', 'reset')).code).toBe(0)
    const { task_id } = await queuedIn(id)
    expect((await tenuto.turn(id, puppet.says('Meanwhile.'))).output).toBe('Meanwhile.')
    expect((await tenuto.api.getTask({ id: task_id })).waiting_reason).toMatch(/^Waiting until/)
    expect((await tenuto.api.getChat({ id })).waits_until).toBe((await tenuto.api.getTask({ id: task_id })).not_before)
    await tenuto.turn(id, puppet.runs('touch meanwhile.txt'))
    const { revision } = await tenuto.api.getChanges({ id })
    expect((await tenuto.api.applyChanges({ id, revision })).paths).toEqual(['meanwhile.txt'])
    await tenuto.api.cancelTask({ id: task_id })
    expect((await tenuto.api.getChat({ id })).waits_until).toBeNull()
  })

  test('`run` ends with the turn that carries on, also in a fork', async () => {
    const policy = { fallback_agents: ['beta'], resume_at_reset: false }
    const fork = await tenuto.api.forkChat({ id: (await tenuto.newChat(repo, policy)).id })
    expect(fork).toMatchObject(policy)
    const cue = puppet.play((turn) => (turn.process.name === 'beta' ? turn.say('Carried on.') : refuse(3600)(turn)))
    expect(await cli('run', '--chat', fork.id, cue)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Carried on.'),
    })
  })

  test("the terminal's chat shows the turn that carries on, and stays with its agent", async () => {
    const { id } = await tenuto.newChat(repo, { fallback_agents: ['beta'] })
    const cue = puppet.play((turn) => (turn.process.name === 'beta' ? turn.say('Carried on.') : refuse(3600)(turn)))
    const input = `${cue}\n${puppet.says('Next.')}\n`
    expect((await tenuto.cli(['chat', id], { cwd: repo.path, input })).stdout).toContain('Carried on.')
    expect((await replies(id)).map(({ agent }) => agent)).toEqual(['alpha', 'beta', 'beta'])
  })

  test("`wait` follows the settings' fallback, and fails when that meets a limit too", async () => {
    const change = async (edit: object) =>
      tenuto.api.updateSettings({ digest: (await tenuto.api.getSettings({})).digest, ...edit })
    await change({ set: [{ key: ['fallback_agents'], value: ['gamma'] }] })
    const { id } = await tenuto.newChat(repo)
    await tenuto.send(id, puppet.play(refuse(3600)))
    const { code } = await cli('wait', id)
    await change({ set: [], unset: [['fallback_agents']] })
    expect([code, (await replies(id)).map(({ agent }) => agent)]).toEqual([1, ['alpha', 'gamma']])
    expect((await notices(id)).at(-1)).toContain('the work waits for you')
  })

  test('is waited out five times at most, and again only after some work', () => {
    const error = { code: 'usage_limit' as const, message: '', resets_at: new Date(0).toISOString() }
    const waited = { id: 'a', agent: 'alpha', error, not_before: new Date(0), has_worked: true }
    expect([4, 5].map((count) => waits(Array(count).fill(waited)).length > 0)).toEqual([true, false])
    expect(waits([{ ...waited, has_worked: false }])).toEqual([])
  })

  test('a continuation starts at its time', async () => {
    const { id } = await tenuto.newChat(repo)
    const first = await tenuto.turn(id, 'hello')
    const at = new Date(Date.now() + 300).toISOString()
    const task = await tenuto.ended((await tenuto.api.continueTask({ id: first.id, at })).task_id)
    expect([task.state, task.started_at >= at]).toEqual(['completed', true])
  })

  test('a fallback that does not exist is refused at once', async () => {
    await expect(tenuto.newChat(repo, { fallback_agents: ['nobody'] })).rejects.toMatchObject({ code: 'unknown_agent' })
  })
})
