import { once } from 'node:events'
import http from 'node:http'
import { afterAll, describe, expect, test } from 'vitest'
import { Cluster } from '../support/cluster.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { writeFiles } from '../support/scratch.ts'
import { until } from '../support/wait.ts'

describe.skipIf(lacks('postgres'))('unattended work on a worker', () => {
  const cluster = new Cluster()
  const letters = []
  const receiver = http.createServer(async (request, response) => {
    letters.push(JSON.parse(Buffer.concat(await request.toArray()).toString()))
    response.end()
  })
  const told = (event) => until(`a ${event} notification`, () => letters.find((letter) => letter.event === event))
  afterAll(async () => {
    await cluster.stop()
    receiver.close()
  })

  test('is scheduled, woken, told of and held to its budget from the front', async () => {
    await once(receiver.listen(0, '127.0.0.1'), 'listening')
    await cluster.start(
      `[hosts]\nrun_locally = false\n[webhooks.all]\nurl = "http://127.0.0.1:${receiver.address().port}"`,
    )
    await cluster.addWorker('one')
    const { front, puppet } = cluster
    const spend = puppet.play(async (turn) => {
      turn.update({ sessionUpdate: 'usage_update', used: 1, size: 9, cost: { amount: 2, currency: 'USD' } })
      turn.say('Going on')
      await turn.cancelled
    })
    writeFiles(front.home, { 'agents/alpha/HEARTBEAT.md': `---\nenabled: true\n---\n${spend}` })
    await front.api.setBudget({ scope: 'day', cost_usd: 1 })
    const { id: project_id } = await front.api.createProject({ path: makeRepo().path })
    const prompt = puppet.play(async (turn) => turn.say(await turn.ask('execute', 'make')))
    const { id } = await front.api.createSchedule({ project_id, name: 'build', prompt, agent: 'alpha', every: '1d' })
    const { chat_id } = await front.api.runSchedule({ id })

    expect(await told('needs_you')).toMatchObject({ body: 'make' })
    const { request_id } = await front.watch(chat_id).frame('permission_request')
    await front.api.answerPermission({ id: request_id, option_id: 'allow_once' })
    expect(await told('finished')).toMatchObject({ body: 'allow_once' })
    const { task_id } = await front.api.wakeChat({ id: chat_id })
    expect(await front.ended(task_id)).toMatchObject({ host: 'one', error: { code: 'budget_exceeded' } })
    await told('budget')
    expect(await front.api.runSchedule({ id })).toMatchObject({ outcome: 'skipped' })
    expect((await front.api.listBudgets({})).items).toMatchObject([{ spent: { cost_usd: 2 } }])
  })
})
