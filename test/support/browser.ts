import fs from 'node:fs'
import { createRequire } from 'node:module'
import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import type { Result } from 'axe-core'
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core'
import { afterAll, afterEach, expect } from 'vitest'
import type { Tenuto } from './daemon.ts'
import { programPath } from './programs.ts'
import { lastingFolder } from './scratch.ts'
import { until } from './wait.ts'

export const DESKTOP = { viewport: { width: 1440, height: 900 } }
export const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true }

/** Chromium itself logs these: a request that the daemon refused, and a daemon that is away. */
export const REFUSAL = /Failed to load resource: the server responded with a status of 4/
export const OUTAGE = /WebSocket connection to .* failed|net::ERR_(CONNECTION|EMPTY_RESPONSE)|status of 503/

const AXE = createRequire(import.meta.url).resolve('axe-core/axe.min.js')

const REMOVE_SERVICE_WORKER = 'navigator.serviceWorker.getRegistration().then((worker) => worker?.unregister())'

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

/** A page in a profile of its own, with what it has logged or asked for that it should not have. */
interface Visitor {
  page: Page
  options: BrowserContextOptions
  whole: boolean
  origin: string
  problems: string[]
}

// A new browser or profile compiles every script anew, so these serve all the files that take turns in this process.
// Playwright closes the browser when the process is told to end.
let shell: Promise<Browser> | undefined
const wiped: Visitor[] = []

/**
 * Chromium for the tests of a `describe`. After each test its pages are closed or wiped, and the test fails if one of
 * them logged a warning or an error that was not expected, or asked anything of another origin.
 */
export function useBrowser() {
  let wholeBrowser: Promise<Browser> | undefined
  const visitors: Visitor[] = []
  const expected: RegExp[] = []

  afterEach(async ({ task }) => {
    const [used, patterns] = [visitors.splice(0), expected.splice(0)]
    const failed = task.result?.state === 'fail'
    if (failed) await printPages(used.flatMap(({ page }) => page.context().pages()))
    const problems = used.flatMap((visitor) => visitor.problems)
    for (const visitor of used.reverse()) {
      if (failed || !isUsual(visitor) || visitor.page.isClosed()) await visitor.page.context().close()
      else wiped.unshift(await wipe(visitor))
    }
    expect(problems.filter((problem) => !patterns.some((pattern) => pattern.test(problem)))).toEqual([])
  })
  afterAll(async () => {
    await (await wholeBrowser)?.close()
    // Else it would ask a daemon that is gone for its updates.
    for (const { page } of wiped) await page.evaluate(REMOVE_SERVICE_WORKER)
  })

  async function visitorWith(options: BrowserContextOptions, whole: boolean) {
    if (whole) {
      wholeBrowser ??= chromium.launch({ executablePath: programPath('chromium') })
      return newVisitor(await wholeBrowser, options, whole)
    }
    // The one that has been used most is first in line, and has the most scripts compiled.
    const at = wiped.findIndex((visitor) => isDeepStrictEqual(visitor.options, options))
    if (at >= 0) return wiped.splice(at, 1)[0]
    shell ??= launchShell()
    return newVisitor(await shell, options, whole)
  }

  return {
    /** A page in an empty profile that no other open page has, signed in by the link unless `signedIn` is false. */
    async open(tenuto: Tenuto, path: string, given: PageOptions = {}) {
      const { signedIn = true, whole = false, colorScheme = 'light', ...options } = given
      const visitor = Object.assign(await visitorWith(options, whole), { origin: tenuto.url, problems: [] })
      visitors.push(visitor)
      await visitor.page.emulateMedia({ colorScheme })
      await visitor.page.goto(tenuto.url + path + (signedIn ? `#token=${tenuto.token}` : ''))
      return visitor.page
    },
    expectInConsole(pattern: RegExp) {
      expected.push(pattern)
    },
  }
}

async function launchShell(): Promise<Browser> {
  const browser = await chromium.launch({
    executablePath: programPath('headless-chromium'),
    args: ['--disable-gpu', '--in-process-gpu'],
    // The home in this process's environment may go with the test file.
    env: { ...process.env, HOME: lastingFolder('browser') },
  })
  return browser.on('disconnected', () => {
    shell = undefined
    wiped.length = 0
  })
}

async function newVisitor(browser: Browser, options: BrowserContextOptions, whole: boolean): Promise<Visitor> {
  const context = await browser.newContext({ ...DESKTOP, reducedMotion: 'reduce', ...options })
  const visitor: Visitor = { page: await context.newPage(), options, whole, origin: '', problems: [] }
  context.setDefaultTimeout(45_000)
  context.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) visitor.problems.push(message.text())
  })
  context.on('weberror', (error) => visitor.problems.push(String(error.error().stack)))
  context.on('request', (request) => {
    if (new URL(request.url()).origin !== visitor.origin) visitor.problems.push(`Requested ${request.url()}`)
  })
  if (JITTER_MS)
    await context.route('**', (route) =>
      sleep(Math.random() ** 3 * JITTER_MS).then(() => route.fallback().catch(() => {})),
    )
  return visitor
}

/** Whether another test is likely to want such a page. */
function isUsual({ whole, options }: Visitor): boolean {
  return !whole && [{}, PHONE].some((usual) => isDeepStrictEqual(options, usual))
}

/** Undoes what a test can have done to a page and its profile. */
async function wipe(visitor: Visitor): Promise<Visitor> {
  const { page, origin, options } = visitor
  for (const other of page.context().pages()) if (other !== page) await other.close()
  for (const event of ['dialog', 'request']) page.removeAllListeners(event)
  await page.unrouteAll({ behavior: 'ignoreErrors' })
  await page.goto(`${origin}/icon.svg`)
  const devtools = await page.context().newCDPSession(page)
  await devtools.send('Runtime.evaluate', { expression: 'localStorage.clear(); sessionStorage.clear()' })
  await devtools.send('Page.resetNavigationHistory')
  await devtools.detach()
  await page.setViewportSize(options.viewport ?? DESKTOP.viewport)
  await page.mouse.move(0, 0)
  return visitor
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
