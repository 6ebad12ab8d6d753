import { describe, expect, test } from 'vitest'
import { accessProblems, PHONE, REFUSAL, useBrowser } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder, writeFiles } from '../support/scratch.ts'
import { stage } from '../support/stage.ts'

describe.skipIf(lacks('chromium'))('the Memory page', async () => {
  const { tenuto } = await stage()
  const browser = useBrowser()
  const repo = makeRepo()

  test('writes, edits, reverts, imports, exports and forgets, and shows markup as text', async () => {
    const page = await browser.open(tenuto, '/memory')
    const click = (name: string | RegExp, role: 'button' | 'menuitem' | 'radio' = 'button') =>
      page.getByRole(role, { name }).first().click()
    browser.expectInConsole(REFUSAL)
    await click('New entry')
    await page.getByLabel('Name').fill('Deploy day')
    await page.getByLabel('Text').fill(`ghp_${'a1B2'.repeat(9)}`)
    await click('Remember')
    await page.getByText(/holds a GitHub token/).waitFor()
    await page.getByLabel('Text').fill('<b>Thursdays</b>')
    await click('Remember')
    await click('Actions for Deploy day')
    await click('Edit', 'menuitem')
    await page.getByLabel('Text').fill('Fridays')
    await click('Save')
    await click('Decisions', 'radio')
    await page.getByText('Updated').waitFor()
    await click('Revert')
    await page.getByText('reverted', { exact: true }).waitFor()

    await click('Health', 'radio')
    const folder = scratchFolder('notes')
    writeFiles(folder, {
      'editor.md': `Uses vim.${'\nWith a plugin.'.repeat(5)}`,
      'bad.md': '---\ntype: rumour\n---\nText',
    })
    await page.locator('input[type=file]').setInputFiles(folder)
    await page.getByText(/Read 1 file\.\s.*bad\.md:2: type/).waitFor()
    const [download] = await Promise.all([page.waitForEvent('download'), click('Export')])
    expect(download.suggestedFilename()).toBe('memory.zip')

    await click('Entries', 'radio')
    await page.getByText('<b>Thursdays</b>').waitFor()
    const height = async () => (await page.getByText('Uses vim.').boundingBox()).height
    const cut = await height()
    await click('Show all')
    expect(await height()).toBeGreaterThan(cut)
    expect(await accessProblems(page)).toEqual([])
    await click('Actions for Deploy day')
    await click('Forget', 'menuitem')
    await click('Forget')
    await page.getByText('<b>Thursdays</b>').waitFor({ state: 'detached' })
    expect((await tenuto.api.listMemory({})).items.map(({ name }) => name)).toEqual(['editor'])
  })

  test('shows why a turn was told something, and the palette finds what was said', async () => {
    const earlier = await tenuto.newChat(repo, { title: 'Set-up' })
    await tenuto.turn(earlier.id, 'The staging database listens on port 6543.')
    await tenuto.turn((await tenuto.newChat(repo)).id, 'Which port does the staging database use?')
    const phone = await browser.open(tenuto, '/memory', PHONE)
    const view = async (name: string) => {
      await phone.getByRole('button', { name: /^View/ }).click()
      await phone.getByRole('option', { name }).click()
    }
    await view('Traces')
    await phone.getByText(/Why: matched port/).waitFor()
    await view('Search')
    await phone.getByLabel('Search memory').fill('databse')
    await phone.getByText(/6543/).waitFor()
    expect(await accessProblems(phone)).toEqual([])

    const page = await browser.open(tenuto, '/memory')
    await page
      .getByText('Uses vim.')
      .or(page.getByText(/Nothing yet/))
      .waitFor()
    await page.keyboard.press('Control+k')
    await page.getByRole('combobox').fill('liste')
    await page.getByRole('option', { name: /6543/ }).waitFor()
    await page.getByRole('option', { name: /6543/ }).click()
    await page.waitForURL(`**/chats/${earlier.id}?message=*`)
  })
})
