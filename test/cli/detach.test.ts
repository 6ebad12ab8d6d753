import { expect, test } from 'vitest'
import { stageInProcess } from '../support/in-process.ts'
import { makeRepo } from '../support/repo.ts'
import { shellIn } from './shell.ts'

const checked = makeRepo()
const { tenuto, puppet } = await stageInProcess(`[projects."${checked.path}"]\nchecks = ["test -f mended"]`)

test("a detached turn's request waits, whoever watches, and `wait` gives the reply and the status", async () => {
  const { attempt, succeed, json } = shellIn(tenuto, makeRepo())
  const cue = puppet.play(async (turn) => turn.say(await turn.ask('execute', 'deploy')))
  const id = (await succeed('run', '--detach', cue)).trim()
  const { request_id } = await tenuto.watch(id).frame('permission_request')
  const attached = attempt('attach', id)
  expect(await attempt('wait', id, '--timeout', '0')).toMatchObject({
    code: 124,
    stderr: expect.stringContaining('waits for an answer'),
  })
  const waited = json('wait', id)
  await tenuto.api.answerPermission({ id: request_id, option_id: 'allow_once' })
  expect(await waited).toMatchObject({ chat_id: id, state: 'completed', output: 'allow_once' })
  expect(await attached).toMatchObject({ code: 0, stdout: expect.stringMatching(/allow_once\n$/) })

  await tenuto.send(
    id,
    puppet.play((turn) => turn.crash('no luck')),
  )
  expect(await attempt('wait', id)).toMatchObject({ code: 1, stderr: expect.stringContaining('no luck') })
  expect((await attempt('run', '--detach', '--apply', 'x')).code).toBe(2)
})

test("in a chat's worktree, `wait` and `attach` mean that chat, and not the latest", async () => {
  const repo = makeRepo()
  const { id } = await tenuto.newChat(repo)
  await tenuto.turn(id, puppet.says('The older one'))
  await tenuto.turn((await tenuto.newChat(repo)).id, puppet.says('The newer one'))
  const { json } = shellIn(tenuto, { path: (await tenuto.api.getChat({ id })).worktree_path })
  for (const command of ['wait', 'attach']) expect(await json(command)).toMatchObject({ output: 'The older one' })
})

test("/chat goes on with that chat's agent and model", async () => {
  const repo = makeRepo()
  const other = await tenuto.newChat(repo)
  await tenuto.turn(other.id, 'Hello', { agent: 'beta', model: 'large' })
  const whoAmI = puppet.play((turn) => turn.say(`I am ${turn.process.name}, ${turn.model}, ${turn.mode}`))
  const input = `/model small\n/mode bold\n/chat ${other.id}\n${whoAmI}\n`
  expect((await tenuto.cli(['chat'], { cwd: repo.path, input })).stdout).toContain('I am beta, large, default')
})

test('`wait` lasts through the rounds in which failed checks go back to the agent', async () => {
  const { id } = await tenuto.newChat(checked, { fix_rounds: 1 })
  const steps = ['touch begun', 'touch mended']
  puppet.traits('beta').role = (turn) => turn.sh(steps.shift() ?? 'false')
  await tenuto.send(id, 'Make it', { agent: 'beta' })
  expect(await shellIn(tenuto, checked).json('wait', id)).toMatchObject({ checks: { status: 'passed' } })
  expect(steps).toEqual([])
})
