import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import type { Page } from 'playwright-core'
import { describe, expect, onTestFinished, test } from 'vitest'
import { button, choose, expectAccessible, messageBox, PHONE, REFUSAL, shown } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { writeFiles } from '../support/scratch.ts'
import { gate, until } from '../support/wait.ts'
import { useStage } from './stage.ts'

/** No toast goes by itself, however slow the machine. */
function keepToasts(page: Page) {
  return page.evaluate(`{
    const start = setTimeout
    window.setTimeout = (run, ms, ...rest) => (ms === 4000 || ms === 10000 ? 0 : start(run, ms, ...rest))
  }`)
}

describe.skipIf(lacks('chromium'))('the app in a hurry', () => {
  const stage = useStage()
  const openTwice = async (path: string) => {
    const first = await stage.browser.open(stage.tenuto, path)
    const second = await first.context().newPage()
    await second.goto(stage.tenuto.url + path)
    return [first, second] as const
  }
  const drafted = (page: Page, text: string) =>
    until(`the draft "${text}"`, async () => (await messageBox(page).inputValue()) === text)

  test('typed text outlasts Escape and a click outside, is told its fault, and overwrites nothing unasked', async () => {
    const { browser, tenuto } = stage
    const { id } = await tenuto.api.writeMemory({
      scope: 'global',
      type: 'project',
      name: 'Indentation',
      content: 'We use tabs.',
    })
    browser.expectInConsole(REFUSAL)
    const page = await browser.open(tenuto, '/memory')
    await choose(page, 'Actions for Indentation', 'Edit')
    await page.getByLabel('Text').fill('We use two spaces.')
    await page.getByLabel('Name').fill(' ')
    await page.keyboard.press('Escape')
    await page.getByText('What you typed is not saved yet.').waitFor()
    await page.mouse.click(5, 5)
    await button(page, 'Save').click()
    await page.getByRole('alert').getByText('Must not be empty.', { exact: true }).waitFor()
    expect(await page.getByLabel('Name').getAttribute('aria-invalid')).toBe('true')
    await expectAccessible(page)

    await tenuto.api.editMemory({ id, content: 'We use four spaces.' })
    await page.getByLabel('Name').fill('Indentation')
    await button(page, 'Save').click()
    await page.getByText('It now says: We use four spaces.').waitFor()
    expect((await tenuto.api.getMemory({ id })).content).toBe('We use four spaces.')
    await button(page, 'Replace it with mine').click()
    await page.getByRole('listitem').getByText('We use two spaces.').waitFor()
  })

  test("a budget keeps its scope's other limit, and one that is lifted can be put back", async () => {
    const { browser, tenuto } = stage
    await tenuto.api.setBudget({ scope: 'run', cost_usd: 5 })
    const page = await browser.open(tenuto, '/schedules')
    await keepToasts(page)
    await button(page, 'Set a budget').click()
    await page.getByLabel('Tokens').fill('900')
    await page.getByLabel('For').selectOption('run')
    await button(page, 'Save').click()
    const row = page.getByText('Stops at 900 tokens or $5.00')
    await row.waitFor()
    await button(page, 'Lift: Each run').click()
    await row.waitFor({ state: 'detached' })
    await button(page, 'Undo').click()
    await row.waitFor()
  })

  test('on another branch, the files beside a conflict are applied, and an Undo that fails says why', async () => {
    const { browser, tenuto, puppet } = stage
    const repo = makeRepo({ 'a.txt': 'a\n', 'b.txt': 'b\n' })
    const { id, project_id } = await tenuto.newChat(repo)
    await tenuto.turn(id, puppet.runs('echo agent > a.txt; echo agent > b.txt'))
    repo.git('switch', '-c', 'other')
    writeFiles(repo.path, { 'a.txt': 'mine\n' })
    browser.expectInConsole(REFUSAL)
    const page = await browser.open(tenuto, `/chats/${id}/changes`)
    await keepToasts(page)
    await button(page, 'Apply all').click()
    await button(page, 'Apply anyway').click()
    await button(page, 'Apply the other files').click()
    await page.getByText('Applied 1 file to your checkout.').waitFor()
    expect([repo.read('a.txt'), repo.read('b.txt')]).toEqual(['mine\n', 'agent\n'])
    writeFiles(repo.path, { 'b.txt': 'mine too\n' })
    await page.locator(`nav a[href="/projects/${project_id}"]`).press('Enter')
    await button(page, 'New chat').waitFor()
    await button(page, 'Undo').click()
    await page.locator('[data-sonner-toast][data-type=error]').getByText('b.txt').waitFor()
  })

  test("a failed schedule's row says why, and its notification has Retry only while the webhook exists", async () => {
    const { browser, tenuto, puppet } = stage
    const receiver = http.createServer((_, reply) => reply.writeHead(400).end()).listen(0, '127.0.0.1')
    onTestFinished(() => void receiver.close())
    await once(receiver, 'listening')
    const file = `${tenuto.home}/config.toml`
    const config = fs.readFileSync(file, 'utf8')
    fs.appendFileSync(file, `\n[webhooks.pager]\nurl = "http://127.0.0.1:${receiver.address().port}"\n`)
    await until('the webhook', async () => (await tenuto.api.listWebhooks()).items.length === 1)
    const { project_id } = await tenuto.newChat()
    const prompt = puppet.play((turn) => turn.crash('the disk is on fire'))
    await tenuto.api.runSchedule(await tenuto.api.createSchedule({ project_id, name: 'nightly', prompt, every: '1d' }))
    await until('the refused delivery', async () =>
      (await tenuto.api.listNotifications({})).items.some(({ deliveries }) => deliveries.some(({ error }) => error)),
    )

    const page = await browser.open(tenuto, '/schedules')
    await page.getByText(/^Last, .*failed.*the disk is on fire/s).waitFor()
    await page.getByRole('link', { name: 'Notifications' }).click()
    await button(page, 'Retry').first().waitFor()
    fs.writeFileSync(file, config)
    await until('its removal', async () => (await tenuto.api.listWebhooks()).items.length === 0)
    await page.reload()
    await page.getByText('That webhook has been removed.').first().waitFor()
    expect(await button(page, 'Retry').count()).toBe(0)
  })

  test("the answer to a question outlasts a reload, and a toast gives back a withdrawn message's text", async () => {
    const { browser, tenuto, puppet } = stage
    const { id } = await tenuto.newChat()
    const asks = puppet.play(async (turn) => turn.say(`So ${await turn.question('Which colour?', ['red'])} it is.`))
    await tenuto.send(id, asks)
    await tenuto.send(id, 'And the fence')
    const page = await browser.open(tenuto, `/chats/${id}`)
    await page.getByLabel('Your own answer').fill('mauve')
    await page.reload()
    expect(await page.getByLabel('Your own answer').inputValue()).toBe('mauve')
    await keepToasts(page)
    await button(page, 'Withdraw').click()
    await button(page, 'Keep its text').click()
    await until('the text in the box', async () => (await messageBox(page).inputValue()) === 'And the fence')
    await button(page, 'Answer').click()
    await shown(page, 'So mauve it is.')
  })

  test.each(['Pacific/Kiritimati', 'Pacific/Pago_Pago'])('a fact dated today in %s holds now', async (timezoneId) => {
    const { browser, tenuto } = stage
    const { project_id } = await tenuto.newChat()
    const page = await browser.open(tenuto, `/memory?view=Facts&project=${project_id}`, { ...PHONE, timezoneId })
    const today = new Date().toLocaleDateString('sv', { timeZone: timezoneId })
    await button(page, 'New fact').click()
    for (const [label, text] of Object.entries({ Subject: 'api', Predicate: 'uses', Object: 'grpc', From: today }))
      await page.getByLabel(label, { exact: true }).fill(text)
    await button(page, 'Save').click()
    await page.getByText(`since ${today}`).waitFor()
  })

  test('a search outlasts Back and a reload, and its result opens the chat at that message', async () => {
    const { browser, tenuto, puppet } = stage
    const { id, project_id } = await tenuto.newChat()
    await tenuto.turn(id, `Begin. ${puppet.says('The zeppelin is moored.')}`)
    for (let turn = 0; turn < 4; turn++) await tenuto.turn(id, puppet.says('More.\n\n'.repeat(40)))
    const page = await browser.open(tenuto, `/projects/${project_id}`)
    await button(page, 'New chat').waitFor()
    await page.getByRole('link', { name: 'Memory' }).click()
    await page.getByRole('radio', { name: 'Search' }).click()
    await page.getByRole('searchbox').fill('zeppelin')
    await page.waitForURL(`**/memory?project=${project_id}&view=Search&search=zeppelin`)
    await page.reload()
    await page.locator('main a[href*="?message="]').first().click()
    const marked = page.getByRole('log').locator('[aria-current]')
    await marked.getByText('The zeppelin is moored.').waitFor()
    await expect.poll(async () => (await marked.boundingBox())?.y, { timeout: 20_000 }).toBeGreaterThan(0)
    await expectAccessible(page)
    await page.goBack()
    expect(await page.getByRole('searchbox').inputValue()).toBe('zeppelin')
  })

  test('what awaits trust is listed, and an entry does not link to its deleted chat', async () => {
    const { browser, tenuto } = stage
    const { id, project_id } = await tenuto.newChat(makeRepo({ '.tenuto/config.toml': 'setup = "true"\n' }))
    await tenuto.ended((await tenuto.api.sendInput({ id, text: '/remember Releases go out on Tuesdays' })).task_id)
    await tenuto.api.deleteChat({ id })
    browser.expectInConsole(REFUSAL)
    const page = await browser.open(tenuto, `/hooks?project=${project_id}`)
    await page.getByText('not in force: .tenuto/config.toml').waitFor()
    await page.goto(`${tenuto.url}/memory?project=${project_id}`)
    await page.getByText('in a deleted chat').waitFor()
  })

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
