import { describe, expect, test } from 'vitest'
import { button, choose, expectAccessible, messageBox, OUTAGE, REFUSAL, shown } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { addUser } from '../support/team.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium'))('a team', () => {
  const stage = useStage()

  test('an admin invites somebody, who joins, makes a token, and is signed out on removal', async () => {
    const { tenuto, browser } = stage
    const { name: project } = await tenuto.api.getProject({ id: (await tenuto.newChat()).project_id })
    const admin = await browser.open(tenuto, '/settings')
    await button(admin, 'Manage').click()
    await button(admin, 'Invite').click()
    await admin.getByRole('checkbox', { name: project }).check()
    await button(admin, 'Make a link').click()
    const link = await admin.getByRole('status', { name: 'Link' }).innerText()

    const page = await browser.open(tenuto, link.slice(tenuto.url.length), { signedIn: false })
    await page.getByLabel('Your name').fill('Grace')
    await expectAccessible(page)
    await button(page, 'Join').click()
    await button(page, 'Continue').click()
    const sidebar = page.getByRole('navigation', { name: 'Sidebar' })
    await sidebar.getByRole('link', { name: project }).waitFor()
    await sidebar.getByRole('link', { name: 'Account Grace' }).click()
    expect(await sidebar.getByRole('link', { name: /People|Hooks/ }).count()).toBe(0)
    await button(page, 'New token').click()
    await page.getByLabel('Name').fill('Laptop')
    await button(page, 'Make it').click()
    expect(await page.getByRole('status', { name: 'Token' }).innerText()).toMatch(/^tnt_/)

    await admin.reload()
    await button(admin, 'Actions for Grace').waitFor()
    await expectAccessible(admin)
    browser.expectInConsole(REFUSAL)
    browser.expectInConsole(OUTAGE)
    await choose(admin, 'Actions for Grace', 'Remove…')
    await button(admin, 'Remove').click()
    await page.getByRole('heading', { name: 'Sign in to Tenuto' }).waitFor()
    // The dialog with Grace's token was still open.
    await page.evaluate(`location.hash = 'token=${tenuto.token}'`)
    await page.getByText('Skip to the page').waitFor({ state: 'attached' })
    expect(await page.getByRole('dialog').count()).toBe(0)
    await button(admin, 'Audit log').click()
    await admin.getByText('user.removed').waitFor()
  })

  test('a viewer reads every page with no refusal, and is offered no way to change anything', async () => {
    const { tenuto, browser, puppet } = stage
    const { id, project_id } = await tenuto.newChat()
    await tenuto.turn(id, puppet.runs('echo written | tee new.txt'))
    const { token } = await addUser(tenuto, 'viewer', project_id)
    const page = await browser.open(tenuto, `/chats/${id}#token=${token}`, { signedIn: false })
    await shown(page, 'written')
    await button(page, /^Changes/).click()
    await page.getByRole('checkbox', { name: 'Viewed' }).waitFor()
    const changing = /^(Apply|Discard|New chat|Add a project|Flows|Rewind|Fork|Comment on|Edit|Sync)/
    expect([await messageBox(page).count(), await button(page, changing).count()]).toEqual([0, 0])
    for (const name of ['Inbox', 'Memory', 'Schedules', 'Notifications', 'Usage', 'Agents', 'Settings']) {
      await page.getByRole('navigation', { name: 'Sidebar' }).getByRole('link', { name }).click()
      await page.getByRole('heading', { name, level: 1 }).waitFor()
      expect(await button(page, /^(New |Set a budget|Download|Replace)/).count(), name).toBe(0)
    }
    await page.goto(`${tenuto.url}/projects/${project_id}/settings`)
    await page.getByText('Owner').waitFor()
    expect(await button(page, /^(Remove|Change|Edit|Add a member)/).count()).toBe(0)
  })

  test.skipIf(lacks('bubblewrap'))(
    'two people watch and write in one chat, each under their name, and keep their own preferences',
    async () => {
      const { tenuto, browser, puppet } = stage
      const { id, project_id } = await tenuto.newChat()
      const { token, name, api } = await addUser(tenuto, 'member', project_id)
      const admin = await browser.open(tenuto, `/chats/${id}`)
      const member = await browser.open(tenuto, `/chats/${id}#token=${token}`, { signedIn: false })
      for (const [page, reply] of [
        [admin, 'First reply'],
        [member, 'Second reply'],
      ] as const) {
        await messageBox(page).fill(puppet.says(reply))
        await button(page, 'Send').click()
        for (const each of [admin, member]) await shown(each, reply)
      }
      await admin.getByRole('article', { name: `Message from ${name}` }).waitFor()
      await member.getByRole('article', { name: 'Message from Owner' }).waitFor()
      await member.getByRole('article', { name: 'Your message' }).getByText(name).waitFor()

      await member.getByRole('link', { name: `Account ${name}` }).click()
      await button(member, 'Change your preferences').click()
      await member.getByLabel('Time zone').fill('Asia/Tokyo')
      await expectAccessible(member)
      await button(member, 'Save').click()
      await member.getByRole('definition').getByText('Asia/Tokyo').waitFor()
      expect([(await api.getPreferences()).time_zone, (await tenuto.api.getPreferences()).time_zone]).toEqual([
        'Asia/Tokyo',
        null,
      ])
    },
  )
})
