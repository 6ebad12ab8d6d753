import { describe, test } from 'vitest'
import { button, choose, expectAccessible, messageBox, PHONE } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { until } from '../support/wait.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium'))('beside a chat', () => {
  const repo = makeRepo({
    'serve.cjs': "require('http').createServer((_, reply) => reply.end('Served here')).listen(process.env.PORT)",
  })
  const stage = useStage(() => `[projects."${repo.path}"]\ndev = "'${process.execPath}' serve.cjs"`, {
    SHELL: '/bin/bash',
  })

  test('a terminal keeps its screen over a reload and on a phone, and its output goes into the message', async () => {
    const { browser, tenuto } = stage
    const chat = await tenuto.newChat(repo)
    const page = await browser.open(tenuto, `/chats/${chat.id}`)
    const screen = (shown) => shown.locator('.xterm-rows')
    await choose(page, 'Chat actions', 'Terminal')
    await screen(page).getByText(/[$#]/).first().waitFor()
    await page.getByRole('textbox', { name: 'Terminal input' }).focus()
    await page.keyboard.type('ls --color /; echo sum-$((6*7))\n')
    await screen(page).getByText('sum-42').waitFor()
    await page.reload()
    await screen(page).getByText('sum-42').waitFor()
    await page.getByRole('textbox', { name: 'Terminal input' }).press('Shift+Escape')
    await page.keyboard.press('Enter')
    await until('the output in the message', async () => /^```\n.*sum-42/s.test(await messageBox(page).inputValue()))
    await button(page, 'New terminal').click()
    await page.getByRole('link', { name: 'Terminal 1' }).click()
    await screen(page).getByText('sum-42').waitFor()
    await expectAccessible(page)

    const phone = await browser.open(tenuto, new URL(page.url()).searchParams.get('beside'), {
      ...PHONE,
      colorScheme: 'dark',
    })
    await screen(phone).getByText('sum-42').waitFor()
    await button(phone, 'Ctrl-D').click()
    await phone.getByText('This terminal has ended.').waitFor()
  })

  test("the dev command's page is shown once it answers", async () => {
    const { browser, tenuto } = stage
    const chat = await tenuto.newChat(repo)
    const { url } = await tenuto.api.startDevServer({ id: chat.id })
    browser.expectInConsole(new RegExp(`^Requested ${url}/`))
    const page = await browser.open(tenuto, `/chats/${chat.id}?beside=/chats/${chat.id}/dev`)
    await page.frameLocator('iframe').getByText('Served here').waitFor()
    await expectAccessible(page)
  })
})
