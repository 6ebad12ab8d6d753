import { describe, expect, test } from 'vitest'
import { button, expectAccessible, messageBox, shown } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { addUser } from '../support/team.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium') || lacks('bubblewrap'))('two people', () => {
  const stage = useStage()

  test('watch and write in one chat, each under their name, and keep their own preferences', async () => {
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
  })
})
