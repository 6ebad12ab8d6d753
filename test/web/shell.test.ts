import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import {
  button,
  choose,
  DESKTOP,
  expectAccessible,
  messageBox,
  OUTAGE,
  PHONE,
  REFUSAL,
  shown,
} from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { writeFiles } from '../support/scratch.ts'
import { gate, until } from '../support/wait.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium'))('the shell', () => {
  const stage = useStage()

  test('a first run signs in by a pasted token, and adds a project with the folder picker', async () => {
    const { browser, tenuto } = stage
    const home = tenuto.env.HOME as string
    writeFiles(home, { 'shop/README.md': '' })
    makeRepo(undefined, path.join(home, 'shop'))
    const page = await browser.open(tenuto, '/', { signedIn: false })
    browser.expectInConsole(REFUSAL)
    await page.getByLabel('Token').fill('wrong')
    await button(page, 'Sign in').click()
    await page.getByText("not this daemon's token").waitFor()
    await page.getByLabel('Token').fill(` ${tenuto.token} `)
    await button(page, 'Sign in').click()

    await page.getByRole('listitem').filter({ hasText: 'alpha' }).getByText('ready').waitFor()
    await button(page, /^shop/).waitFor()
    await button(page, 'Add project').click()
    await page.getByRole('alert').getByText(/git/).waitFor()
    await expectAccessible(page)
    await button(page, /^shop/).click()
    await button(page, 'Add project').click()
    await messageBox(page).waitFor()
    expect((await tenuto.api.listProjects()).items.map((project) => project.name)).toEqual(['shop'])
  })

  test('a page is shown when its script has come, though no time passes', async () => {
    const page = await stage.browser.open(stage.tenuto, '/', { signedIn: false })
    await page.getByLabel('Token').waitFor()
    const script = await page.addInitScript(`{
      const later = setTimeout
      performance.now = () => 0
      window.setInterval = () => 0
      window.setTimeout = (run, ms, ...rest) => (ms > 100 ? 0 : later(run, ms, ...rest))
    }`)
    await page.goto(`${stage.tenuto.url}/agents#token=${stage.tenuto.token}`).finally(() => script.dispose())
    await page.getByText('Public address').waitFor()
    await page.getByRole('link', { name: 'Usage' }).click()
    await page.getByRole('heading', { name: 'Usage', level: 1 }).waitFor()
  })

  test("the app's scripts are sent gzipped and kept for good, and nothing else is sent as one", async () => {
    const get = (address: string, encoding = 'gzip') =>
      fetch(stage.tenuto.url + address, { headers: { 'accept-encoding': encoding } })
    const page = await get('/chats/any')
    expect(page.headers.get('cache-control')).toBe('no-store')
    const [script] = /\/assets\/index-[\w-]+\.js/.exec(await page.text())
    const [zipped, plain] = [await get(script), await get(script, 'identity')]
    expect([zipped, plain].map(({ headers }) => headers.get('content-encoding'))).toEqual(['gzip', null])
    expect(zipped.headers.get('cache-control')).toContain('immutable')
    expect(await zipped.text()).toBe(await plain.text())
    for (const address of ['/assets/gone.js', '/assets/..%2F..%2Fcli.js', '/assets/..%2Fartifact-frame.html']) {
      const { status, headers } = await get(address)
      expect([status, headers.get('cache-control')], address).toEqual([404, 'no-store'])
    }
  })

  test('a transcript that loads late leaves an open menu open', async () => {
    const { browser, tenuto, puppet } = stage
    const chat = await tenuto.newChat()
    await tenuto.turn(chat.id, puppet.runs('echo late'))
    const page = await browser.open(tenuto, '/', { signedIn: false })
    await page.getByLabel('Token').waitFor()
    const held = gate()
    await page.route(/\/messages\?/, (route) => held.opened.then(() => route.fallback()))
    await page.goto(`${tenuto.url}/chats/${chat.id}#token=${tenuto.token}`)
    await button(page, 'Chat actions').click()
    await page.getByRole('menu').waitFor()
    held.open()
    await shown(page, 'late')
    await page.getByRole('menuitem', { name: 'Rename…' }).click()
    await page.getByRole('dialog').waitFor()
  })

  test('the keyboard finds a chat, opens it beside another, and reaches every page', async () => {
    const { browser, tenuto } = stage
    const repo = makeRepo()
    const first = await tenuto.newChat(repo, { title: 'Mend the roof' })
    const second = await tenuto.newChat(repo, { title: 'Paint the fence' })
    await tenuto.turn(first.id, 'hello')
    const page = await browser.open(tenuto, `/chats/${first.id}`)
    await shown(page, 'ok')
    expect(page.url()).toBe(`${tenuto.url}/chats/${first.id}`)

    await page.keyboard.press('Control+k')
    await page.getByRole('combobox').fill('fence')
    await page.getByRole('option', { name: /Paint the fence/, selected: true }).waitFor()
    await expectAccessible(page)
    await page.keyboard.press('Shift+Enter')
    await page.waitForURL(`**?beside=/chats/${second.id}`)
    await page.reload()
    await page.getByRole('heading', { name: 'Paint the fence' }).waitFor()
    await page.getByRole('heading', { name: 'Mend the roof' }).click()
    await page.keyboard.press('\\')
    await page.waitForURL(`**/chats/${first.id}`)

    for (const [name, sign] of Object.entries({
      Usage: 'Mend the roof',
      Agents: 'Public address',
      Settings: 'Theme',
    })) {
      await page.keyboard.press('Control+k')
      await page.getByRole('combobox').fill(`go to ${name}`)
      await page.keyboard.press('Enter')
      await page.waitForURL(`**/${name.toLowerCase()}`)
      await page.getByRole('main').getByText(sign).waitFor()
    }
    await page.getByRole('radio', { name: 'Dark' }).click()
    await page.keyboard.press('?')
    await page.getByRole('dialog', { name: 'Keyboard shortcuts' }).waitFor()
    expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe('rgb(14, 15, 18)')
    await expectAccessible(page)
  })

  test('the title, the sidebar and a notification tell of a chat that needs the user', async () => {
    const { browser, tenuto, puppet } = stage
    const chat = await tenuto.newChat(makeRepo(), { title: 'Deploy' })
    const page = await browser.open(tenuto, '/settings', { permissions: ['notifications'], whole: true })
    await page.getByLabel('When a turn ends or needs me').click()
    await page.getByRole('checkbox', { checked: true }).waitFor()
    await page.getByRole('link', { name: 'Idle Deploy' }).waitFor()
    // Chromium forgets a notification if the list is read while that is still on its way to the screen.
    await page.evaluate(`{
      const show = ServiceWorkerRegistration.prototype.showNotification
      ServiceWorkerRegistration.prototype.showNotification = function (title, options) {
        return show.call(this, title, options).then(() => { window.notified = title + ' / ' + options.body })
      }
      undefined
    }`)
    await tenuto.send(
      chat.id,
      puppet.play((turn) => turn.ask('execute', 'make deploy')),
    )

    await until('the title', async () => (await page.title()) === '(1) Needs you · Settings · Tenuto')
    expect(await until('a notification', () => page.evaluate('window.notified'))).toBe('Tenuto: Needs you / Deploy')
    await page.getByRole('link', { name: 'Needs you Deploy' }).click()
    await button(page, 'Refuse').click()
    await until('a plain title', async () => (await page.title()) === 'Deploy · Tenuto')
  })

  test('a project is trusted, its dev command run, and its chat forked, archived and found again', async () => {
    const { browser, tenuto, puppet } = stage
    const chat = await tenuto.newChat(makeRepo({ '.tenuto/config.toml': 'dev = "echo up on $PORT; sleep 600"\n' }))
    await tenuto.turn(chat.id, puppet.runs('echo x > x.txt'))
    const page = await browser.open(tenuto, `/projects/${chat.project_id}`)
    browser.expectInConsole(REFUSAL)
    await page.getByRole('link', { name: 'Read them' }).click()
    await button(page, 'Trust these settings').click()
    await button(page, 'Stop trusting').waitFor()
    await page.goto(`${tenuto.url}/chats/${chat.id}`)
    await choose(page, 'Chat actions', 'Dev server')
    await button(page, 'Start').click()
    await page
      .getByLabel('Log', { exact: true })
      .getByText(/up on \d+/)
      .waitFor()
    await page.getByRole('link', { name: /^Open http/ }).waitFor()
    await button(page, 'Stop').click()
    await page.getByText('It is not running.').waitFor()
    await page.goto(`${tenuto.url}/chats/${chat.id}`)

    await button(page, 'Fork a chat from here').click()
    await page.getByRole('link', { name: 'Open that chat' }).waitFor()
    await choose(page, 'Chat actions', 'Rename…')
    await page.getByLabel('Title').fill('A second try')
    await page.keyboard.press('Enter')
    await choose(page, 'Chat actions', 'Archive')
    await button(page, 'Archive anyway').click()
    await page.getByRole('radio', { name: 'Archived' }).click()
    await page.getByRole('link', { name: /Archived A second try/ }).click()
    await button(page, 'Unarchive').click()
    await messageBox(page).waitFor()
  })

  test.each([DESKTOP, PHONE])('can be installed as an app, at a width of $viewport.width', async (screen) => {
    const page = await stage.browser.open(stage.tenuto, '/', { ...screen, whole: true })
    await page.evaluate('navigator.serviceWorker.ready.then(() => {})')
    const devtools = await page.context().newCDPSession(page)
    const { installabilityErrors } = await devtools.send('Page.getInstallabilityErrors')
    // A test's profile is a private one, in which nothing can be installed.
    expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([])
    const { data, errors } = await devtools.send('Page.getAppManifest')
    expect(errors).toEqual([])
    for (const { src, type } of JSON.parse(data).icons) {
      expect((await fetch(stage.tenuto.url + src)).headers.get('content-type')).toContain(type)
    }
  })

  test('a phone has one column with large controls, from message to apply', async () => {
    const { browser, tenuto, puppet } = stage
    const repo = makeRepo()
    const chat = await tenuto.newChat(repo, { title: 'On the train' })
    const page = await browser.open(tenuto, '/usage', PHONE)
    await button(page, 'Show sidebar').tap()
    await page.getByRole('link', { name: /On the train/ }).tap()
    await page.waitForURL(`**/chats/${chat.id}`)
    await messageBox(page).fill(puppet.runs(`echo ${'wide'.repeat(80)} | tee notes.txt`))
    await button(page, 'Send').tap()
    await button(page, '1 file changed').waitFor()
    await expectAccessible(page)
    for (const control of await page.getByRole('main').getByRole('button').all()) {
      expect((await control.boundingBox())?.height).toBeGreaterThanOrEqual(40)
    }

    await button(page, /^Changes/).tap()
    await button(page, 'Comment on line 1').waitFor()
    expect(await messageBox(page).isVisible()).toBe(false)
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390)
    await button(page, 'Apply all').tap()
    await page.getByText('Nothing left to review').waitFor()
    expect(repo.read('notes.txt')).toContain('widewide')
  })

  test('replacing the token keeps this browser signed in, and signs another out', async () => {
    const { browser, tenuto } = stage
    browser.expectInConsole(REFUSAL)
    browser.expectInConsole(OUTAGE)
    const [page, other] = [await browser.open(tenuto, '/settings'), await browser.open(tenuto, '/agents')]
    await other.getByText('Public address').waitFor()
    await button(page, 'Replace').click()
    await button(page.getByRole('dialog'), 'Replace').click()
    await other.getByRole('heading', { name: 'Sign in to Tenuto' }).waitFor()
    tenuto.token = fs.readFileSync(path.join(tenuto.home, 'token'), 'utf8').trim()
    await page.getByRole('link', { name: 'Agents' }).click()
    await page.getByText('Public address').waitFor()
  })
})
