import { describe, expect, test } from 'vitest'
import { callTool, hook } from '../../support/agent-tools.ts'
import { accessProblems, button, expectAccessible, pick, send, shown } from '../../support/browser.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'
import { useStage } from '../stage.ts'

describe.skipIf(lacks('chromium', 'bubblewrap'))('reviews, sub-agents, contests, hooks and triggers', () => {
  const stage = useStage()
  const config = `checks = ["cat hello.txt"]\n${hook('note-it', 'turn.end', 'echo "<b>noted</b>"')}`

  async function trustedChat() {
    const chat = await stage.tenuto.newChat(makeRepo({ '.tenuto/config.toml': config }))
    await stage.tenuto.api.trustProject({ id: chat.project_id })
    return chat
  }

  async function openChat() {
    const chat = await trustedChat()
    const page = await stage.browser.open(stage.tenuto, `/chats/${chat.id}`)
    const choose = async (name: string) => {
      await button(page, 'Chat actions').click()
      await page.getByRole('menuitem', { name }).click()
    }
    return { chat, page, choose }
  }

  test('a gated turn delegates, is rejected and then approved, and its hooks are listed', async () => {
    const { puppet, tenuto } = stage
    const { chat, page, choose } = await openChat()
    await choose('Review gate…')
    await pick(page, 'When', 'When a turn completes')
    await button(page, 'Save').click()
    const verdicts = [
      { outcome: 'rejected', reason: 'There is no greeting.', missing_work: [puppet.runs('echo hello > hello.txt')] },
      { outcome: 'approved', reason: 'All there.' },
    ]
    puppet.traits('beta').role = (turn) => callTool(turn, 'submit_review', verdicts.shift())
    const tasks = [{ access: 'write', prompt: `Draft it ${puppet.play((turn) => turn.ask('execute', 'make draft'))}` }]
    await send(
      page,
      puppet.play((turn) => callTool(turn, 'delegate', { tasks })),
    )
    await shown(page, /Sub-agent alpha/)
    await page.getByRole('list', { name: 'Sub-agents' }).getByText('Draft it').waitFor()
    await button(page, /^Allow$/).click()
    await button(page, /Approved.*round 2 of 3.*current revision/).click()
    await button(page.getByRole('log', { name: 'Transcript' }), /cat hello.txt/).waitFor()
    await expectAccessible(page)

    await tenuto.turn(chat.id, puppet.runs('echo more >> hello.txt'), { review: { policy: 'none' } })
    await page.goto(`${tenuto.url}/chats/${chat.id}/changes`)
    await button(page, /Approved.*changed since/).waitFor()
    await page.getByRole('link', { name: 'Hooks' }).click()
    await button(page, /note-it.*applied/)
      .first()
      .click()
    await page.getByRole('region', { name: 'Output of note-it' }).getByText('<b>noted</b>').waitFor()
    await expectAccessible(page)
  })

  test('a failed check is shown, stands in the way of an apply, and is sent to the agent', async () => {
    const { browser, puppet, tenuto } = stage
    const chat = await trustedChat()
    await tenuto.turn(chat.id, puppet.runs('echo draft > notes.txt'))
    const page = await browser.open(tenuto, `/chats/${chat.id}/changes`)
    await button(page, /Checks failed.*fails in the same way/).click()
    await page.getByRole('region', { name: 'Output of cat hello.txt' }).waitFor()
    await expectAccessible(page)
    await button(page, 'Apply all').click()
    await button(page, 'Apply anyway').waitFor()
    await button(page, 'Cancel').click()

    puppet.traits('alpha').role = (turn) => turn.sh('echo hello > hello.txt')
    await button(page, 'Send to the agent').click()
    await button(page, 'Prove the fix').click()
    await button(page, /Checks passed.*adds or edits no test/).waitFor()
    puppet.traits('alpha').role = undefined
  })

  test('a contest is started, compared and decided', async () => {
    stage.puppet.traits('beta').role = undefined
    const { chat, page, choose } = await openChat()
    await choose('Best of N…')
    await page
      .getByLabel('Prompt')
      .fill(stage.puppet.play((turn) => turn.sh(`echo from ${turn.process.name} > hello.txt`)))
    await button(page, /^Start$/).click()
    const entry = page.getByRole('region', { name: 'Entry of beta' })
    await entry.getByText('from beta').waitFor()
    await button(entry, /cat hello.txt/).waitFor()
    await expectAccessible(page)
    await button(entry, 'Keep').click()
    await page.waitForURL(/\/chats\//)
    expect(await page.getByRole('heading', { level: 1 }).textContent()).toMatch(/^beta: /)
    await page.goto(`${stage.tenuto.url}/projects/${chat.project_id}`)
    await page.getByRole('list', { name: 'Contests' }).getByText('one kept').click()
    await entry.getByText('kept', { exact: true }).waitFor()
  })

  test('triggers, heartbeats, open work and proposals are made and answered', async () => {
    const { browser, tenuto, puppet } = stage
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
