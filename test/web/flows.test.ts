import { describe, expect, test } from 'vitest'
import { callTool } from '../support/agent-tools.ts'
import { button, expectAccessible, shown } from '../support/browser.ts'
import { flowText } from '../support/flows.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { writeFiles } from '../support/scratch.ts'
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
})
