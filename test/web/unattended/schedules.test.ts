import { describe, expect, test } from 'vitest'
import { callTool } from '../../support/agent-tools.ts'
import { accessProblems, PHONE, REFUSAL, useBrowser } from '../../support/browser.ts'
import { example } from '../../support/docs.ts'
import { stageInProcess } from '../../support/in-process.ts'
import { lacks } from '../../support/programs.ts'
import { writeFiles } from '../../support/scratch.ts'

describe.skipIf(lacks('chromium'))('the Schedules and Notifications pages', async () => {
  const { tenuto, puppet } = await stageInProcess()
  const browser = useBrowser()

  test('make, edit and run a schedule, wake a chat, and tell of a budget that runs out', async () => {
    writeFiles(tenuto.home, { 'agents/alpha/HEARTBEAT.md': example('schedules.md', 'active_hours') })
    const chat = await tenuto.newChat()
    const page = await browser.open(tenuto, '/schedules')
    const click = (name: string, role: 'button' | 'menuitem' | 'link' = 'button') =>
      page.getByRole(role, { name }).first().click()
    browser.expectInConsole(REFUSAL)
    await click('New schedule')
    await page.getByLabel('Name').fill('nightly')
    await page.getByLabel('Prompt', { exact: true }).fill('Fix <b>lint</b>')
    await page.getByLabel('Cron', { exact: true }).fill('every night')
    await click('Save')
    await page.getByText(/needs five fields/).waitFor()
    await page.getByLabel('Cron', { exact: true }).fill('0 3 * * *')
    await click('Save')
    await page.getByText('Fix <b>lint</b>').first().waitFor()
    await click('Actions for nightly')
    await click('Edit', 'menuitem')
    await page.getByLabel('When').selectOption('at')
    await page.getByLabel('Time', { exact: true }).fill('2099-01-31T09:00')
    await click('Save')
    await page.getByText(/once, at 2099-01-31 09:00/).waitFor()

    await click('Run now')
    const [{ last_firing }] = (
      await page
        .getByText('Started nightly.')
        .waitFor()
        .then(() => tenuto.api.listSchedules({}))
    ).items
    await tenuto.ended(last_firing.task_id)
    await click('Wake now')
    await page.getByText('alpha · you asked for it').waitFor()
    await click('Set a budget')
    await page.getByLabel('Tokens').fill('0')
    await click('Save')
    await page.getByText('used up', { exact: true }).waitFor()
    expect(await accessProblems(page)).toEqual([])
    await tenuto.ended((await tenuto.api.listWakes({})).items[0].task_id)
    await click('Run now')
    await page.getByText('A budget stopped unattended work').waitFor()
    await click('Actions for nightly')
    await click('History', 'menuitem')
    const history = page.getByRole('dialog', { name: 'History of nightly' })
    await history.getByText(/skipped.*budget/).waitFor()
    await history.getByRole('link', { name: 'completed' }).press('Enter')
    await page.waitForURL(`**/chats/${last_firing.chat_id}`)
    await history.waitFor({ state: 'detached' })

    const proposal = { name: 'watch', every: '1h', prompt: 'Watch the build' }
    await tenuto.turn(
      chat.id,
      puppet.play((turn) => callTool(turn, 'schedule_propose', proposal)),
    )
    await click('Schedules', 'link')
    await page.getByText('alpha asks to create this schedule.').waitFor()
    await click('Approve')
    await page.getByRole('listitem').filter({ hasText: 'Watch the build' }).getByText('active').waitFor()

    const phone = await browser.open(tenuto, '/notifications', PHONE)
    await phone.getByText(/This day's budget of 0 tokens/).waitFor()
    expect(await accessProblems(phone)).toEqual([])
    await phone.getByRole('link', { name: 'A budget stopped' }).click()
    await phone.getByRole('button', { name: 'Wake now' }).first().waitFor()
  })
})
