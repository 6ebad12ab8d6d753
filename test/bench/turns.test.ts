import { spawn } from 'node:child_process'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { makeRepo } from '../support/repo.ts'
import { stage } from '../support/stage.ts'
import { gate, until } from '../support/wait.ts'
import { median, medians, show, timed } from './measure.ts'
import { openTurnClock } from './turn-clock.ts'

const { tenuto, puppet } = await stage()
const repo = makeRepo()

/** The same agent, with nothing but a pipe between it and its client. */
async function driveDirectly() {
  const { command, args } = puppet.entry('alpha')
  const child = spawn(command, args)
  let call = { answered: gate(), firstAt: 0 }
  createInterface({ input: child.stdout }).on('line', (line) => {
    const { id, result, params } = JSON.parse(line)
    if (params?.update.sessionUpdate === 'agent_message_chunk') call.firstAt ||= performance.now()
    if (id) call.answered.open(result)
  })
  const request = (method, params) => {
    call = { answered: gate(), firstAt: 0 }
    child.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', id: 1, method, params })}\n`)
    return call.answered.opened
  }
  await request('initialize', {})
  const { sessionId } = await request('session/new', { cwd: repo.path, mcpServers: [] })
  async function firstChunk(text) {
    const sentAt = performance.now()
    await request('session/prompt', { sessionId, prompt: [{ type: 'text', text }] })
    return call.firstAt - sentAt
  }
  return { firstChunk, close: () => child.stdin.end() }
}

test('a warm turn', async () => {
  const chat = await tenuto.newChat(repo)
  const note = { scope: 'project', project_id: chat.project_id, type: 'project' }
  for (let count = 0; count < 20; count++) {
    await tenuto.api.writeMemory({
      ...note,
      name: `Service ${count}`,
      content: `Service ${count} retries its login ${count} times.`,
    })
  }
  const [clock, direct] = [await openTurnClock(tenuto, chat.id), await driveDirectly()]
  let promptedAt = 0
  const cue = puppet.play((turn) => {
    promptedAt = performance.now()
    turn.say('first')
    return sleep(30)
  })
  const prompt = `Why does the login retry? ${cue}`
  await clock.firstChunk(prompt)
  const untilPrompted: number[][] = [[], []]
  const measures = [clock, direct].map((client, at) => async () => {
    const sentAt = performance.now()
    const elapsed = await client.firstChunk(prompt)
    untilPrompted[at].push(promptedAt - sentAt)
    return elapsed
  })
  const [ours, floor] = await medians(101, ...measures)
  const [toAgent, toAgentFloor] = untilPrompted.map(median)
  show('Warm prompt to first chunk, instant agent', ours, ['driven directly', floor])
  show('Of that, until the agent has the prompt', toAgent, ['driven directly', toAgentFloor])
  for (const client of [clock, direct]) client.close()
})

test('streaming', async () => {
  const words = Array.from({ length: 5000 }, (_, at) => `w${at} `)
  const streams = puppet.play((turn) => {
    for (const word of words) turn.say(word)
  })
  const twenty = (open) => Promise.all(Array.from({ length: 20 }, open))
  const clocks = await twenty(async () => openTurnClock(tenuto, (await tenuto.newChat(repo)).id))
  const directs = await twenty(driveDirectly)
  await Promise.all(clocks.map((clock) => clock.run('warm up')))
  const streamAll = () =>
    Promise.all(clocks.map(async (clock) => expect((await clock.run(streams)).text).toBe(words.join(''))))
  const [ours, floor] = await medians(
    3,
    () => timed(streamAll),
    () => timed(() => Promise.all(directs.map((direct) => direct.firstChunk(streams)))),
  )
  show('20 chats streaming 100,000 chunks', ours, ['driven directly', floor])
  for (const client of [...clocks, ...directs]) client.close()
})

test('flow steps', async () => {
  const steps = Array.from({ length: 20 }, (_, at) => ({
    id: `s${at}`,
    needs: at ? [`s${at - 1}`] : [],
    prompt: 'Go on.',
  }))
  const flow = { name: 'chain', description: 'One step after another', category: 'analysis', steps, report: 's19' }
  repo.write({ '.tenuto/flows/chain.yaml': JSON.stringify(flow) })
  const { id: project_id } = await tenuto.api.createProject({ path: repo.path })
  const before = puppet.turns.length
  const { run_id: id } = await tenuto.api.startRun({ project_id, flow_name: 'chain', input: {} })
  await until('the last step', () => puppet.turns.length === before + steps.length)
  const run = await tenuto.api.getRun({ id })
  const tasks = await Promise.all(run.steps.map(({ task_id }) => tenuto.api.getTask({ id: task_id })))
  const gaps = tasks.slice(1).map((task, at) => Date.parse(task.created_at) - Date.parse(tasks[at].ended_at))
  show("From one flow step's end to the next step's task", median(gaps))
})
