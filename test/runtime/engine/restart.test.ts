import { expect, test } from 'vitest'
import { makeRepo } from '../../support/repo.ts'
import { shownText, stage } from '../../support/stage.ts'
import { gate, until } from '../../support/wait.ts'
import { installSleeper } from '../features/installs/stage.ts'

// A turn that is willing must end within it, on a busy machine too.
const { tenuto, puppet } = await stage('[turns]\ndrain_timeout = "5s"')
const repo = makeRepo()

test("kill -9 keeps the text and the edits, ends the agent and an extension's process, and runs the queue", async () => {
  const sleepers = await installSleeper(tenuto)
  const [first] = sleepers()
  const chat = await tenuto.newChat(repo)
  const { frames, frame } = tenuto.watch(chat.id)
  const cut = await tenuto.send(
    chat.id,
    puppet.play(async (turn) => {
      turn.process.stubborn()
      await turn.sh('echo half > work.txt')
      turn.say('Half done')
      await turn.ask('execute', 'deploy')
    }),
  )
  const queued = await tenuto.send(chat.id, puppet.says('queued'))
  await frame('permission_request')
  const { process: agent, session } = puppet.turns.at(-1)
  await tenuto.kill()
  await tenuto.start()

  expect(await tenuto.api.getTask({ id: cut })).toMatchObject({ state: 'interrupted', output: 'Half done' })
  expect((await tenuto.api.getChanges({ id: chat.id })).files).toMatchObject([{ path: 'work.txt', agents: ['alpha'] }])
  expect(await tenuto.ended(queued)).toMatchObject({ output: 'queued', session_origin: 'resumed' })
  expect(puppet.turns.at(-1).session.id).toBe(session.id)
  await until('the old agent to end', () => !agent.alive)
  await until('another process in its place', () => sleepers().length === 1 && !sleepers().includes(first))
  await frame('message_complete', queued)
  expect(await frame('permission_resolved')).toMatchObject({ by: 'turn_end' })
  expect(shownText(frames)).toBe('Half donequeued')
  expect((await tenuto.ended((await tenuto.api.continueTask({ id: cut })).task_id)).state).toBe('completed')
})

test('a session is loaded without its replay, or replaced and told the chat so far', async () => {
  const [loads, forgets] = [await tenuto.newChat(repo), await tenuto.newChat(repo)]
  await tenuto.turn(loads.id, puppet.says('said before'), { model: 'large' })
  await tenuto.turn(forgets.id, puppet.says('the word is basil'), { agent: 'beta' })
  Object.assign(puppet.traits('alpha'), { resume: false })
  Object.assign(puppet.traits('beta'), { resume: false, load: false })
  await tenuto.restart()

  expect(await tenuto.turn(loads.id, puppet.says('now'))).toMatchObject({ output: 'now', session_origin: 'resumed' })
  expect(puppet.turns.at(-1).model).toBe('large')
  expect((await tenuto.turn(forgets.id, puppet.says('ok'))).session_origin).toBe('lost')
  expect(puppet.turns.at(-1).prompt).toContain('the word is basil')
  const reply = (await tenuto.api.listMessages({ id: forgets.id })).items.at(-1)
  expect(reply.parts[0]).toMatchObject({ type: 'notice', code: 'session_lost' })
})

test('SIGTERM lets a turn finish, interrupts one that will not, and leaves the queue for the next start', async () => {
  const [willing, stuck] = [await tenuto.newChat(repo), await tenuto.newChat(repo)]
  const [finish, started] = [gate(), [gate(), gate()]]
  const finishes = puppet.play(async (turn) => {
    started[0].open()
    await finish.opened
    turn.say('finished')
  })
  const hangs = puppet.play((turn) => {
    turn.process.stubborn()
    started[1].open()
    return turn.hang()
  })
  const tasks = [await tenuto.send(willing.id, finishes), await tenuto.send(stuck.id, hangs)]
  tasks.push(await tenuto.send(stuck.id, puppet.says('later')))
  await Promise.all(started.map(({ opened }) => opened))
  const stopping = tenuto.stop()
  finish.open()
  expect(await stopping).toBe(0)
  await until('every agent to end', () => puppet.processes.every(({ alive }) => !alive))

  await tenuto.start()
  const ended = await Promise.all(tasks.map((id) => tenuto.ended(id)))
  expect(ended.map(({ state }) => state)).toEqual(['completed', 'interrupted', 'completed'])
})
