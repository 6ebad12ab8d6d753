import { expect, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { makeRepo } from '../../support/repo.ts'

const repo = makeRepo()
const { tenuto, puppet } = await stageInProcess(`
[turns]
unattended_timeout = "50ms"
[projects.${JSON.stringify(repo.path)}]
allowed_commands = ["pnpm test*"]`)

const asks = (kind, title, more?) => puppet.play(async (turn) => turn.say(await turn.ask(kind, title, more)))

/** Sends a turn whose request reaches the user, and connects only afterwards. */
async function asked(chat, cue) {
  const taskId = await tenuto.send(chat.id, cue)
  const watch = tenuto.watch(chat.id)
  const request = await watch.frame('permission_request', taskId)
  const answer = (option_id, more = {}) => tenuto.api.answerPermission({ id: request.request_id, option_id, ...more })
  return { ...watch, taskId, request, answer, outcome: async () => (await tenuto.ended(taskId)).output }
}

test('an edit inside the worktree and a listed command need no answer', async () => {
  const chat = await tenuto.newChat(repo)
  expect((await tenuto.turn(chat.id, asks('edit', 'Edit', { paths: ['a.txt'] }))).output).toBe('allow_once')
  expect((await tenuto.turn(chat.id, asks('execute', 'pnpm test --run'))).output).toBe('allow_once')
})

test('a chained command asks, waits, and can be answered only once', async () => {
  const chat = await tenuto.newChat(repo)
  const { answer, outcome } = await asked(chat, asks('execute', 'pnpm test; rm -r src'))
  expect((await tenuto.api.getChat({ id: chat.id })).status).toBe('needs_you')
  await expect(answer('maybe')).rejects.toMatchObject({ code: 'invalid_request' })
  const answers = await Promise.allSettled([answer('reject_once'), answer('reject_once')])
  expect(answers.map(({ reason }) => reason?.code ?? 'taken').sort()).toEqual(['already_answered', 'taken'])
  expect(await outcome()).toBe('reject_once')
})

test('"always" lasts for the chat, or for the project if the user says so', async () => {
  const [first, second, third] = [await tenuto.newChat(repo), await tenuto.newChat(repo), await tenuto.newChat(repo)]
  await (await asked(first, asks('execute', 'make'))).answer('allow_always')
  expect((await tenuto.turn(first.id, asks('execute', 'make'))).output).toBe('allow_once')
  await (await asked(second, asks('execute', 'make'))).answer('allow_always', { scope: 'project' })
  expect((await tenuto.turn(third.id, asks('execute', 'make'))).output).toBe('allow_once')
})

test('a stop settles the open request', async () => {
  const { taskId, request, frame, answer } = await asked(await tenuto.newChat(repo), asks('execute', 'deploy'))
  await tenuto.api.cancelTask({ id: taskId })
  expect(await frame('permission_resolved')).toMatchObject({ request_id: request.request_id, by: 'turn_end' })
  await expect(answer('allow_once')).rejects.toMatchObject({ code: 'already_answered' })
})

test('with nobody watching, a request times out into a refusal', async () => {
  const chat = await tenuto.newChat(repo)
  expect((await tenuto.turn(chat.id, asks('execute', 'deploy'), { unattended: true })).output).toBe('reject_once')
})

test("a sub-agent's request and a question reach the user, even when everything is allowed", async () => {
  const chat = await tenuto.newChat(repo)
  const fromChild = await asked(chat, asks('execute', 'deploy', { sessionId: 'a-child' }))
  await fromChild.answer('allow_once')
  expect(await fromChild.outcome()).toBe('allow_once')

  await tenuto.api.updateChat({ id: chat.id, permissions: 'all' })
  const question = await asked(
    chat,
    puppet.play(async (turn) => turn.say(await turn.question('Which?', ['red', 'blue']))),
  )
  const submit = question.request.options.find(({ kind }) => kind === 'allow_once')
  await question.answer(submit.id, { answers: [['blue']] })
  expect(await question.outcome()).toBe('blue')
})
