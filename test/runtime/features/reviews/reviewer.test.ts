import { expect, test } from 'vitest'
import { chooseReviewer } from '../../../../packages/runtime/src/features/reviews/reviewer.ts'
import { openRig } from '../../../agents/rig.ts'
import { lacks } from '../../../support/programs.ts'
import { startPuppet } from '../../../support/puppet.ts'

test.skipIf(lacks('bubblewrap'))(
  'an agent that is signed out is passed over as a reviewer',
  async ({ onTestFinished }) => {
    const puppet = await startPuppet()
    const rig = await openRig({ agents: { alpha: puppet.entry('alpha'), beta: puppet.entry('beta') } })
    onTestFinished(() => rig.close().then(() => puppet.close()))
    const chosen = async () => (await chooseReviewer(rig.pool, { policy: {} }, 'author')).name
    expect(await chosen()).toBe('alpha')
    puppet.traits('alpha').signedIn = false
    await rig.pool.describe('alpha')
    expect(await chosen()).toBe('beta')
  },
)
