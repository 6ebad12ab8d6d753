import { describe, expect, test } from 'vitest'
import { callTool } from '../support/agent-tools.ts'
import { button, expectAccessible, send, shown } from '../support/browser.ts'
import { flowText } from '../support/flows.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { writeFiles } from '../support/scratch.ts'
import { gate } from '../support/wait.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium') || lacks('bubblewrap'))('a flow in the browser', () => {
  const stage = useStage()

  test('keeps what was typed, takes inputs, waits for a person, and puts its findings on the diff', async () => {
    const { browser, tenuto, puppet } = stage
    const chat = await tenuto.newChat(makeRepo({ 'a.txt': 'one\n' }))
    await tenuto.turn(chat.id, puppet.runs('echo two >> a.txt'))
    const find = puppet.play(async (turn) => {
      const title = `Fault ${/item=(\w+)/.exec(turn.prompt)[1]}`
      turn.say(
        await callTool(turn, 'report_finding', {
          severity: 'high',
          title,
          path: 'a.txt',
          line: 2,
          detail: 'It **breaks**.',
        }),
      )
    })
    const steps = [
      { id: 'list', run: 'printf "%s\\n" $WORDS', env: { WORDS: '{{inputs.words}}' } },
      { id: 'validate', needs: ['list'], for_each: '{{steps.list.output}}', prompt: `item={{item}} ${find}` },
      { id: 'explain', when: { step: 'list', exit_code: 'nonzero' }, prompt: 'x' },
      { id: 'ask', needs: ['validate', 'explain'], approve: 'Go on with {{question}}?' },
    ]
    writeFiles(tenuto.home, {
      'flows/gated.yaml': flowText(steps, { category: 'analysis', inputs: { words: { description: 'What to find' } } }),
    })
    const page = await browser.open(tenuto, `/chats/${chat.id}`)
    await button(page, 'Flows').click()
    await page.getByRole('textbox', { name: 'Focus' }).fill('the release')
    await page.keyboard.press('Escape')
    await page.getByRole('dialog').waitFor({ state: 'detached' })
    await button(page, 'Flows').click()
    await page.getByText('An agent for each step').click()
    await button(page.getByRole('group', { name: 'Try to refute them' }), /^Agent: /).click()
    await page.getByRole('option', { name: /^beta/ }).click()
    await page.getByRole('radio', { name: /^gated/ }).click()
    await button(page.getByRole('group', { name: 'Validate' }), /^Agent: .*alpha/).waitFor()
    await page.getByRole('textbox', { name: 'words' }).fill('red blue')
    await button(page, 'Launch').click()

    await page.getByRole('region', { name: 'Ask' }).getByText('Go on with the release?').waitFor()
    await button(page, /Validate 2 of 2 items/).waitFor()
    await button(page.getByLabel('The graph of the steps'), 'Skipped Explain').click()
    await page.getByText('It runs only when "list" exits with an error.').waitFor()
    await page.getByLabel('Your words, for the next steps').fill('Go ahead')
    await page.reload()
    await page.getByText('It runs only when "list" exits with an error.').waitFor()
    expect(await page.getByLabel('Your words, for the next steps').inputValue()).toBe('Go ahead')
    await expectAccessible(page)
    await button(page, 'Approve').click()
    await page.getByRole('status').getByText('Blocked', { exact: true }).waitFor()
    await button(page.getByRole('article', { name: 'Fault red' }), 'Dismiss').click()
    await button(page.getByRole('dialog'), 'Dismiss').click()
    await button(page, 'Send 1 finding').waitFor()

    await page.goto(`${tenuto.url}/chats/${chat.id}?beside=/chats/${chat.id}/changes`)
    const onDiff = page.getByRole('region', { name: 'a.txt' }).getByRole('article')
    await button(onDiff, 'Send').click()
    await shown(page, 'Fault blue')
    expect(await onDiff.count()).toBe(1)
  })

  test('a slash command starts a flow whose pane follows its steps and checks its citations', async () => {
    const { tenuto, puppet, browser } = stage
    const second = gate()
    const look = puppet.says('looked')
    const sum = puppet.play(async (turn) => {
      turn.say('See `list.txt:3` and list.txt:99.')
      await second.opened
    })
    const steps = `  - id: look\n    prompt: "${look} {{question}}"\n  - id: sum\n    needs: [look]\n    prompt: ${sum}\n`
    writeFiles(tenuto.home, {
      'flows/pair.yaml': `name: pair\ndescription: Two\ncategory: planning\nsteps:\n${steps}report: sum\n`,
    })
    const chat = await tenuto.newChat(makeRepo({ 'list.txt': 'the item 1\nthe item 2\nthe item 3\n' }))
    const page = await browser.open(tenuto, `/chats/${chat.id}`)
    await send(page, '/pair the third item')
    await page.getByLabel("The step's work").getByText('list.txt:3').waitFor()
    await button(page, /^Completed look/i)
      .last()
      .click()
    await page.getByLabel("The step's work").getByText('looked').waitFor()
    second.open()

    const report = page.getByRole('article', { name: 'Report' })
    await report.getByText('1 failed').waitFor()
    expect(await button(report, 'list.txt:99').getAttribute('title')).toMatch(/does not have these lines/)
    await expectAccessible(page)
    await page.getByRole('heading', { name: 'pair the third item' }).waitFor()
    await button(report, 'list.txt:3').press('Enter')
    expect(await page.getByRole('dialog').locator('mark').textContent()).toBe('3the item 3')
    await page.keyboard.press('Escape')
    await button(page, 'Send to chat').click()
    await button(page.getByRole('dialog'), 'Send').click()
    await shown(page, /^ok$/)
    expect(puppet.turns.at(-1)?.prompt).toContain('list.txt:3')
  })

  test('the launcher starts a flow, which can be cancelled and retried', async () => {
    const { tenuto, puppet, browser } = stage
    const { project_id } = await tenuto.newChat()
    const page = await browser.open(tenuto, `/projects/${project_id}`)
    await button(page, 'Flows').click()
    await page.getByRole('radio', { name: /^investigate/, checked: true }).waitFor()
    expect(await page.getByRole('tab').count()).toBe(5)
    expect(await page.getByRole('tab', { selected: true }).innerText()).toBe('Analysis')
    expect(await page.getByRole('radio', { name: 'Small' }).isChecked()).toBe(true)
    expect(await page.getByLabel('Fast').isChecked()).toBe(false)
    await expectAccessible(page)

    let held = true
    await page.getByRole('tab', { name: 'Discovery' }).click()
    await page.getByRole('radio', { name: /^overview/ }).check()
    await page.getByLabel('Fast').check()
    await page.getByLabel('Focus').fill(puppet.play((turn) => (held ? turn.cancelled : turn.say('all is well'))))
    await button(page, 'Launch').click()
    await page.waitForURL('**/runs/*')
    await button(page, 'Cancel').click()
    await button(page, 'Retry').waitFor()
    held = false
    await button(page, 'Retry').click()
    await page.getByRole('article', { name: 'Report' }).waitFor()
    const runs = (await tenuto.api.listRuns({ project_id })).items
    expect(runs).toMatchObject([{ flow_name: 'overview', band: 'small', fast: true, status: 'completed' }])
  })
})
