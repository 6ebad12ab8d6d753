import { once } from 'node:events'
import fs from 'node:fs'
import { expect, test } from 'vitest'
import { whyNoRoom } from '../../../packages/runtime/src/engine/admission.ts'
import { InFlight } from '../../../packages/runtime/src/engine/in-flight.ts'
import { callTool } from '../../support/agent-tools.ts'
import { stageInProcess } from '../../support/in-process.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'
import { scratchFolder } from '../../support/scratch.ts'
import { gate, until } from '../../support/wait.ts'

const marks = scratchFolder('marks')
const [checked, slowToSetUp, slowToCleanUp] = [makeRepo(), makeRepo(), makeRepo()]
const { tenuto, puppet } = await stageInProcess(
  (puppet) => `
[turns]\nmax_parallel = 2\ndrain_timeout = "100ms"\n[pool]\nmax_warm = 2\n[subagents]\nwait = "4m"
[projects."${checked.path}"]\nchecks = ["touch ${marks}/check; sleep 600"]
[projects."${slowToSetUp.path}"]\nsetup = "touch ${marks}/setup; sleep 600"
[projects."${slowToCleanUp.path}"]\ncleanup = "touch ${marks}/cleanup; sleep 100; touch ${marks}/cleaned"
[limits]\nlocal = 1
${['gamma', 'delta'].map((name) => `${puppet.config(name)}limit = "local"\n`).join('')}`,
)
const repo = makeRepo()
const guardedTest = test.skipIf(lacks('bubblewrap'))
const reasonOf = async (id) => (await tenuto.api.getTask({ id })).waiting_reason
const waitsWith = (id, pattern) => until(`the reason ${pattern}`, async () => pattern.test(await reasonOf(id)))

async function began(what) {
  await until(`the ${what}`, () => fs.existsSync(`${marks}/${what}`))
  fs.rmSync(`${marks}/${what}`)
}

guardedTest('sub-agents start before the chats that wait, so parents do not pile up', async () => {
  const queued = gate()
  let [parents, most] = [0, 0]
  const child = puppet.says('found')
  const parent = puppet.play(async (turn) => {
    most = Math.max(most, ++parents)
    await queued.opened
    turn.say(await callTool(turn, 'delegate', { tasks: [{ prompt: child }] }))
    parents--
  })
  const ids = []
  for (let count = 0; count < 5; count++) ids.push(await tenuto.send((await tenuto.newChat(repo)).id, parent))
  await waitsWith(ids[4], /turns.max_parallel is 2/)
  queued.open()
  for (const id of ids) expect((await tenuto.ended(id)).output).toContain('found')
  expect(most).toBe(2)
})

test('chats that wait for a person give way, up to the cap on processes, and whatever waits says why', async () => {
  const asks = puppet.play((turn) => turn.ask('execute', 'make'))
  const asking = []
  for (let count = 0; count < 4; count++) {
    const { id } = await tenuto.newChat(repo)
    await tenuto.send(id, asks)
    await until('the request', async () => (await tenuto.api.getChat({ id })).status === 'needs_you')
    asking.push(id)
  }
  const behind = await tenuto.send(asking[0], 'hello')
  expect(await reasonOf(behind)).toBe('An earlier turn in this chat waits for your answer.')
  const other = await tenuto.send((await tenuto.newChat(repo)).id, 'hello')
  await waitsWith(other, /together allow 4. Answer or stop a chat/)
  expect((await tenuto.api.stopChat({ id: asking[0] })).task_ids).toEqual([expect.any(String), behind])
  expect(await tenuto.ended(other)).toMatchObject({ state: 'completed', waiting_reason: null })
  for (const id of asking) await tenuto.api.stopChat({ id })
})

test('agents that share a limit take turns; one that waits holds no place, and to withdraw it frees none', async () => {
  const [started, held] = [gate(), gate()]
  const sendNew = async (text, agent) => tenuto.send((await tenuto.newChat(repo)).id, text, { agent })
  await sendNew(
    puppet.play(() => Promise.all([started.open(), held.opened])),
    'gamma',
  )
  await started.opened
  const [withdrawn, second] = [await sendNew('hello', 'delta'), await sendNew('hello', 'delta')]
  await tenuto.api.cancelTask({ id: withdrawn })
  expect((await tenuto.ended(await sendNew('hello', 'alpha'))).state).toBe('completed')
  await waitsWith(second, /the limit "local" is reached/)
  held.open()
  expect((await tenuto.ended(second)).output).toBe('ok')
})

test('a child passes the cap only while nothing works and no child asks', () => {
  const settings = { config: { turns: { max_parallel: 1 }, pool: { max_warm: 1 } }, taskKinds: {} }
  const beside = (isChild, ...flights) =>
    whyNoRoom(
      settings,
      { kind: 'subagent', isChild },
      flights.map((flight) => ({ kind: 'turn', ...flight })),
    )
  const [parent, asking] = [{ waitsFor: 'children' }, { waitsFor: 'person' }]
  expect([beside(true, parent, parent), beside(true, parent, asking)]).toEqual([null, null])
  expect(beside(false, parent, parent)).toMatch(/together allow 2/)
  expect(beside(true, parent, { ...asking, isChild: true })).toMatch(/together allow 2/)
  settings.config.turns.max_parallel = 2
  expect(beside(true, parent, parent, { waitsFor: null })).toMatch(/together allow 3/)
})

test('a stop ends the set-up that waits behind another too', async () => {
  for (const end of [(held) => held.endCommand('chat'), (held) => held.endCommands(new Error('Stopping'))]) {
    const held = new InFlight(() => {})
    const setUp = () => held.exclusive('chat', (signal) => once(signal, 'abort'), { runsCommand: true })
    const both = Promise.allSettled([setUp(), setUp()])
    end(held)
    expect(await both).toMatchObject([{ status: 'fulfilled' }, { status: 'rejected' }])
    expect(held.endCommand('chat')).toBe(false)
  }
})

async function chatUnderCheck() {
  const { id } = await tenuto.newChat(checked)
  await tenuto.turn(id, puppet.runs('echo x > b.txt'), { review: { policy: 'on_success', agent: 'beta' } })
  await began('check')
  return id
}

guardedTest('a check holds up no reading and no turn, and is ended by a stop', async () => {
  const id = await chatUnderCheck()
  expect((await tenuto.api.getChanges({ id })).files).toHaveLength(1)
  expect((await tenuto.turn(id, 'hello')).state).toBe('completed')
  await expect(tenuto.api.archiveChat({ id })).rejects.toMatchObject({ code: 'unapplied_changes' })
  expect((await tenuto.api.listChatReviews({ id })).items).toMatchObject([{ outcome: null }])
  expect((await tenuto.api.stopChat({ id })).ended_command).toBe(true)
  const review = await until('the review', async () =>
    (await tenuto.api.listChatReviews({ id })).items.find((one) => one.outcome),
  )
  expect(review.reason).toMatch(/was ended, because its chat was stopped/)
})

guardedTest('archive and delete end a check', async () => {
  expect((await tenuto.api.archiveChat({ id: await chatUnderCheck(), force: true })).status).toBe('archived')
  const id = await chatUnderCheck()
  await tenuto.api.deleteChat({ id, force: true })
  await expect(tenuto.api.getChat({ id })).rejects.toMatchObject({ code: 'not_found' })
})

test("the daemon's stop ends the clean-up of a sub-agent's worktree", async () => {
  const tasks = [{ prompt: puppet.says('done'), access: 'write' }]
  const parent = puppet.play((turn) => callTool(turn, 'delegate', { tasks }))
  await tenuto.send((await tenuto.newChat(slowToCleanUp)).id, parent)
  await began('cleanup')
  await tenuto.stop()
  expect(fs.existsSync(`${marks}/cleaned`)).toBe(false)
  await tenuto.start()
})

test('an archive ends a turn that is still in its set-up', async () => {
  const { id } = await tenuto.newChat(slowToSetUp)
  const task = await tenuto.send(id, 'hello')
  await began('setup')
  expect((await tenuto.api.archiveChat({ id })).status).toBe('archived')
  expect((await tenuto.ended(task)).state).toBe('cancelled')
})

test("a preview's set-up is ended by an archive, and by the daemon's stop", async () => {
  for (const end of [(id) => tenuto.api.archiveChat({ id }), () => tenuto.stop()]) {
    const { id } = await tenuto.newChat(slowToSetUp)
    const opening = tenuto.api.openWorktree({ id }).catch((error) => error.code)
    await began('setup')
    await end(id)
    expect(await opening).toMatch(/interrupted|shutting_down/)
  }
})
