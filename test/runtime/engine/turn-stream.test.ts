import { setImmediate } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { TurnStream } from '../../../packages/runtime/src/engine/turn-stream.ts'
import { gate } from '../../support/wait.ts'

test('there is no room for more while many events wait for a commit, and none of them is lost', async () => {
  const committed = gate()
  const stream = new TurnStream({ write: () => committed.opened }, { id: 't', chat_id: 'c' }, expect.unreachable)
  const emit = (call: number) => stream.emit({ type: 'tool_call', tool_call_id: `${call}`, kind: 'read', title: 'cat' })
  emit(0)
  await stream.room()
  for (let call = 1; call < 100; call++) emit(call)
  const room = stream.room().then(() => 'room')
  expect(await Promise.race([room, setImmediate('no room')])).toBe('no room')
  committed.open()
  await room
  expect((await stream.close()).parts).toHaveLength(100)
})
