import { HOUR_MS } from '@tenuto/contracts'
import { expect, test } from 'vitest'
import { readPull } from '../../../packages/runtime/src/features/pull-requests/refresh.ts'
import { openCheckout, repoAt } from '../../../packages/worktrees/src/index.ts'
import { makeRepo } from '../../support/repo.ts'

const checkout = makeRepo()
const [earlier, ours, later] = ['Earlier', 'Ours', 'Later'].map((message) => checkout.commit({}, message))

test.each([
  ['is asked again while its head is behind ours', [earlier, ours]],
  ["is asked once if its head is someone else's later push", [later]],
  ['is asked once if its head is a commit that was never fetched', ['a'.repeat(40)]],
])('just after a push, the forge %s', async (_, heads) => {
  let asked = 0
  const forge = { pull: async () => ({ head: heads[asked++] ?? ours }) }
  // Ahead of the clock, so that the push is recent however slow the machine is.
  const row = { seen: { number: 1, head: ours }, pushed: { commit: ours }, used_at: new Date(Date.now() + HOUR_MS) }
  const { head } = await readPull(forge, repoAt(openCheckout({ path: checkout.path })), row)
  expect([head, asked]).toEqual([heads.at(-1), heads.length])
})
