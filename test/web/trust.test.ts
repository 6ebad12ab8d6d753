import { describe, expect, test } from 'vitest'
import { button, expectAccessible, shown } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium'))('trust', () => {
  const stage = useStage()

  test("a chat names the agents' settings that wait, and leads to where they are read and trusted", async () => {
    const { browser, tenuto, puppet } = stage
    const files = { '.mcp.json': '{ "mcpServers": {} }\n', '.claude/settings.json': '{ "hooks": {} }\n' }
    const chat = await tenuto.newChat(makeRepo({ ...files, 'package-lock.json': '{}' }))
    await tenuto.turn(chat.id, puppet.says('Hello.'))
    const page = await browser.open(tenuto, `/chats/${chat.id}`)
    await shown(page, /settings in \.claude\/settings\.json, \.mcp\.json can run commands/)
    const link = page.getByRole('link', { name: 'Read and trust' })
    await link.click()
    await page.getByText('Not in force: .claude/settings.json, .mcp.json').waitFor()
    await expectAccessible(page)
    await button(page, 'Trust these settings').click()
    await button(page, 'Stop trusting').waitFor()
    await link.waitFor({ state: 'detached' })
    expect((await tenuto.api.getProject({ id: chat.project_id })).trust).toBe('trusted')
  })
})
