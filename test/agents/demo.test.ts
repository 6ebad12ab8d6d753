import path from 'node:path'
import { demoConfig, demoProject, demoPrompts, demoRepoFiles } from '@tenuto/agents'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { InProcessTenuto } from '../support/in-process.ts'
import { makeRepo } from '../support/repo.ts'
import { projectRoot, writeFiles } from '../support/scratch.ts'
import { until } from '../support/wait.ts'

const tenuto = new InProcessTenuto({ config: demoConfig(path.join(projectRoot, 'dist'), { instant: true }) })
let chat: { id: string; project_id: string }

beforeAll(async () => {
  await tenuto.start()
  chat = await tenuto.newChat(makeRepo(demoRepoFiles))
})
afterAll(() => tenuto.stop())

async function allowedTurn({ text, agent }: { text: string; agent: string }) {
  const watch = tenuto.watch(chat.id)
  const id = await tenuto.send(chat.id, text, { agent })
  const request = await watch.frame('permission_request', id)
  expect(request.command).toMatch(/^node --test/)
  await tenuto.api.answerPermission({ id: request.request_id, option_id: 'allow' })
  await watch.frame('message_complete', id)
  const frames = watch.frames.filter((frame) => frame.task_id === id)
  expect(frames.findLast((frame) => frame.type === 'tool_update').output).toMatch(/fail 0/)
  return { ...(await tenuto.ended(id)), types: frames.map((frame) => frame.type) }
}

test('the demo agents are labelled as scripted, and say what they know', async () => {
  const { items } = await tenuto.api.listAgents({})
  expect(items.filter((agent) => agent.scripted).map((agent) => agent.name)).toEqual(['demo-builder', 'demo-reviewer'])
  expect((await tenuto.turn(chat.id, 'hello')).output).toContain(demoPrompts.build.text)
  expect((await tenuto.turn(chat.id, demoPrompts.review.text)).output).toContain('no rate limiter to review')
})

test('the first request breaks a test, which the checks find, the builder mends and a proof confirms', async () => {
  const { id, project_id } = await tenuto.newChat(makeRepo(demoRepoFiles))
  await tenuto.api.updateProject({ id: project_id, ...demoProject })
  await tenuto.turn(id, demoPrompts.check.text)
  expect(await tenuto.cli(['check', id])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/Checks failed.*passes without these changes.*no URL is refused/s),
  })
  expect(await tenuto.cli(['check', id, '--send', '--prove'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/Checks passed.*failed before, and pass now/s),
  })
})

test('the builder settles a conflict with the checkout', async () => {
  const repo = makeRepo(demoRepoFiles)
  const { id } = await tenuto.newChat(repo)
  await tenuto.api.updateChat({ id, permissions: 'all' })
  await tenuto.turn(id, 'hello')
  const { path } = await tenuto.api.openWorktree({ id })
  writeFiles(path, { 'NOTES.md': 'from the chat\n' })
  writeFiles(repo.path, { 'NOTES.md': 'from the checkout\n' })
  const { task_id } = await tenuto.api.syncChat({ id, resolve: true })
  expect((await tenuto.ended(task_id)).output).toContain('I kept your lines and mine')
  await tenuto.api.applyChanges({ id, revision: (await tenuto.api.getChanges({ id })).revision })
  expect(repo.read('NOTES.md').split('\n').sort()).toEqual(['', 'from the chat', 'from the checkout'])
})

test('the builder and the reviewer make one diff whose tests pass', async () => {
  const built = await allowedTurn(demoPrompts.build)
  expect(built.types).toEqual(expect.arrayContaining(['reasoning_delta', 'plan', 'tool_call']))
  expect((await allowedTurn(demoPrompts.review)).output).toContain('Approved')
  const { files } = await tenuto.api.getChanges({ id: chat.id })
  expect(files).toHaveLength(5)
  expect(files.find((file) => file.path === 'src/rate-limit.js')?.agents).toEqual(['demo-builder', 'demo-reviewer'])
  expect((await tenuto.turn(chat.id, demoPrompts.build.text)).output).toContain('changed nothing')
})

test.each([
  ['investigate', 'medium', '## Cause'],
  ['code-review', 'small', '## Should fix'],
])('the flow %s gets a report whose every citation holds', async (flow_name, band, heading) => {
  const request = { project_id: chat.project_id, flow_name, band, input: { question: 'why do links expire' } }
  const { run_id } = await tenuto.api.startRun(request)
  const run = await until('the run', async () => {
    const found = await tenuto.api.getRun({ id: run_id })
    return found.status !== 'running' && found
  })
  expect(run.report).toContain(heading)
  expect(run.report).toContain('A scripted answer')
  expect(new Set(run.citations.map((citation) => citation.status))).toEqual(new Set(['verified']))
})

test('the builder mends what the flow found', async () => {
  expect((await allowedTurn(demoPrompts.fix)).output).toMatch(/full hour \(`src\/links\.js:12`\)/)
})

test('under the review gate, the limiter is rejected once, mended and approved', async () => {
  const { id } = await tenuto.newChat(makeRepo(demoRepoFiles))
  const watch = tenuto.watch(id)
  const allowAndJudge = async (taskId: string) => {
    const request = await watch.frame('permission_request', taskId)
    await tenuto.api.answerPermission({ id: request.request_id, option_id: 'allow' })
    const reviews = () => tenuto.api.listTaskReviews({ id: taskId })
    return until('a verdict', async () => (await reviews()).items.find(({ outcome }) => outcome))
  }
  const first = await allowAndJudge(await tenuto.send(id, demoPrompts.build.text, { review: { policy: 'on_success' } }))
  expect(first).toMatchObject({ outcome: 'rejected', reviewer: 'demo-reviewer' })
  expect(await allowAndJudge(first.continuation_task_id)).toMatchObject({ outcome: 'approved', round: 2 })
  expect((await tenuto.ended(first.continuation_task_id)).output).toContain('Finished windows are now dropped')
})
