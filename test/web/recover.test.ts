import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { button } from '../support/browser.ts'
import { storeIn } from '../support/objects.ts'
import { lacks } from '../support/programs.ts'
import { useStage } from './stage.ts'

describe.skipIf(lacks('chromium'))('work that is in no chat', () => {
  const stage = useStage()

  test("is listed on its project's page, to be dropped or made a chat", async () => {
    const { browser, tenuto, puppet } = stage
    const chat = await tenuto.newChat()
    await tenuto.turn(chat.id, puppet.runs('echo noted | tee notes.txt plan.md'))
    const refs = path.join(storeIn(tenuto.home, chat.project_id), 'refs/tenuto')
    for (const letter of 'ab') {
      fs.cpSync(path.join(refs, `chat-${chat.id}`), path.join(refs, `chat-${letter.repeat(20)}`), { recursive: true })
    }
    const page = await browser.open(tenuto, `/projects/${chat.project_id}`)
    const rows = page.getByRole('list', { name: 'Work to recover' }).getByRole('listitem')
    await rows.nth(1).waitFor()
    expect(await rows.first().textContent()).toContain('notes.txt, plan.md')

    await rows.first().getByRole('button', { name: 'Drop' }).click()
    await page.getByRole('dialog').getByRole('button', { name: 'Drop' }).click()
    await rows.nth(1).waitFor({ state: 'detached' })
    await button(page, 'Make a chat').click()
    await page.getByText('These files were in the store and in no chat.').waitFor()
    expect((await tenuto.api.listSetAsideWork({ id: chat.project_id })).items).toEqual([])
  })
})
