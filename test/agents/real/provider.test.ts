import { describe, expect, test } from 'vitest'
import { type Chat, openRig } from '../rig.ts'
import { type RealName, realSubject } from './subjects.ts'

/** A turn in which the provider refuses every call with `status`, and then one that must work. */
async function refused(name: RealName, status: number, check: (turn: ReturnType<Chat['start']>) => Promise<unknown>) {
  const subject = await realSubject(name)
  const rig = await openRig(subject.config)
  try {
    const chat = rig.chat(name)
    const turn = chat.start(subject.script(Array(50).fill({ status, text: 'Not today' })))
    await check(turn)
    await turn.stop().catch(() => {})
    expect((await chat.turn(subject.script([{ text: 'Better now.' }]))).text).toBe('Better now.')
  } finally {
    await rig.close()
    await subject.close()
  }
}

describe.runIf(process.env.TENUTO_REAL_AGENTS)('when the provider refuses', () => {
  test.each(['qwen', 'claude', 'codex', 'gemini'] as const)('%s fails its turn with the cause', (name) =>
    refused(name, 400, (turn) => expect(turn.ended).rejects.toThrow(/Not today/)),
  )

  test.each(['claude', 'codex'] as const)('%s tells of its retry', (name) =>
    refused(name, 500, async (turn) => {
      const retries = () => turn.events.filter((event) => event.code === 'provider_retry')
      await turn.reached('a retry', () => retries().length)
      expect(retries()[0].text).toContain('trying again')
    }),
  )

  test('a key that gemini cannot use says how to sign in', () =>
    refused('gemini', 401, (turn) => expect(turn.ended).rejects.toMatchObject({ code: 'agent_auth_required' })))
})
