import { afterAll, describe, expect, test } from 'vitest'
import { channelConfig, personOn } from '../channels/rig.ts'
import { startTelegram } from '../channels/stand-ins/telegram.ts'
import { button, expectAccessible, pick, send, shown, useBrowser } from '../support/browser.ts'
import { stageInProcess } from '../support/in-process.ts'
import { lacks } from '../support/programs.ts'
import { until } from '../support/wait.ts'

const telegram = await startTelegram()
afterAll(() => telegram.close())
const broken = '[channels.broken]\nplatform = "telegram"\ntoken_env = "ABSENT"\n'
const { tenuto } = await stageInProcess(channelConfig('phone', telegram) + broken, telegram.env)

describe.skipIf(lacks('chromium'))('channels and the manager in the web app', () => {
  const browser = useBrowser()

  test('settings show each state and error, pair an account, and edit its conversation', async () => {
    const { project_id } = await tenuto.newChat()
    const page = await browser.open(tenuto, '/settings')
    await page.getByText('@tenuto_bot').waitFor()
    await page.getByText(/Set ABSENT where the daemon starts/).waitFor()
    await button(page, 'Pair an account').click()
    await page.getByLabel('Project', { exact: true }).selectOption(project_id)
    await button(page, 'Make a code').click()
    const line = await page.getByText(/^\/pair \w+$/).innerText()
    await personOn(telegram, { from: 'ada' }).gets(line, 'You are paired')
    await page.keyboard.press('Escape')

    await button(page, 'Edit the conversation ada').click()
    await page.getByLabel('Needs you').check()
    await page.getByLabel('CHANNEL.md').fill('Be brief.')
    await expectAccessible(page)
    await button(page, 'Save').click()
    const [{ id }] = (await tenuto.api.listConversations()).items
    await until('the file', async () => (await tenuto.api.getConversationInstructions({ id })).text === 'Be brief.')
    expect((await tenuto.api.listConversations()).items).toMatchObject([{ project_id, notify: ['needs_you'] }])
  })

  test('auto is given a model, and made the default', async () => {
    const page = await browser.open(tenuto, '/settings')
    await button(page, 'Change how auto chooses').click()
    await page.getByLabel('Model').fill('local/quick')
    await button(page, 'Save').click()
    await page.getByText('local/quick').waitFor()
    await pick(page, 'Agent', 'auto')
    const { digest } = await until('the default', () =>
      tenuto.api.getSettings().then((now) => now.values.default_agent === 'auto' && now),
    )
    await tenuto.api.updateSettings({ digest, set: [{ key: ['default_agent'], value: 'alpha' }], unset: [['manager']] })
  })

  test('auto is picked like an agent, and its choice is shown with the reason', async () => {
    const { id } = await tenuto.newChat()
    const page = await browser.open(tenuto, `/chats/${id}`)
    await pick(page, 'Agent', 'auto')
    await send(page, '@beta hello')
    await shown(page, 'auto chose beta: you named it.')
    await send(page, 'and more')
    await shown(page, /auto chose beta: it has the chat so far/)
  })
})
