// pnpm bench web
import os from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Locator, Page } from 'playwright-core'
import { describe, expect, test } from 'vitest'
import { button, send, shown } from '../support/browser.ts'
import { makeRepo } from '../support/repo.ts'
import { writeFiles } from '../support/scratch.ts'
import { useStage } from '../web/stage.ts'

const ROUNDS = 5
const reply = (n: number) =>
  `Reply ${n} has **bold text** and \`code\`.\n\n- one point\n- another\n\n\`\`\`ts\nconst answer = compute(${n})\n\`\`\`\n\n`
const source = (lines: number, word: string) =>
  Array.from({ length: lines }, (_, n) => `export const value${n} = compute('${word}', ${n})\n`).join('')

function report(what: string, times: number[]) {
  const at = (share: number) => times.toSorted((a, b) => a - b)[Math.ceil(times.length * share) - 1]?.toFixed(0)
  console.log(`${what}: median ${at(0.5)} ms, p95 ${at(0.95)} ms (${times.length} samples, load ${os.loadavg()[0]})`)
}

/** Has `opened` give the time from the start of each page load to the frame after `text` is in the page. */
async function watchFor(page: Page, text: string) {
  await page.addInitScript(`window.opened = new Promise((resolve) => {
    const check = () => requestAnimationFrame(() =>
      document.querySelector('main')?.textContent.includes(${JSON.stringify(text)})
        ? requestAnimationFrame(() => resolve(performance.now()))
        : check())
    check()
  })`)
}

async function timeOpening(page: Page, text: string) {
  await watchFor(page, text)
  const times: number[] = []
  for (let round = 0; round < ROUNDS; round++) {
    await page.reload()
    times.push(await page.evaluate<number>('opened'))
  }
  return times
}

/** The time between frames while scrolling by `step` pixels in each. */
function timeScrolling(scroller: Locator, step: number): Promise<number[]> {
  return scroller.evaluate(async (box, step) => {
    const stamps: number[] = []
    while (stamps.length <= 300) {
      box.scrollTop += step
      stamps.push(await new Promise(requestAnimationFrame))
    }
    return stamps.slice(1).map((stamp, at) => stamp - (stamps[at] as number))
  }, step)
}

describe('the web app', { timeout: 600_000 }, () => {
  const stage = useStage({ built: true })

  test('the first load', async () => {
    const { browser, tenuto, puppet } = stage
    const chat = await tenuto.newChat()
    await tenuto.turn(chat.id, puppet.runs('echo hello'))
    const page = await browser.open(tenuto, `/chats/${chat.id}`, { whole: true })
    await page.getByRole('log').getByText('hello').first().waitFor()
    const total = await page.evaluate(() =>
      (performance.getEntriesByType('resource') as PerformanceResourceTiming[])
        .filter(({ name }) => name.endsWith('.js'))
        .reduce((sum, script) => sum + script.encodedBodySize, 0),
    )
    console.log(`First load: ${(total / 1000).toFixed(0)} KB of gzipped script`)
    expect(total).toBeLessThan(300_000)
  })

  test('a chat of 5,000 messages', async () => {
    const { tenuto, browser, puppet } = stage
    const { project_id } = await tenuto.newChat()
    const messages = Array.from({ length: 5000 }, (_, n) => ({
      role: n % 2 ? ('assistant' as const) : ('user' as const),
      text: n % 2 ? reply(n) : `Question ${n}`,
      created_at: new Date().toISOString(),
    }))
    const chat = await tenuto.api.importChat({ project_id, title: 'Long', messages })
    // A new profile opens a window, and Chromium is busy with that for most of a second.
    for (const [when, pause] of Object.entries({ 'at once': 0, 'once its window is open': 2000 })) {
      const uncached: number[] = []
      for (let round = 0; round < ROUNDS; round++) {
        const fresh = await browser.open(tenuto, '/artifact-frame.html', { signedIn: false, whole: true })
        await Promise.all([watchFor(fresh, 'Reply 4999'), sleep(pause)])
        await fresh.goto(`${tenuto.url}/chats/${chat.id}#token=${tenuto.token}`)
        uncached.push(await fresh.evaluate<number>('opened'))
        await fresh.context().close()
      }
      report(`Chat, open in a new profile, ${when}`, uncached)
    }
    const page = await browser.open(tenuto, `/chats/${chat.id}`, { whole: true })
    report('Chat, open', await timeOpening(page, 'Reply 4999'))
    report('Chat, frame while scrolling', await timeScrolling(page.getByRole('log'), -60))
    await button(page, 'Latest').click()

    let streaming = true
    await send(
      page,
      puppet.play(async (turn) => {
        for (let n = 0; streaming; n++) {
          for (const word of reply(n).split(/(?<= )/)) await sleep(10).then(() => turn.say(word))
        }
      }),
    )
    await shown(page, 'Reply 20 has')
    await page.evaluate(() => {
      const delays: number[] = []
      Object.assign(window, { delays })
      addEventListener('keydown', ({ timeStamp }) =>
        requestAnimationFrame(() => setTimeout(() => delays.push(performance.now() - timeStamp))),
      )
    })
    await page.keyboard.type('the quick brown fox jumps over the lazy dog '.repeat(3), { delay: 60 })
    streaming = false
    report('Key to paint while a reply streams', await page.evaluate<number[]>('delays'))
  })

  test.for([1, 200])('a diff of 20,000 lines in %i files', async (count) => {
    const { tenuto, browser, puppet } = stage
    const files = (word: string) =>
      Object.fromEntries(Array.from({ length: count }, (_, n) => [`src/${n}.ts`, source(10_000 / count, word)]))
    const chat = await tenuto.newChat(makeRepo(files('before')))
    await tenuto.turn(
      chat.id,
      puppet.play((turn) => writeFiles(turn.cwd, files('after'))),
    )
    const page = await browser.open(tenuto, `/chats/${chat.id}/changes`, { whole: true })
    report(`Diff in ${count}, open`, await timeOpening(page, 'export const value0'))
    report(`Diff in ${count}, frame while scrolling`, await timeScrolling(page.locator('[data-scroller]'), 60))
  })
})
