import fs from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import axe from 'axe-core'
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core'
import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import type { Tenuto } from './daemon.ts'
import { programPath } from './programs.ts'
import { until } from './wait.ts'

export const DESKTOP = { viewport: { width: 1440, height: 900 } }
export const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true }

/** Chromium itself logs these: a request that the daemon refused, and a daemon that is away. */
export const REFUSAL = /Failed to load resource: the server responded with a status of 4/
export const OUTAGE = /WebSocket connection to .* failed|net::ERR_(CONNECTION|EMPTY_RESPONSE)|status of 503/

/** Holds each of a page's requests back for up to so long, which brings out a test that rests on their order. */
const JITTER_MS = Number(process.env.TENUTO_TEST_JITTER_MS ?? 0)

/**
 * One Chromium for the tests of a `describe`. After each test its pages are closed, and the test fails if one of them
 * logged a warning or an error that was not expected, or asked anything of another origin.
 */
export function useBrowser() {
  let browser: Browser
  let problems: string[] = []
  let expected: RegExp[] = []

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: programPath('chromium') })
  })
  afterEach(async ({ task }) => {
    if (task.result?.state === 'fail') await printPages(browser)
    const unexpected = problems.filter((problem) => !expected.some((pattern) => pattern.test(problem)))
    for (const context of browser.contexts()) await context.close()
    problems = []
    expected = []
    expect(unexpected).toEqual([])
  })
  afterAll(() => browser?.close())

  return {
    /** A page in a profile of its own, signed in by the link unless `signedIn` is false. */
    async open(tenuto: Tenuto, path: string, options: BrowserContextOptions & { signedIn?: boolean } = {}) {
      const { signedIn = true, ...rest } = options
      const context = await browser.newContext({ ...DESKTOP, reducedMotion: 'reduce', ...rest })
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
      const page = await context.newPage()
      await page.goto(tenuto.url + path + (signedIn ? `#token=${tenuto.token}` : ''))
      return page
    },
    expectInConsole(pattern: RegExp) {
      expected.push(pattern)
    },
  }
}

/** What each open page shows, so that a failure which does not come again can still be understood. */
async function printPages(browser: Browser) {
  for (const page of browser.contexts().flatMap((context) => context.pages())) {
    const outline = await page.locator('body').ariaSnapshot({ timeout: 5000 }).catch(String)
    console.error(`${page.url()}\n${outline.slice(-4000)}`)
  }
}

/** What axe finds serious or critical on the page as it is now. */
export async function accessProblems(page: Page): Promise<string[]> {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source)
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ resultTypes: ["violations"] })')
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 200)} ${node.failureSummary}`))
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
