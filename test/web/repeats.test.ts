import type { Locator, Page } from 'playwright-core'
import { describe, expect, test } from 'vitest'
import { button, choose, expectAccessible, messageBox, REFUSAL, send, shown } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { gate, until } from '../support/wait.ts'
import { useStage } from './stage.ts'

/** A double click, of which the second half comes once `replaced` has happened. It goes to `next`, if that has moved. */
async function doubleClick(first: Locator, replaced: () => Promise<unknown>, next = first) {
  const { mouse } = first.page()
  await first.click()
  await replaced()
  const { x, y, width, height } = await next.boundingBox()
  await mouse.move(x + width / 2, y + height / 2)
  await mouse.down({ clickCount: 2 })
  await mouse.up({ clickCount: 2 })
}

/** The last part of each address that the page posts to from now on. */
function postsOf(page: Page): () => Promise<string[]> {
  const posts: string[] = []
  page.on('request', (request) => request.method() === 'POST' && posts.push(request.url().split('/').at(-1)))
  // Once a later request has been answered, any that a press made has been seen.
  return () => page.evaluate(() => fetch('/icon.svg').then(() => {})).then(() => posts)
}

describe.skipIf(lacks('chromium'))('a press does one thing, which the user has seen', () => {
  const stage = useStage()
  const open = async () => {
    const chat = await stage.tenuto.newChat(undefined, { permissions: 'ask' })
    return { chat, page: await stage.browser.open(stage.tenuto, `/chats/${chat.id}`) }
  }
  const request = (page: Page, command: string) =>
    page.getByRole('region', { name: 'Permission request' }).filter({ hasText: command })
  const asksTwice = () =>
    stage.puppet.play(async (turn) =>
      turn.say(`${await turn.ask('execute', 'ls')}, ${await turn.ask('execute', 'rm a')}`),
    )

  test('a double click on Allow leaves the next request open', async () => {
    const { page } = await open()
    await send(page, asksTwice())
    await doubleClick(button(page, 'Allow'), () => request(page, 'rm a').waitFor())
    await button(page, 'Refuse').click()
    await shown(page, 'allow_once, reject_once')
  })

  test('so does a key that is held', async () => {
    const { page } = await open()
    await send(page, asksTwice())
    await button(page, 'Allow').focus()
    await page.keyboard.down('Enter')
    await button(request(page, 'rm a'), 'Allow').focus()
    await page.keyboard.down('Enter')
    await page.keyboard.up('Enter')
    await button(page, 'Refuse').click()
    await shown(page, 'allow_once, reject_once')
  })

  test('Send does not become Stop', async () => {
    const { page } = await open()
    const ending = gate()
    const posts = postsOf(page)
    await messageBox(page).fill(stage.puppet.play(() => ending.opened))
    await doubleClick(button(page, 'Send'), () => button(page, 'Stop').waitFor(), button(page, 'Stop'))
    expect(await posts()).toEqual(['input'])
    ending.open()
  })

  test('Apply selected does not become Apply all, by the pointer or by the keyboard', async () => {
    const { tenuto, puppet, browser } = stage
    const { id } = await tenuto.newChat()
    await tenuto.turn(id, puppet.runs('for name in a b c; do echo 1 > $name.txt; done'))
    const page = await browser.open(tenuto, `/chats/${id}/changes`)
    const posts = postsOf(page)
    const all = page.locator('button:not([aria-busy])', { hasText: 'Apply all' })
    await page.getByLabel('Select a.txt').first().check()
    await doubleClick(button(page, 'Apply selected'), () => all.waitFor(), all)

    await page.getByLabel('Select b.txt').first().check()
    await button(page, 'Apply selected').focus()
    // Both presses carry the times of a quick pair, however long the apply between them takes.
    const devtools = await page.context().newCDPSession(page)
    const began = Date.now() / 1000
    const enter = (timestamp: number) =>
      devtools.send('Input.dispatchKeyEvent', { type: 'keyDown', key: 'Enter', text: '\r', timestamp })
    await enter(began)
    await all.focus()
    await enter(began + 0.2)
    expect(await posts()).toEqual(['apply', 'apply'])
    expect((await tenuto.api.getChanges({ id })).files).toMatchObject([{ path: 'c.txt' }])
  })

  test('a double click does not dismiss the dialog that it opened, and a form is sent once', async () => {
    const { page } = await open()
    await button(page, 'Flows').dblclick()
    await page.getByRole('dialog').getByLabel('Focus').fill('Why?')
    await button(page, 'Cancel').click()

    await choose(page, 'Chat actions', 'Best of N…')
    await page.getByLabel('Prompt').fill('Try')
    const posts = postsOf(page)
    await page.getByLabel('Prompt').evaluate(({ form }: HTMLTextAreaElement) => {
      form.requestSubmit()
      form.requestSubmit()
    })
    await page.waitForURL(/contests/)
    expect(await posts()).toEqual(['contests'])
  })

  test('a held shortcut acts once', async () => {
    const { page, chat } = await open()
    await messageBox(page).press('Escape')
    const posts = postsOf(page)
    await page.evaluate(() => {
      for (const repeat of [false, true, true])
        document.body.dispatchEvent(new KeyboardEvent('keydown', { key: 'c', repeat, bubbles: true }))
    })
    await page.waitForURL((url) => !url.pathname.includes(chat.id))
    expect(await posts()).toEqual(['chats'])
  })

  test('y brings a request into view, and Enter answers none that is out of it', async () => {
    const { page } = await open()
    const answered = gate<string>()
    await send(
      page,
      stage.puppet.play(async (turn) => {
        const answer = turn.ask('execute', 'rm a')
        await until('the request', () => request(page, 'rm a').isVisible())
        turn.say(`${'More.\n\n'.repeat(120)}The end.`)
        answered.open(await answer)
      }),
    )
    await shown(page, 'The end.')
    const inView = async () => (await request(page, 'rm a').getByText('rm a').boundingBox()).y > 0
    await until('the request to scroll away', async () => !(await inView()))
    const posts = postsOf(page)
    await messageBox(page).press('Escape')
    await page.keyboard.press('y')
    await button(page, 'Latest').waitFor()
    expect(await inView()).toBe(true)

    await page.getByRole('log').evaluate((log) => log.scrollTo(0, log.scrollHeight))
    await button(page, 'Latest').waitFor({ state: 'detached' })
    await page.keyboard.press('Enter')
    await button(page, 'Latest').waitFor()
    expect([await posts(), await inView()]).toEqual([[], true])
    await page.keyboard.press('y')
    await page.keyboard.press('Enter')
    expect(await answered.opened).toBe('allow_once')
  })

  test('a Markdown image is a message, and a test in brackets is a command', async () => {
    const { chat, page } = await open()
    await send(page, '![shot](a.png)')
    await send(page, '! [ -f README.md ]')
    const { api } = stage.tenuto
    const sent = await until('both messages', async () => {
      const typed = (await api.listMessages({ id: chat.id })).items.filter(({ role }) => role === 'user')
      return typed.length === 2 && typed
    })
    const tasks = await Promise.all(sent.map(({ task_id }) => api.getTask({ id: task_id })))
    expect(tasks.map(({ kind }) => kind)).toEqual(['turn', 'command'])
  })

  test('Keep asks before it archives a chat that the user has worked in', async () => {
    const { tenuto, browser } = stage
    const entrants = [{ agent: 'alpha' }, { agent: 'beta' }]
    const { id, entries } = await tenuto.api.startContest({ id: (await tenuto.newChat()).id, text: 'Try', entrants })
    await tenuto.turn(entries[0].chat_id, 'Go on')
    const page = await browser.open(tenuto, `/contests/${id}`)
    browser.expectInConsole(REFUSAL)
    const keep = button(page.getByRole('region', { name: 'Entry of beta' }), 'Keep')
    await keep.click()
    await page.getByRole('dialog').getByText('alpha: Try').waitFor()
    await expectAccessible(page)
    await button(page, 'Cancel').click()
    expect((await tenuto.api.getContest({ id })).kept_chat_id).toBeNull()
    await keep.click()
    await button(page, 'Keep anyway').click()
    await page.waitForURL(`**/chats/${entries[1].chat_id}`)
  })
})
