import { afterAll, describe, expect, test } from 'vitest'
import { button, choose, OUTAGE, send, shown } from '../support/browser.ts'
import { startModel } from '../support/model.ts'
import { opencodeConfig } from '../support/opencode.ts'
import { lacks } from '../support/programs.ts'
import type { PuppetSession } from '../support/puppet-turn.ts'
import { makeRepo } from '../support/repo.ts'
import { gate } from '../support/wait.ts'
import { useStage } from './stage.ts'

const model = await startModel()
afterAll(() => model.close())

describe.skipIf(lacks('chromium'))('the web app of the built daemon', () => {
  const stage = useStage({ built: true, config: () => opencodeConfig(model.url) })

  test('a real opencode goes from a prompt to an applied file', async () => {
    const { browser, tenuto } = stage
    const repo = makeRepo()
    const chat = await tenuto.newChat(repo)
    const page = await browser.open(tenuto, `/chats/${chat.id}`)
    page.setDefaultTimeout(60_000)
    await send(page, '/agent opencode')
    const write = { name: 'write', args: { filePath: 'hello.txt', content: 'Hello from opencode\n' } }
    await send(
      page,
      model.script([{ reasoning: 'A file is wanted.', tools: [write] }, { text: 'I wrote **the file**.' }]),
    )
    await shown(page, 'I wrote the file.')
    await shown(page, /tokens/)
    await page.getByRole('img', { name: /of the context is used/ }).waitFor()
    await button(page, 'Changes 1').click()
    await page.getByRole('region', { name: 'hello.txt', exact: true }).getByText('Hello from opencode').waitFor()
    expect(repo.read('hello.txt')).toBeNull()
    await button(page, 'Apply all').click()
    await page.getByText('Nothing left to review').waitFor()
    expect(repo.read('hello.txt')).toBe('Hello from opencode\n')
  })

  test('after kill -9 in mid-stream, two tabs resume with nothing missing or doubled', async () => {
    const { browser, tenuto, puppet } = stage
    const chat = await tenuto.newChat()
    const page = await browser.open(tenuto, `/chats/${chat.id}`)
    const other = await page.context().newPage()
    await other.goto(`${tenuto.url}/chats/${chat.id}`)
    browser.expectInConsole(OUTAGE)
    const more = gate()
    await send(
      page,
      puppet.play(async (turn) => {
        turn.say('one two ')
        await more.opened
        turn.say('three')
        await turn.hang()
      }),
    )
    await shown(other, 'one two')
    more.open()
    await shown(page, 'one two three')

    await tenuto.kill()
    await page.getByText('Reconnecting').waitFor()
    await tenuto.start()
    await shown(other, 'Interrupted.')
    await page.getByText('Reconnecting').waitFor({ state: 'detached' })
    await button(page, 'Continue').click()
    for (const tab of [page, other]) {
      await shown(tab, /^ok$/)
      expect(await tab.locator('.markdown').allInnerTexts()).toEqual(['one two three', 'ok'])
    }
  })

  test.skipIf(lacks('bubblewrap'))(
    'adopts a session, and after a restart goes on from the request that was waiting',
    async () => {
      const { browser, tenuto, puppet } = stage
      const repo = makeRepo()
      const said = (sessionUpdate: string, text: string) => ({ sessionUpdate, content: { type: 'text', text } })
      const history = [said('user_message_chunk', 'Why is it slow?'), said('agent_message_chunk', 'It sorts twice.')]
      puppet.sessions.set('earlier', { id: 'earlier', cwd: repo.path, history } as PuppetSession)
      const project = await tenuto.api.createProject({ path: repo.path })
      const page = await browser.open(tenuto, `/projects/${project.id}`)
      await choose(page, 'Project actions', 'Adopt a session…')
      await page.getByRole('radio', { name: 'earlier' }).waitFor()
      await button(page, 'Adopt').click()
      await shown(page, 'It sorts twice.')

      puppet.traits('alpha').role = async (turn) =>
        turn.say(`Got ${await turn.ask('execute', 'npm test -- sort | tail')}`)
      await send(page, 'Mend it')
      await page.getByText('npm test *').waitFor()
      const chatPath = new URL(page.url()).pathname
      await page.close()
      await tenuto.kill()
      await tenuto.start()
      const again = await browser.open(tenuto, chatPath)
      await again.getByText('The turn was waiting for this').waitFor()
      await button(again, 'Allow').click()
      await shown(again, 'Got allow_once')
      expect(await again.getByRole('region', { name: 'Permission request' }).count()).toBe(0)
    },
  )
})
