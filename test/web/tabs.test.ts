import type { Page } from 'playwright-core'
import { describe, expect, test } from 'vitest'
import { button, messageBox, shown } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { gate, until } from '../support/wait.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium'))('what a browser remembers', () => {
  const stage = useStage()
  const openTwice = async (path: string) => {
    const first = await stage.browser.open(stage.tenuto, path)
    const second = await first.context().newPage()
    await second.goto(stage.tenuto.url + path)
    return [first, second] as const
  }
  const drafted = (page: Page, text: string) =>
    until(`the draft "${text}"`, async () => (await messageBox(page).inputValue()) === text)

  test('a draft is the same in two tabs, and leaves both once it is sent', async () => {
    const chat = await stage.tenuto.newChat(makeRepo())
    const [first, second] = await openTwice(`/chats/${chat.id}`)
    await messageBox(second).waitFor()
    await messageBox(first).fill('begun here')
    await drafted(second, 'begun here')
    await messageBox(second).fill('begun here, ended there')
    await messageBox(second).press('Enter')
    await shown(first, 'begun here, ended there')
    await drafted(first, '')
  })

  test('a file that is stored while the user is away and back joins what was typed since', async () => {
    const chat = await stage.tenuto.newChat(makeRepo())
    const page = await stage.browser.open(stage.tenuto, `/chats/${chat.id}`)
    const upload = gate()
    await page.route('**/attachments', (route) => upload.opened.then(() => route.continue()))
    await messageBox(page).fill('before')
    await page.locator('[type=file]').setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('a') })
    await page.getByRole('link', { name: 'Usage' }).click()
    await page.getByRole('heading', { name: 'Usage', level: 1 }).waitFor()
    await page.goBack()
    await messageBox(page).fill('before and after')
    await page.getByText('Storing 1 file').waitFor()
    upload.open()
    await button(page, 'Remove a.txt').waitFor()
    await page.reload()
    await button(page, 'Remove a.txt').waitFor()
    expect(await messageBox(page).inputValue()).toBe('before and after')
  })

  test('viewed marks from two tabs add up', async () => {
    const chat = await stage.tenuto.newChat(makeRepo())
    await stage.tenuto.api.runCommand({ id: chat.id, command: 'echo a > a.txt; echo b > b.txt' })
    const [first, second] = await openTwice(`/chats/${chat.id}/changes`)
    const viewed = (page: Page, name: string) => page.getByRole('region', { name }).getByLabel('Viewed')
    await viewed(second, 'b.txt').waitFor()
    await viewed(first, 'a.txt').check()
    await second.getByText('1 viewed').waitFor()
    await viewed(second, 'b.txt').check()
    await first.getByText('2 viewed').waitFor()
  })
})
