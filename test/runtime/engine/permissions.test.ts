import { expect, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { makeRepo } from '../../support/repo.ts'

const repo = makeRepo()
const { tenuto, puppet } = await stageInProcess(`
[turns]
unattended_timeout = "50ms"
drain_timeout = "100ms"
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

test("git's reading needs no answer in the worktree of a repo that has a remote", async () => {
  const clone = makeRepo()
  clone.git('remote', 'add', 'origin', repo.path)
  clone.git('fetch', '-q', 'origin')
  clone.git('branch', '--set-upstream-to=origin/main')
  const { id } = await tenuto.newChat(clone)
  expect((await tenuto.turn(id, asks('execute', 'git status && git log'), { unattended: true })).output).toBe(
    'allow_once',
  )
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

test('"always" grants the prefix that it names, and settles what waits in other chats', async () => {
  const [first, second, other] = [await tenuto.newChat(repo), await tenuto.newChat(repo), await tenuto.newChat(repo)]
  const lint = await asked(first, asks('execute', 'npm run lint -- src | tail -3'))
  const alike = await asked(second, asks('execute', 'npm run lint'))
  const unlike = await asked(other, asks('execute', 'npm run deploy'))
  expect(lint.request.options).toContainEqual({
    id: 'allow_always',
    kind: 'allow_always',
    name: 'Always allow npm run lint *',
  })
  await lint.answer('allow_always', { scope: 'project' })
  expect(await alike.outcome()).toBe('allow_once')
  expect(await alike.frame('permission_resolved')).toMatchObject({ by: 'rules' })
  await unlike.answer('reject_once')
  expect(await unlike.outcome()).toBe('reject_once')
})

test("a change of the chat's permissions settles a request that they now allow", async () => {
  const chat = await tenuto.newChat(repo, { permissions: 'ask' })
  const read = await asked(chat, asks('execute', 'git status'))
  await tenuto.api.updateChat({ id: chat.id, permissions: 'edits' })
  expect(await read.outcome()).toBe('allow_once')
  const write = await asked(chat, asks('edit', 'Edit', { paths: ['.git/config'] }))
  await tenuto.api.updateChat({ id: chat.id, permissions: 'all' })
  expect(await write.outcome()).toBe('allow_once')
})

test('after a restart, one answer goes on from the request that was waiting', async () => {
  const chats = [await tenuto.newChat(repo), await tenuto.newChat(repo), await tenuto.newChat(repo)]
  const question = puppet.play((turn) => turn.question('Which colour?', ['red', 'blue']))
  const command = await asked(chats[0], asks('execute', 'deploy --now'))
  const choice = await asked(chats[1], question)
  const unanswered = await asked(chats[2], asks('execute', 'publish --all'))
  await tenuto.stop()
  await tenuto.start()
  const goOn = ({ request }, more) => tenuto.api.answerAndContinue({ id: request.request_id, ...more })
  const promptOf = async (queued) => (await tenuto.ended((await queued).task_id)).output

  puppet.traits('alpha').role = (turn) => turn.say(turn.prompt)
  const submit = choice.request.options.find(({ kind }) => kind === 'allow_once')
  expect(await promptOf(goOn(choice, { option_id: submit.id, answers: [['blue']] }))).toContain(
    'Which colour?\nAnswer: blue',
  )
  expect(await promptOf(tenuto.api.continueTask({ id: unanswered.taskId }))).toMatch(
    /waiting for the user.*publish --all/s,
  )

  const verdicts: string[] = []
  puppet.traits('alpha').role = async (turn) => {
    for (const _ of [1, 2]) verdicts.push(await turn.ask('execute', 'deploy --now'))
  }
  const { task_id } = await goOn(command, { option_id: 'allow_once' })
  const second = await tenuto.watch(chats[0].id).frame('permission_request', task_id)
  await tenuto.api.answerPermission({ id: second.request_id, option_id: 'reject_once' })
  await tenuto.ended(task_id)
  puppet.traits('alpha').role = undefined
  expect(verdicts).toEqual(['allow_once', 'reject_once'])
  await expect(goOn(command, { option_id: 'allow_once' })).rejects.toMatchObject({ code: 'invalid_state' })
})
