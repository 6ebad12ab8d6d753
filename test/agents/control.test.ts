import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { InProcessTenuto } from '../support/in-process.ts'
import { startModel } from '../support/model.ts'
import { opencodeEntry } from '../support/opencode.ts'
import { makeRepo } from '../support/repo.ts'
import { provePlanMode, proveSteering, toToml } from './control-proof.ts'
import { modelSubject, opencodeTools, type ToolNames } from './subjects.ts'

const model = await startModel()
const config = {
  agents: { opencode: opencodeEntry(model.url) },
  providers: { local: { api: 'openai-chat', base_url: model.url, models: ['small'], context_window: 32_000 } },
}
const tenuto = new InProcessTenuto({ config: toToml(config) })
beforeAll(() => tenuto.start())
afterAll(() => tenuto.stop().then(() => model.close()))

/** The chats of one project share one opencode. */
const repo = makeRepo()

const builtInTools: ToolNames = (call) =>
  call.tool === 'write'
    ? { name: 'write', args: { path: call.file, content: call.content } }
    : { name: 'shell', args: { command: call.command } }

describe.each([
  ['tenuto', builtInTools],
  ['opencode', opencodeTools],
])('%s', (agent, tools) => {
  const subject = modelSubject(model, config, tools)

  test('is steered at its next step', () => proveSteering(tenuto, subject, agent, repo))

  test('edits nothing in plan mode', () => provePlanMode(tenuto, subject, agent, repo))

  test('does not sit out a long wait, and says when it ends', async () => {
    const { id } = await tenuto.newChat(repo)
    const cue = model.script([{ status: 429, text: 'Not now', retryAfter: 7200 }])
    const { error, ended_at } = await tenuto.turn(id, cue, { agent })
    expect(error.code).toBe('usage_limit')
    expect(Math.round((Date.parse(error.resets_at) - Date.parse(ended_at)) / 3_600_000)).toBe(2)
  })
})
