import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { Reconciler } from '../../../packages/runtime/src/base/reconciler.ts'
import { silentLogger } from '../../support/database.ts'
import { gate } from '../../support/wait.ts'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

/** In one step, so that no timer which an earlier file left running can join the fake clock meanwhile. */
async function pass(ms) {
  vi.advanceTimersByTime(ms)
  await vi.advanceTimersByTimeAsync(0)
}

async function start(advance) {
  const spy = vi.fn(advance)
  const reconciler = new Reconciler({ name: 'a row', open: async () => [{ id: 'a' }], advance: spy }, silentLogger)
  await reconciler.start()
  await vi.advanceTimersByTimeAsync(0)
  return { reconciler, passes: () => spy.mock.calls.map(([id]) => id) }
}

test('wakes during a pass bring one more, and another row does not wait for it', async () => {
  const slow = gate<null>()
  const { reconciler, passes } = await start(async (id) => (id === 'a' ? slow.opened : null))
  for (const id of ['a', 'a', 'b']) reconciler.wake(id)
  await vi.advanceTimersByTimeAsync(0)
  expect(passes()).toEqual(['a', 'b'])
  slow.open(null)
  await reconciler.drain()
  expect(passes()).toEqual(['a', 'b', 'a'])
})

test('a row is looked at when it is due and not before, also if the machine slept meanwhile', async () => {
  const { passes } = await start(async () => 86_400_000)
  await pass(3_600_000)
  expect(passes()).toHaveLength(1)
  vi.setSystemTime(Date.now() + 86_400_000)
  await pass(60_000)
  expect(passes()).toHaveLength(2)
})

test('a pass that fails is made again, and none after a stop', async () => {
  const { reconciler, passes } = await start(() => Promise.reject(new Error('not now')))
  await vi.advanceTimersByTimeAsync(2000)
  await reconciler.stop()
  await pass(600_000)
  expect(passes()).toHaveLength(2)
})

test('an interrupt aborts the pass under way, and another follows', async () => {
  let isFirst = true
  const { reconciler, passes } = await start(async (_, signal) => {
    if (isFirst) await new Promise((resolve) => signal.addEventListener('abort', resolve))
    isFirst = false
    return null
  })
  reconciler.interrupt('a')
  await reconciler.drain()
  expect(passes()).toHaveLength(2)
})
