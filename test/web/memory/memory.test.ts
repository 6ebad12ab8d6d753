import fs from 'node:fs'
import { describe, expect, test } from 'vitest'
import { accessProblems, button, PHONE, REFUSAL, useBrowser } from '../../support/browser.ts'
import { stageInProcess } from '../../support/in-process.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'
import { scratchFolder, writeFiles } from '../../support/scratch.ts'

describe.skipIf(lacks('chromium'))('the Memory page', async () => {
  const { tenuto } = await stageInProcess('[memory]\nrecall_timeout = "20s"')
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

  async function openView(view: string, project_id: string) {
    const page = await browser.open(tenuto, `/memory?project=${project_id}&view=${view}`)
    const submit = async (action: string) => {
      await page.getByRole('dialog').getByRole('button', { name: action, exact: true }).click()
      await page.getByRole('dialog').waitFor({ state: 'detached' })
    }
    const choose = async (of: string, name: string) => {
      await button(page, `Actions for ${of}`).click()
      await page.getByRole('menuitem', { name }).click()
    }
    const show = (name: string) => page.getByRole('radio', { name, exact: true }).click()
    return { page, submit, choose, show }
  }

  test('corrects a search result, replaces a fact, and forgets a reverted addition', async () => {
    const { project_id } = await tenuto.newChat()
    const { api } = tenuto
    const place = { scope: 'project', project_id, type: 'project' } as const
    const slip = await api.writeMemory({ ...place, name: 'Slip', content: 'Said by mistake.' })
    await api.revertMemoryDecision({ id: slip.decision_id })
    const { id } = await api.writeMemory({ ...place, name: 'Relay', content: 'The relay is dingo.' })
    await api.addFact({ project_id, subject: 'queue', predicate: 'uses', object: 'redis' })
    const { page, submit, choose, show } = await openView('Search', project_id)
    await page.getByLabel('Search memory').fill('relay')
    await button(page, 'Correct').click()
    await page.getByLabel('Text').fill('The relay is quoll.')
    await submit('Save')
    await page.getByText('The relay is quoll.').waitFor()
    expect((await api.getMemory({ id })).content).toBe('The relay is quoll.')

    await show('Facts')
    await choose('queue uses redis', 'Replace')
    await page.getByRole('dialog').getByLabel('queue uses').fill('nats')
    await submit('Replace')
    expect((await api.listFacts({ project_id })).items.map(({ object }) => object)).toEqual(['nats'])

    await show('Decisions')
    await button(page, 'Forget').click()
    await submit('Forget')
    await page.getByText('Said by mistake.').first().waitFor({ state: 'detached' })
    expect(JSON.stringify(await api.listMemoryDecisions({ project_id }))).not.toContain('by mistake')
  })

  test('writes the wiki without losing a newer version, and settles a conflict of the live folder', async () => {
    const { project_id } = await tenuto.newChat()
    const { api } = tenuto
    const read = (title: string) => api.getWikiPage({ project_id, title })
    const { id } = await api.createWikiPage({ project_id, title: 'Billing', text: 'See [[Ledger]].' })
    const { page, submit, choose, show } = await openView('Wiki', project_id)
    browser.expectInConsole(REFUSAL)
    await button(page, /dead link/).waitFor()
    await button(page, /dead link/).click()
    await button(page, 'Ledger').click()
    await button(page, 'Write it').click()
    await page.getByLabel('Text').fill('Holds entries.')
    await submit('Save')
    await choose('Ledger', 'Merge into another')
    await page.getByLabel('Into the page titled').fill('Billing')
    await submit('Merge')
    await page.getByRole('heading', { name: 'Billing' }).waitFor()
    await button(page, 'Edit').click()
    await page.getByLabel('Text').fill('Mine.')
    await api.appendToWikiPage({ id, text: 'Theirs.' })
    await button(page, 'Save').click()
    await page.getByText(/It now says: .*Holds entries\..*Theirs\./s).waitFor()
    await button(page, 'Replace it with mine').click()
    await page.getByRole('paragraph').getByText('Mine.', { exact: true }).waitFor()
    await page.getByRole('dialog').first().waitFor({ state: 'detached' })
    expect(await accessProblems(page)).toEqual([])

    const folder = scratchFolder('live')
    await api.writeMemory({ scope: 'global', type: 'project', name: 'Port', content: 'It is 80.' })
    writeFiles(folder, { 'port.md': 'It is 81.', 'bad.md': '---\ntype: rumour\n---\nText' })
    await show('Files')
    await button(page, 'Choose a folder').click()
    await page.getByLabel('Folder', { exact: true }).fill(folder)
    await submit('Use it')
    await page.getByText('bad.md:2').waitFor()
    expect(await accessProblems(page)).toEqual([])
    await button(page, "Keep the file's version").click()
    await page.getByText('port.conflict.md', { exact: true }).waitFor({ state: 'detached' })
    expect([fs.readFileSync(`${folder}/port.md`, 'utf8'), (await read('Billing')).text]).toEqual(['It is 81.', 'Mine.'])
  })
})
