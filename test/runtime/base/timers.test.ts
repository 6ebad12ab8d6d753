import { HOUR_MS, withTimeout } from '@tenuto/contracts'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { retryBriefly } from '../../../packages/runtime/src/base/retry.ts'

// Nothing here waits for the event loop, so no timer of an earlier file can join the fake clock.
beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

test.each([
  ['a request that may be retried', retryBriefly],
  ['work with a timeout', (work) => withTimeout(HOUR_MS, work)],
])('%s leaves no timer behind, however it ends', async (_, run) => {
  const before = vi.getTimerCount()
  expect(await run(async () => vi.getTimerCount())).toBe(before + 1)
  await expect(run(() => Promise.reject(new Error('refused')))).rejects.toThrow('refused')
  expect(vi.getTimerCount()).toBe(before)
})

test('work is told when its time is up, and not before', async () => {
  await withTimeout(5000, async (timeout) => {
    vi.advanceTimersByTime(4999)
    expect(timeout.aborted).toBe(false)
    vi.advanceTimersByTime(1)
    expect(timeout.reason).toMatchObject({ name: 'TimeoutError' })
  })
})
