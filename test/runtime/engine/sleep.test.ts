import { AwakeTimer, DAY_MS, MINUTE_MS } from '@tenuto/contracts'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { childStatus } from '../../../packages/runtime/src/engine/child-runs.ts'
import { callTool } from '../../support/agent-tools.ts'
import { stageInProcess } from '../../support/in-process.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'
import { gate, until } from '../../support/wait.ts'

test.each([0, 30_000, 59_999])('a limit of a minute that is paused after %i ms goes on where it was', (before) => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] })
  let paused = 0
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => Date.now() + paused)
  onTestFinished(() => {
    clock.mockRestore()
    vi.useRealTimers()
  })
  const onTimeout = vi.fn()
  const timer = new AwakeTimer(MINUTE_MS, onTimeout)
  vi.advanceTimersByTime(before)
  paused = DAY_MS
  vi.advanceTimersByTime(MINUTE_MS - before)
  expect(onTimeout).not.toHaveBeenCalled()
  vi.advanceTimersByTime(1000)
  expect(onTimeout).toHaveBeenCalledOnce()

  timer.refresh()
  vi.advanceTimersByTime(MINUTE_MS - 1)
  timer.refresh()
  vi.advanceTimersByTime(MINUTE_MS - 1)
  timer.clear()
  vi.advanceTimersByTime(MINUTE_MS)
  expect(onTimeout).toHaveBeenCalledOnce()
})

describe.skipIf(lacks('bubblewrap'))('after a day of suspend, in which only the wall clock moved,', async () => {
  const wallClock = Date.now
  let slept = 0
  beforeAll(() => {
    Date.now = () => wallClock() + slept
  })
  afterAll(() => {
    Date.now = wallClock
  })
  const { tenuto, puppet } = await stageInProcess((puppet) => puppet.config('judge'))

  test('a flow step, a review and a sub-agent go on, and a schedule fires once', async () => {
    const { api } = tenuto
    const awake = gate()
    let working = 0
    const work = async () => {
      working++
      await awake.opened
    }
    const steps = [{ id: 'a', prompt: puppet.play((turn) => work().then(() => turn.say('Done'))) }]
    const flow = { name: 'one', description: 'A test', category: 'analysis', steps, report: 'a' }
    const repo = makeRepo({ '.tenuto/flows/one.yaml': JSON.stringify(flow) })
    const [reviewed, parent] = [await tenuto.newChat(repo), await tenuto.newChat(repo)]
    const { project_id } = parent
    puppet.traits('judge').role = (turn) =>
      work().then(() => callTool(turn, 'submit_review', { outcome: 'approved', reason: 'Fine.' }))
    const delegates = puppet.play(async (turn) => {
      let text = await callTool(turn, 'delegate', { tasks: [{ prompt: puppet.play(work) }] })
      const ids = [/id="(\w+)"/.exec(text)?.[1]]
      while (text.includes('still at work')) text = await callTool(turn, 'wait_for_subagents', { ids })
      turn.say(text)
    })
    const { run_id } = await api.startRun({ project_id, flow_name: 'one', input: { question: 'Why?' } })
    const review = { policy: 'on_success', agent: 'judge' } as const
    const turn = await tenuto.send(reviewed.id, puppet.runs('echo x > x.txt'), { review })
    const delegation = await tenuto.send(parent.id, delegates)
    const schedule = await api.createSchedule({ project_id, name: 'Hourly', every: '1h', prompt: puppet.says('Tick') })
    await until('all three to be at work', () => working === 3)

    const before = new Date(Date.now() - MINUTE_MS)
    slept = DAY_MS
    const firings = async () => (await api.listFirings({ id: schedule.id })).items
    await until('the schedule to fire', async () => (await firings()).length > 0)
    await tenuto.drain()
    awake.open()

    expect((await tenuto.ended(delegation)).output).toContain('state="completed"')
    const isDecided = ({ outcome }) => outcome
    const verdict = await until('a verdict', async () =>
      (await api.listTaskReviews({ id: turn })).items.find(isDecided),
    )
    expect(verdict.outcome).toBe('approved')
    await until('the run to end', async () => (await api.getRun({ id: run_id })).status !== 'running')
    expect((await api.getRun({ id: run_id })).status).toBe('completed')
    expect(await firings()).toMatchObject([{ outcome: 'started' }])
    const limits = { timeoutMs: MINUTE_MS, since: before, retriesLeft: 0 }
    expect(childStatus({ state: 'running', error: null }, limits)).toEqual({ status: 'timed_out' })
  })
})
