import { openAdapter } from '@tenuto/channels'
import { expect, onTestFinished, test, vi } from 'vitest'
import { Pace } from '../../packages/runtime/src/features/channels/bots/pace.ts'

type Rate = [calls: number, seconds: number]

/** What each platform documents: for one direct message, one group, and a whole bot. Some allow a short burst. */
const RATES: Record<string, { direct: Rate; group: Rate; all: Rate }> = {
  telegram: { direct: [60 + 2, 60], group: [20, 60], all: [30, 1] },
  slack: { direct: [60, 60], group: [60, 60], all: [50, 60] },
  discord: { direct: [5, 5], group: [5, 5], all: [50, 1] },
  feishu: { direct: [5, 1], group: [5, 1], all: [1000, 60] },
  qq: { direct: [20, 60], group: [20, 60], all: [30, 60] },
}

test.for(Object.entries(RATES))('a bot with much to say keeps to the rates of %s', async ([platform, rates]) => {
  // It is never run, so it connects to nothing.
  const config = { platform, api_url: 'http://127.0.0.1:9', auth_url: 'http://127.0.0.1:9' }
  const { limits } = await openAdapter(platform, { config, secret: () => 'secret', conceal() {} })
  let now = 0
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now)
  onTestFinished(() => clock.mockRestore())
  for (const [kind, [most, seconds]] of Object.entries(rates)) {
    const [pace, began] = [new Pace(undefined), now]
    for (let call = 0; call <= most; call++) {
      const place = { id: kind === 'all' ? `place ${call}` : 'one', isGroup: kind === 'group' }
      now += pace.wait(place, limits.pace)
      await pace.take(place, limits.pace, new AbortController().signal)
    }
    expect(now - began, kind).toBeGreaterThanOrEqual(seconds * 1000)
  }
})
