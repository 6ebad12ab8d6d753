import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { button, expectAccessible, send, shown, useBrowser } from '../support/browser.ts'
import { Cluster } from '../support/cluster.ts'
import { lacks } from '../support/programs.ts'

describe.skipIf(lacks('chromium', 'postgres'))('workers in the web app', () => {
  const browser = useBrowser()
  const cluster = new Cluster()
  beforeAll(() => cluster.start())
  afterAll(() => cluster.stop())

  test('a reply names its worker, a queued message says why it waits, and the list shows the load', async () => {
    const { front, puppet } = cluster
    const [old] = await Promise.all([
      cluster.addWorker('old-box', { agents: ['beta'] }),
      cluster.addWorker('big-box', { args: ['--capacity', '1'] }),
    ])
    old.child.kill('SIGTERM')
    const [busy, waiting] = [await front.newChat(), await front.newChat()]
    const page = await browser.open(front, `/chats/${busy.id}`)
    await send(
      page,
      puppet.play((turn) => turn.cancelled),
    )
    await shown(page, 'on big-box')
    await page.reload()
    await shown(page, 'on big-box')

    await front.send(waiting.id, 'Tidy the parser')
    await page.goto(`${front.url}/chats/${waiting.id}`)
    await page.getByRole('list', { name: 'Queued messages' }).getByText('is at its capacity').waitFor()
    await expectAccessible(page)

    await page.goto(`${front.url}/agents`)
    await page.getByText('1 of 1 busy').waitFor()
    await button(page, 'Forget').waitFor()
    await page.getByText('No worker that has it is up').waitFor()
    await expectAccessible(page)
    await button(page, 'Forget').click()
    await page.getByText('old-box').waitFor({ state: 'detached' })
    expect((await front.api.listWorkers()).items).toMatchObject([{ name: 'big-box' }])
  })
})
