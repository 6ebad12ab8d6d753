import { describe, expect, test } from 'vitest'
import { button, DESKTOP, expectAccessible, PHONE, REFUSAL, shown } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { writeFiles } from '../support/scratch.ts'
import { until } from '../support/wait.ts'
import { useStage } from './stage.ts'

const LIST = Array.from({ length: 40 }, (_, at) => `the item ${at + 1}\n`).join('')

describe.skipIf(lacks('chromium'))('the review of changes', () => {
  const stage = useStage()
  /** alpha changes lines 2 and 38 of the list, and beta adds a file. */
  const openReview = async () => {
    const { tenuto, puppet, browser } = stage
    const repo = makeRepo({ 'list.txt': LIST })
    const chat = await tenuto.newChat(repo)
    await tenuto.turn(chat.id, puppet.runs("sed -i 's/item 2$/item two/; s/item 38$/item late/' list.txt"))
    await tenuto.turn(chat.id, puppet.runs('echo fresh > new.txt'), { agent: 'beta' })
    const page = await browser.open(tenuto, `/chats/${chat.id}?beside=/chats/${chat.id}/changes`)
    return { repo, chat, page, list: page.getByRole('region', { name: 'list.txt', exact: true }) }
  }

  test('applies one hunk, undoes it, and offers ways out of a conflict', async () => {
    const { repo, page, list } = await openReview()
    await page.getByText('Changes from alpha, beta').waitFor()
    await list.locator('mark', { hasText: 'two' }).waitFor()
    await button(list, '29 unchanged lines').click()
    await list.getByText('the item 20').waitFor()
    await page.getByLabel('Select the hunk at line 35').check()
    await page.getByRole('radio', { name: 'Split' }).click()
    await expectAccessible(page)
    await button(page, 'Apply selected').click()
    await list.getByText('late').waitFor({ state: 'detached' })
    await button(page.getByRole('log'), 'Undo').waitFor()
    expect([repo.read('list.txt'), repo.read('new.txt')]).toEqual([LIST.replace('item 38', 'item late'), null])
    await button(page.getByRole('log'), 'Undo').click()
    await list.getByText('late').waitFor()
    expect(repo.read('list.txt')).toBe(LIST)

    const mine = LIST.replace('item 2\n', 'item of mine\n')
    repo.write({ 'list.txt': mine })
    stage.browser.expectInConsole(REFUSAL)
    await button(page, 'Apply all').click()
    await page.getByRole('alert').getByText('list.txt').waitFor()
    expect(repo.read('new.txt')).toBeNull()
    await button(page, 'Apply the other files').click()
    await until('the other file', () => repo.read('new.txt') === 'fresh\n')
    await page.getByRole('region', { name: 'new.txt' }).waitFor({ state: 'detached' })
    await button(page, 'Sync with the checkout').click()
    await button(page, 'Ask the agent to resolve it').click()
    await shown(page, /^ok$/)
    expect(stage.puppet.turns.at(-1)?.prompt).toContain('list.txt')
    expect(repo.read('list.txt')).toBe(mine)
  })

  test('says what a refusal has shown of the checkout, with no wait for its next look', async () => {
    const { repo, page } = await openReview()
    repo.identify()
    stage.browser.expectInConsole(REFUSAL)
    // A hidden page does not poll.
    await page.evaluate("Object.defineProperty(document, 'visibilityState', { value: 'hidden' }), null")
    const refused = async (action: string, text: string, change = () => repo.write({ 'list.txt': 'mine\n' })) => {
      change()
      await button(page, action).click()
      await page.getByText(text, { exact: true }).waitFor()
      repo.write({ 'list.txt': LIST })
    }
    await page.getByText('applies cleanly').waitFor()
    await refused('Apply all', 'conflicts')
    await button(page, 'Dismiss').click()
    await page.getByText('applies cleanly').waitFor()
    await button(page, 'Apply and commit…').click()
    await page.getByLabel('Commit message').waitFor()
    await refused('Commit', 'conflicts')
    await button(page, 'Cancel').click()
    await refused('Apply all', 'checkout is on other', () => repo.git('switch', '-qc', 'other'))
  })

  test('sends line comments together, and clears a viewed mark when its file changes', async () => {
    const { page, list } = await openReview()
    for (const [line, text] of Object.entries({ 'line 2': 'Use digits.', 'removed line 38': 'Keep this.' })) {
      await button(list, `Comment on ${line}`).click()
      await page.keyboard.type(text)
      await page.keyboard.press('Control+Enter')
      await button(page, 'Add comment').waitFor({ state: 'detached' })
    }
    await list.getByLabel('Viewed').check()
    await list.getByText('Use digits.').waitFor({ state: 'detached' })
    await button(page, 'Send 2 comments').click()
    await page.getByLabel('Anything to add').fill(stage.puppet.runs("sed -i 's/item two/item 02/' list.txt"))
    await button(page.getByRole('dialog'), 'Send').click()

    await list.locator('mark', { hasText: '02' }).waitFor()
    expect(await list.getByLabel('Viewed').isChecked()).toBe(false)
    expect(stage.puppet.turns.at(-1)?.prompt).toMatch(/list\.txt.*2.*Use digits\..*38.*Keep this\./s)
  })

  test('is read, commented on and applied from the keyboard alone', async () => {
    const { tenuto, puppet, browser } = stage
    const repo = makeRepo()
    const chat = await tenuto.newChat(repo)
    await tenuto.turn(chat.id, puppet.runs('seq 300 > a.txt; echo last > b.txt'))
    const page = await browser.open(tenuto, `/chats/${chat.id}`)
    const press = async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key)
    }
    await page.locator('[role=log]:focus').waitFor()
    await press('d')
    await button(page, 'Comment on line 2').waitFor()
    await press('PageDown')
    await until('the diff to scroll', () => page.locator('[data-scroller]').evaluate((box) => box.scrollTop > 0))
    await press('j')
    const last = page.getByRole('region', { name: 'b.txt', exact: true })
    await last.getByText('last').waitFor()
    for (let tabs = 0; tabs < 8 && (await last.locator(':focus[aria-label="Comment on line 1"]').count()) === 0; tabs++)
      await press('Tab')
    await press('Enter')
    await page.keyboard.type('Why last?')
    await press('Control+Enter')
    await button(page, 'Add comment').waitFor({ state: 'detached' })
    await last.getByText('Why last?').waitFor()
    await press('k', 'j', 'Home')
    await until('the top', () => page.locator('[data-scroller]').evaluate((box) => box.scrollTop === 0))
    await press('x')
    await page.getByRole('checkbox', { name: 'Select a.txt', checked: true }).waitFor()
    await press('x', 'j', 'x')
    await page.getByText('1 file selected').waitFor()
    await press('a', 'Enter')
    await last.waitFor({ state: 'detached' })
    expect([repo.read('a.txt'), repo.read('b.txt')]).toEqual([null, 'last\n'])
  })

  test('never turns a lapsed selection into everything, and restores a discard', async () => {
    const { tenuto, puppet } = stage
    const { chat, page } = await openReview()
    await page.getByLabel('Select new.txt').check()
    await tenuto.turn(
      chat.id,
      puppet.runs(`echo '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>' | tee a.svg > new.txt`),
    )
    await page.getByText('the selection was cleared').waitFor()
    expect(await button(page, 'Apply all').isDisabled()).toBe(true)
    await button(page, 'Got it').click()
    await until('the picture', () => page.getByAltText('a.svg, after').evaluate((image) => image.naturalWidth === 9))

    await button(page, 'Discard all').click()
    await page.getByText('No changes').waitFor()
    await button(page.getByRole('log'), 'Restore').click()
    await page.getByText('3 files', { exact: true }).waitFor()
    await button(page, 'Rewind the files to here').first().click()
    await button(page, 'Rewind').click()
    await page.getByText('1 file', { exact: true }).waitFor()
  })

  test.skipIf(lacks('bubblewrap'))(
    'marks a file that conflicts with another chat, and starts a code review in one click',
    async () => {
      const { tenuto, puppet } = stage
      const { repo, page, list } = await openReview()
      const other = await tenuto.newChat(repo, { title: 'Rival' })
      await tenuto.turn(other.id, puppet.runs("sed -i 's/item 2$/item II/' list.txt"))
      repo.commit({ 'later.txt': '' })
      await page.reload()
      await list.getByRole('img', { name: 'Conflicts with "Rival"' }).waitFor()
      await page.getByText('1 commit behind').waitFor()
      await button(page, 'Code review').click()
      await page.getByRole('heading', { name: 'code-review' }).waitFor()
      await page.getByRole('article', { name: 'Report' }).waitFor()
    },
  )

  test('a chat shows that it conflicts, and lands squashed on another branch once that is confirmed', async () => {
    const { tenuto, puppet, browser } = stage
    const repo = makeRepo({ a: 'old\n' })
    repo.git('config', 'user.name', 'Dev')
    repo.git('config', 'user.email', 'dev@example.com')
    const { id, project_id } = await tenuto.newChat(repo, { title: 'One' })
    await tenuto.turn(id, puppet.runs('for each in 1 2; do echo $each > a; git commit -qam $each; done'))
    repo.write({ a: 'mine\n' })
    const page = await browser.open(tenuto, `/chats/${id}`)
    await page.getByRole('main').getByText('conflicting', { exact: true }).waitFor()

    repo.write({ a: 'old\n' })
    repo.git('switch', '-qc', 'other')
    await page.goto(`${tenuto.url}/projects/${project_id}/landings`)
    for (const label of ['Land One', 'Commit each', 'Squash']) await page.getByLabel(label).check()
    await button(page, 'Land 1 chat').click()
    await button(page, 'Land here').click()
    await page.getByRole('heading', { name: 'Landed 1 of 1 chat' }).waitFor()
    expect([repo.git('rev-list', '--count', 'main..other'), repo.read('a')]).toEqual(['1', '2\n'])
  })

  test('lands one chat, settles the conflict of the next by hand, and commits it', async () => {
    const { tenuto, puppet, browser } = stage
    const repo = makeRepo({ a: 'old\r\n' })
    repo.git('config', 'user.name', 'Dev')
    repo.git('config', 'user.email', 'dev@example.com')
    const [one, two] = [await tenuto.newChat(repo, { title: 'One' }), await tenuto.newChat(repo, { title: 'Two' })]
    await tenuto.turn(one.id, puppet.runs("printf 'one\\r\\n' > a"))
    await tenuto.turn(two.id, puppet.runs("printf 'two\\r\\n' > a; git commit -qam 'Say two'"))
    const page = await browser.open(tenuto, `/projects/${one.project_id}/landings`)
    for (const label of ['Land One', 'Land Two', 'Commit each']) await page.getByLabel(label).check()
    await button(page, 'Land 2 chats').click()
    await page.getByRole('heading', { name: 'Landed 1 of 2 chats' }).waitFor()
    await button(page, 'Send to the agent').waitFor()
    await expectAccessible(page)

    await page.getByRole('main').getByRole('link', { name: 'Two', exact: true }).last().click()
    await button(page, 'Settle it myself').click()
    await button(page, 'Edit').click()
    await page.getByLabel(/^Keep what you want/).fill('one\nand two\n')
    await button(page, 'Save').click()
    await page.getByRole('dialog').waitFor({ state: 'detached' })
    await page.getByText('applies cleanly').waitFor()
    await page.getByText('and two').waitFor()
    await button(page, 'Apply and commit…').click()
    expect(await page.getByLabel('Commit message').inputValue()).toBe('Say two')
    await page.getByLabel('Commit message').fill('Say both')
    await button(page, 'Commit').click()
    await page.getByText(/into your checkout, as 1 commit/).waitFor()
    expect([repo.git('log', '-1', '--format=%s'), repo.read('a')]).toEqual(['Say both', 'one\r\nand two\r\n'])
  })

  test('fits a long title and long branch names into the pane', async () => {
    const repo = makeRepo()
    repo.git('switch', '-c', `feature/${'long-'.repeat(30)}name`)
    const chat = await stage.tenuto.newChat(repo)
    await stage.tenuto.turn(chat.id, `${'A long title. '.repeat(9)}${stage.puppet.runs('echo fresh > new.txt')}`)
    repo.git('switch', '-c', `other/${'long-'.repeat(30)}name`)
    const page = await stage.browser.open(stage.tenuto, `/chats/${chat.id}?beside=/chats/${chat.id}/changes`)
    const title = page.getByRole('heading', { name: 'Changes', exact: true })
    for (const { viewport } of [DESKTOP, PHONE]) {
      await page.setViewportSize(viewport)
      for (const part of [page.getByText(/^checkout is on/), page.getByText(/^feature.long/).last()]) {
        expect(await part.evaluate((each) => each.getBoundingClientRect().right)).toBeLessThan(viewport.width)
      }
      expect(await title.evaluate((each) => each.scrollWidth - each.clientWidth)).toBe(0)
    }
  })

  test('keeps a selection and follows comments while other things change, and offers the sides of a conflict', async () => {
    const { repo, chat, page, list } = await openReview()
    const { tenuto } = stage
    const { id } = chat
    const run = async (command: string) => tenuto.ended((await tenuto.api.runCommand({ id, command })).task_id)
    await tenuto.api.addComment({ id, path: 'list.txt', line: 2, text: 'Spell it out?' })
    await tenuto.api.addComment({ id, path: 'list.txt', line: 38, text: 'Why late?' })
    await page.getByLabel('Select new.txt').first().check()
    await run("sed -i '1i a heading' list.txt; sed -i 's/item two/item 2b/' list.txt; printf '\\0agent' > logo.bin")
    await list.getByText('Outdated').waitFor()
    await list.locator('tr:has-text("item late") + tr').getByText('Why late?').waitFor()
    await button(page, 'Apply selected').click()
    await until('the selected file', () => repo.read('new.txt') === 'fresh\n')

    repo.write({ 'logo.bin': '\0mine' })
    await page.getByRole('region', { name: 'new.txt' }).waitFor({ state: 'detached' })
    await tenuto.ended((await tenuto.api.syncChat({ id, resolve: true })).task_id ?? '')
    await button(page, 'Keep mine').waitFor()
    await expectAccessible(page)
    await button(page, 'Keep mine').click()
    await page.getByRole('region', { name: 'logo.bin' }).waitFor({ state: 'detached' })

    await button(page, 'Review actions').click()
    await page.getByRole('menuitem', { name: 'Commit to a new branch…' }).click()
    await page.getByText(/applied earlier.*new\.txt/).waitFor()
    await button(page, 'Cancel').click()

    stage.browser.expectInConsole(REFUSAL)
    repo.git('switch', '-qc', 'other')
    await button(page.getByRole('log'), 'Undo').click()
    await button(page, 'Undo here').click()
    await until('the undo', () => repo.read('new.txt') === null)
  })

  test('explains a stale diff and another branch, and commits to a branch of its own', async () => {
    const { repo, chat, page, list } = await openReview()
    stage.browser.expectInConsole(REFUSAL)
    await list.getByText('late').waitFor()
    writeFiles((await stage.tenuto.api.openWorktree({ id: chat.id })).path, { 'hand.txt': 'by hand\n' })
    await button(page, 'Apply all').click()
    await button(page, 'Show the latest').click()
    await page.getByText(/Changes from .*manual/).waitFor()
    expect(repo.read('new.txt')).toBeNull()

    await button(page, 'Review actions').click()
    await page.getByRole('menuitem', { name: 'Commit to a new branch…' }).click()
    await page.getByLabel('Branch', { exact: true }).fill('kept')
    await button(page, 'Commit').click()
    await page.getByRole('dialog').waitFor({ state: 'detached' })
    expect(repo.git('show', 'kept:hand.txt')).toBe('by hand')

    repo.git('switch', '-c', 'other')
    await button(page, 'Apply all').click()
    await button(page, 'Apply anyway').click()
    await page.getByText('Nothing left to review').waitFor()
    expect(repo.read('new.txt')).toBe('fresh\n')
  })
})
