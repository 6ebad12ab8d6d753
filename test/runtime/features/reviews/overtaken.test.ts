import { describe, expect, test } from 'vitest'
import { callTool } from '../../../support/agent-tools.ts'
import { stageInProcess } from '../../../support/in-process.ts'
import { lacks } from '../../../support/programs.ts'
import { gate, until } from '../../../support/wait.ts'

const review = { policy: 'on_success', agent: 'judge' } as const

describe.skipIf(lacks('bubblewrap'))('what the user did last wins', async () => {
  const { tenuto, puppet } = await stageInProcess((puppet) => puppet.config('judge'))
  const verdictOf = (id: string) =>
    until('a verdict', async () => (await tenuto.api.listTaskReviews({ id })).items.find(({ outcome }) => outcome))
  const revisionOf = async (id: string) => (await tenuto.api.getChanges({ id })).revision

  /** Does `meanwhile` while the reviewer is about to reject a turn. */
  async function rejectAfter(meanwhile: (chatId: string) => Promise<unknown>) {
    const [reviewing, done] = [gate(), gate()]
    puppet.traits('judge').role = async (turn) => {
      reviewing.open()
      await done.opened
      await callTool(turn, 'submit_review', { outcome: 'rejected', reason: 'Not yet.', missing_work: ['A test'] })
    }
    const { id } = await tenuto.newChat()
    const task = await tenuto.turn(id, puppet.runs('touch first.txt'), { review })
    await reviewing.opened
    await meanwhile(id)
    done.open()
    const verdict = await verdictOf(task.id)
    const { items } = await tenuto.api.listMessages({ id })
    return { ...verdict, notice: items.findLast(({ role }) => role === 'system')?.text }
  }

  test.each([
    ['Ask mode', (id) => tenuto.api.updateChat({ id, access: 'read_only' })],
    ['another message', (id) => tenuto.turn(id, 'Forget that')],
    ['discarded', async (id) => tenuto.api.discardChanges({ id, revision: await revisionOf(id) })],
    ['applied', async (id) => tenuto.api.applyChanges({ id, revision: await revisionOf(id) })],
    ['turned off', (id) => tenuto.api.updateChat({ id, review: { policy: 'none' } })],
  ])('a late rejection starts no round, and says: %s', async (words, meanwhile) => {
    expect(await rejectAfter(meanwhile)).toMatchObject({
      continuation_task_id: null,
      notice: expect.stringContaining(words),
    })
  })

  test('a rename or a command is no reason to stop the rounds', async () => {
    const verdict = await rejectAfter(async (id) => {
      await tenuto.api.updateChat({ id, title: 'Renamed' })
      await tenuto.ended((await tenuto.api.runCommand({ id, command: 'true' })).task_id)
    })
    expect(verdict.continuation_task_id).not.toBeNull()
  })

  test('what is queued when the chat goes into Ask mode writes nothing', async () => {
    const { id } = await tenuto.newChat()
    const switched = gate()
    await tenuto.send(
      id,
      puppet.play(() => switched.opened),
    )
    const message = await tenuto.send(id, puppet.runs('touch late.txt'))
    const { task_id: command } = await tenuto.api.runCommand({ id, command: 'touch later.txt' })
    await tenuto.api.updateChat({ id, access: 'read_only' })
    switched.open()
    expect(await tenuto.ended(message)).toMatchObject({ state: 'completed', access: 'read_only' })
    expect(await tenuto.ended(command)).toMatchObject({ state: 'failed', error: { code: 'invalid_state' } })
    expect((await tenuto.api.getChanges({ id })).files).toEqual([])
  })
})
