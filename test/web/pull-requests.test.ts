import { afterAll, describe, expect, test } from 'vitest'
import { startHosted } from '../forges/hosted.ts'
import { button, choose, expectAccessible, OUTAGE, send, shown } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { until } from '../support/wait.ts'
import { useStage } from './stage.ts'

const { site, clone, addIssue, fail, config, env } = await startHosted()
afterAll(site.close)

describe.skipIf(lacks('chromium'))('a pull request', () => {
  const stage = useStage({ config: () => config, env })

  test('goes from an issue to a merge, and its chat is found by that and archived', async () => {
    const { browser, tenuto, puppet } = stage
    const { id: project_id } = await tenuto.api.createProject({ path: clone().path })
    const page = await browser.open(tenuto, `/projects/${project_id}`)
    await choose(page, 'Project actions', 'New chat from an issue…')
    await page.getByLabel('Number or link').fill(String(addIssue('Greet twice', 'Once is not enough.')))
    await button(page, 'Start chat').click()
    await shown(page, /Started from issue #1/)
    await send(page, puppet.runs('echo again >> a.txt'))
    const chat = await until('the changes', async () =>
      (await tenuto.api.listChats({ project_id })).items.find((each) => each.changed_files && each.status === 'idle'),
    )
    await button(page, /^Changes/).click()
    await page.getByText('again', { exact: true }).waitFor()
    await choose(page, 'Review actions', 'Open a pull request…')
    expect(await page.getByLabel('Body').inputValue()).toContain('Closes #1')
    await page.getByLabel('Branch').fill('twice')
    // What was typed outlasts a preview that fails.
    browser.expectInConsole(OUTAGE)
    await page.route('**/pull-request/preview', (route) => route.abort('connectionrefused'), { times: 1 })
    await page.getByLabel('Squash into one commit').click()
    await page
      .getByRole('dialog')
      .getByText(/does not answer/)
      .waitFor()
    expect(await page.getByLabel('Branch').count()).toBe(1)
    expect(await page.getByLabel('Branch').inputValue()).toBe('twice')
    await expectAccessible(page)
    await button(page, 'Push and open').click()

    const bar = page.getByRole('region', { name: 'Pull request', exact: true })
    await bar.waitFor()
    fail('twice', 'expected a walrus')
    site.comment({ on: 2, author: 'guest', text: 'Use <b>capitals</b>', path: 'a.txt', line: 2 })
    await button(bar, 'Ask the forge now').click()
    await button(bar, /1 failed/).click()
    await bar.getByText('Use <b>capitals</b>').waitFor()
    await expectAccessible(page)
    await button(bar, 'Send to the agent').click()
    await bar.getByText('sent to the agent').waitFor()
    await until('the follow-up', async () => (await tenuto.api.getChat({ id: chat.id })).status === 'idle')
    await button(bar, 'Merge…').click()
    await button(page, 'Merge anyway').click()
    await shown(page, /was merged/)

    const list = await browser.open(tenuto, `/projects/${project_id}`)
    await list.getByLabel('Outcome').selectOption('merged')
    await list.getByLabel('Select Greet twice').check()
    await expectAccessible(list)
    await button(list, 'Archive 1 chat').click()
    await list.getByText('No chat matches.').waitFor()
  })
})
