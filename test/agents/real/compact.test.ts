import { describe, expect, onTestFinished, test } from 'vitest'
import { startTenuto } from '../../support/daemon.ts'
import { until } from '../../support/wait.ts'
import { realSubject } from './subjects.ts'

describe.runIf(process.env.TENUTO_REAL_AGENTS)('/compact', () => {
  test.each([
    ['qwen', 'warm'],
    ['claude', 'warm'],
    ['codex', 'warm'],
    ['gemini', 'new'],
  ] as const)('works with %s, in a %s session', { timeout: 400_000 }, async (name, origin) => {
    const subject = await realSubject(name)
    const variables = Object.entries(subject.config.agents[name].env).map(([key, value]) => `${key} = "${value}"`)
    const tenuto = await startTenuto({
      config: `default_agent = "${name}"\n[agents.${name}.env]\n${variables.join('\n')}`,
    })
    onTestFinished(async () => void (await Promise.all([tenuto.stop(), subject.close()])))
    const { id } = await tenuto.newChat()
    for (const word of ['One.', 'Two.'])
      expect((await tenuto.turn(id, subject.script([{ text: word }]))).output).toContain(word)
    // gemini starts twice more.
    const task = { id: await tenuto.send(id, `/compact ${subject.script([{ text: 'A summary.' }])}`) }
    await until('the compaction', async () => (await tenuto.api.getTask(task)).ended_at, 240_000)
    expect(await tenuto.api.getTask(task)).toMatchObject({ error: null, session_origin: origin })
    expect((await tenuto.turn(id, subject.script([{ text: 'Three.' }]))).output).toContain('Three.')
    const { items } = await tenuto.api.listMessages({ id })
    expect(items[5].parts).not.toContainEqual(expect.objectContaining({ status: 'failed' }))
    expect(items).toHaveLength(8)
  })
})
