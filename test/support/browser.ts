import fs from 'node:fs'
import { createRequire } from 'node:module'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Result } from 'axe-core'
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core'
import { afterAll, afterEach, expect } from 'vitest'
import type { Tenuto } from './daemon.ts'
import { programPath } from './programs.ts'
import { until } from './wait.ts'

export const DESKTOP = { viewport: { width: 1440, height: 900 } }
export const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true }

/** Chromium itself logs these: a request that the daemon refused, and a daemon that is away. */
export const REFUSAL = /Failed to load resource: the server responded with a status of 4/
export const OUTAGE = /WebSocket connection to .* failed|net::ERR_(CONNECTION|EMPTY_RESPONSE)|status of 503/

const AXE = createRequire(import.meta.url).resolve('axe-core/axe.min.js')

/** Holds each of a page's requests back for up to so long, which brings out a test that rests on their order. */
const JITTER_MS = Number(process.env.TENUTO_TEST_JITTER_MS ?? 0)

interface PageOptions extends BrowserContextOptions {
  signedIn?: boolean
  /**
   * In the browser that people use. Else it is in the headless shell, where that is installed, which costs half as much
   * but has no notifications, installs no apps and does not keep sites apart.
   */
  whole?: boolean
}

/**
 * Chromium for the tests of a `describe`. After each test its pages are closed or wiped, and the test fails if one of
 * them logged a warning or an error that was not expected, or asked anything of another origin.
 */
export function useBrowser() {
  const browsers: { whole?: Browser; shell?: Browser } = {}
  let problems: string[] = []
  let expected: RegExp[] = []
  /** A test's first page with no options serves the next test too, which so compiles no script again. */
  let kept: { page: Page; tenuto: Tenuto; inUse: boolean } | undefined

  afterEach(async ({ task }) => {
    const contexts = Object.values(browsers).flatMap((browser) => browser.contexts())
    const failed = task.result?.state === 'fail'
    if (failed) await printPages(contexts.flatMap((context) => context.pages()))
    const unexpected = problems.filter((problem) => !expected.some((pattern) => pattern.test(problem)))
    if (failed || kept?.page.isClosed()) kept = undefined
    for (const context of contexts) if (context !== kept?.page.context()) await context.close()
    if (kept?.inUse) await wipe(kept.page, kept.tenuto)
    if (kept) kept.inUse = false
    problems = []
    expected = []
    expect(unexpected).toEqual([])
  })
  afterAll(() => Promise.all(Object.values(browsers).map((browser) => browser.close())))

  async function newPage(tenuto: Tenuto, { whole, ...options }: PageOptions) {
    const kind = whole ? 'whole' : 'shell'
    const browser = browsers[kind] ?? (await launch(whole))
    browsers[kind] = browser
    const context = await browser.newContext({ ...DESKTOP, reducedMotion: 'reduce', ...options })
    context.setDefaultTimeout(45_000)
    context.on('console', (message) => ['error', 'warning'].includes(message.type()) && problems.push(message.text()))
    context.on('weberror', (error) => problems.push(String(error.error().stack)))
    context.on('request', (request) => {
      if (new URL(request.url()).origin !== tenuto.url) problems.push(`Requested ${request.url()}`)
    })
    if (JITTER_MS)
      await context.route('**', (route) =>
        sleep(Math.random() ** 3 * JITTER_MS).then(() => route.fallback().catch(() => {})),
      )
    return context.newPage()
  }

  async function emptyPage(tenuto: Tenuto, options: PageOptions) {
    if (Object.keys(options).length > 0 || kept?.inUse || (kept && kept.tenuto !== tenuto))
      return newPage(tenuto, options)
    kept = { page: kept?.page ?? (await newPage(tenuto, options)), tenuto, inUse: true }
    return kept.page
  }

  return {
    /** A page in an empty profile that no other open page has, signed in by the link unless `signedIn` is false. */
    async open(tenuto: Tenuto, path: string, { signedIn = true, ...options }: PageOptions = {}) {
      const page = await emptyPage(tenuto, options)
      await page.goto(tenuto.url + path + (signedIn ? `#token=${tenuto.token}` : ''))
      return page
    },
    expectInConsole(pattern: RegExp) {
      expected.push(pattern)
    },
  }
}

function launch(whole = false): Promise<Browser> {
  if (whole) return chromium.launch({ executablePath: programPath('chromium') })
  return chromium.launch({
    executablePath: programPath('headless-chromium'),
    args: ['--disable-gpu', '--in-process-gpu'],
  })
}

/** Undoes what a test can have done to a page and its profile. */
async function wipe(page: Page, tenuto: Tenuto) {
  for (const other of page.context().pages()) if (other !== page) await other.close()
  for (const event of ['dialog', 'request']) page.removeAllListeners(event)
  await page.unrouteAll({ behavior: 'ignoreErrors' })
  await page.goto(`${tenuto.url}/icon.svg`)
  const devtools = await page.context().newCDPSession(page)
  await devtools.send('Runtime.evaluate', { expression: 'localStorage.clear(); sessionStorage.clear()' })
  await devtools.send('Page.resetNavigationHistory')
  await devtools.detach()
  await page.setViewportSize(DESKTOP.viewport)
  await page.mouse.move(0, 0)
}

/** What each open page shows, so that a failure which does not come again can still be understood. */
async function printPages(pages: Page[]) {
  for (const page of pages) {
    const outline = await page.locator('body').ariaSnapshot({ timeout: 5000 }).catch(String)
    console.error(`${page.url()}\n${outline.slice(-4000)}`)
  }
}

/** A rule's findings all have the rule's impact, so the lesser rules need not run. */
const RUN_AXE = `{
  const lesser = axe._audit.rules.filter(({ impact }) => impact === 'minor' || impact === 'moderate')
  const rules = Object.fromEntries(lesser.map(({ id }) => [id, { enabled: false }]))
  axe.run({ rules, resultTypes: ['violations'], preload: false, iframes: false }).then(({ violations }) => violations)
}`

/** What axe finds serious or critical on the page as it is now. */
export async function accessProblems(page: Page): Promise<string[]> {
  if (!(await page.evaluate('"axe" in window'))) {
    // Unlike with `evaluate`, the browser keeps what it compiled for the next page.
    const devtools = await page.context().newCDPSession(page)
    await devtools.send('Runtime.evaluate', { expression: fs.readFileSync(AXE, 'utf8') })
    await devtools.detach()
  }
  const violations = await page.evaluate<Result[]>(RUN_AXE)
  return violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html.slice(0, 200)} ${node.failureSummary}`),
  )
}

export async function expectAccessible(page: Page) {
  expect(await accessProblems(page)).toEqual([])
}

export function button(scope: Page | Locator, name: string | RegExp): Locator {
  return scope.getByRole('button', { name, exact: true })
}

export function messageBox(page: Page): Locator {
  return page.getByRole('textbox', { name: 'Message', exact: true })
}

/** Types a message, sends it with Enter, and waits until the box is empty again. */
export async function send(page: Page, text: string) {
  await messageBox(page).fill(text)
  await messageBox(page).press('Enter')
  await until('an empty message box', async () => (await messageBox(page).inputValue()) === '')
}

/** Chooses from a picker such as Agent or Model. */
export async function pick(page: Page, picker: string, choice: string) {
  await button(page, new RegExp(`^${picker}: `)).click()
  await page.getByRole('option', { name: new RegExp(`^${choice}`) }).click()
}

/** Waits until the transcript shows `text`. */
export function shown(page: Page, text: string | RegExp): Promise<void> {
  return page.getByRole('log').getByText(text).first().waitFor()
}

/** Chooses an item of the menu that the button `menu` opens. */
export async function choose(page: Page, menu: string, item: string) {
  await button(page, menu).click()
  await page.getByRole('menuitem', { name: item, exact: true }).click()
}

/** The content of the file that `act` makes the browser save. */
export async function download(page: Page, act: () => Promise<unknown>): Promise<Buffer> {
  const [file] = await Promise.all([page.waitForEvent('download'), act()])
  return fs.readFileSync(await file.path())
}
