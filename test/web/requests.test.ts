import { describe, expect, test } from 'vitest'
import { button, choose, send, shown } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import type { PuppetSession } from '../support/puppet-turn.ts'
import { makeRepo } from '../support/repo.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium', 'bubblewrap'))('the web app', () => {
  const stage = useStage()

  test('adopts a session, and after a restart goes on from the request that was waiting', async () => {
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
  })
})
