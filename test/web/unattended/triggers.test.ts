import { describe, expect, test } from 'vitest'
import { callTool } from '../../support/agent-tools.ts'
import { accessProblems, useBrowser } from '../../support/browser.ts'
import { lacks } from '../../support/programs.ts'
import { stage } from '../../support/stage.ts'

describe.skipIf(lacks('chromium'))('triggers, heartbeats, open work and proposals', async () => {
  const { tenuto, puppet } = await stage()
  const browser = useBrowser()

  test('are made and answered in the app', async () => {
    const { id, project_id } = await tenuto.newChat()
    const hook = { name: 'lint', event: 'turn.end', command: 'npm', args: ['run', '<b>lint</b>'], reason: 'Tidy.' }
    await tenuto.turn(
      id,
      puppet.play((turn) => callTool(turn, 'hook_propose', hook)),
    )
    const page = await browser.open(tenuto, `/projects/${project_id}`)
    const click = (name: string, role: 'button' | 'menuitem' | 'link' = 'button') =>
      page.getByRole(role, { name }).first().click()

    await click('Add work')
    await page.getByLabel('Title', { exact: true }).fill('Mend the gate')
    await click('Save')
    await page.getByRole('button', { name: 'Actions for Mend the gate' }).waitFor()
    await click('Actions for Mend the gate')
    await click('Mark as done', 'menuitem')
    await page.getByText('Nothing is listed.').waitFor()

    await click('Inbox', 'link')
    await page.getByText('args = ["run","<b>lint</b>"]').waitFor()
    expect(await accessProblems(page)).toEqual([])
    await click('Approve')
    await page.getByText('Nothing needs you').waitFor()
    expect((await tenuto.api.listHooks({ project_id })).items).toMatchObject([{ name: 'lint', source: 'approved' }])

    await click('Schedules', 'link')
    await click('New schedule')
    await page.getByLabel('Name').fill('deploys')
    await page.getByLabel('Prompt', { exact: true }).fill('Check it')
    await page.getByLabel('When').selectOption('on')
    await page.getByLabel('Event', { exact: true }).selectOption('webhook')
    await page.getByLabel('Only if').fill('body.action=deployed')
    await click('Save')
    await page.getByText('when its webhook is called and body.action is deployed').waitFor()
    await click('Actions for deploys')
    await click('Webhook', 'menuitem')
    const { secret } = await tenuto.api.getScheduleWebhook((await tenuto.api.listSchedules({})).items[0])
    await page.getByText(secret).waitFor()
    await click('Close')

    const write = async (text: string) => {
      const dialog = page.getByRole('dialog', { name: 'Heartbeat of Workspace' })
      await dialog.getByLabel('Text').fill(text)
      await dialog.getByRole('button', { name: 'Save' }).click()
      await dialog.waitFor({ state: 'detached' })
    }
    await click('New heartbeat')
    await click('Continue')
    await write('Water the plants.')
    await click('Edit the heartbeat')
    await write('Feed the cat.')
    await click('Versions')
    await page.getByText('Feed the cat.').waitFor()
    await click('Roll back')
    await page.getByText('That version is in force again.').waitFor()
    expect((await tenuto.api.getHeartbeat({ agent: '*' })).text).toBe('Water the plants.')
  })
})
