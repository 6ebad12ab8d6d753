import fs from 'node:fs'
import path from 'node:path'
import { afterAll, describe, expect, test } from 'vitest'
import { accessProblems, useBrowser } from '../../support/browser.ts'
import { stageInProcess } from '../../support/in-process.ts'
import { cachedModel, cachedRuntime, lacksLocalModel } from '../../support/local-model.ts'
import { startModel } from '../../support/model.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'

describe.skipIf(lacks('chromium'))('the Memory page', async () => {
  const model = await startModel()
  model.fallback = () => ({ text: 'On <b>Thursdays</b> [1].' })
  afterAll(() => model.close())
  const { tenuto } = await stageInProcess(
    `[providers.local]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\n[memory]\nmodel = "local/m1"\n[memory.embeddings]\nlocal = "./mini"`,
  )
  const browser = useBrowser()

  test('searches by a pattern, writes an answer, edits a memo, sets retention and resets', async () => {
    const { id: project_id } = await tenuto.api.createProject({ path: makeRepo().path })
    const entry = { scope: 'project', project_id, type: 'project', name: 'Deploys' } as const
    await tenuto.api.writeMemory({ ...entry, content: 'Release 0042 ships on Thursday.' })
    const page = await browser.open(tenuto, '/memory?view=Search&match=regex')
    const click = (name: string, role: 'button' | 'radio' = 'button') =>
      page.getByRole(role, { name, exact: true }).click()
    await page.getByLabel('Search memory').fill('\\d{4} ships')
    await page.keyboard.press('Enter')
    await page.getByText('Release 0042 ships').waitFor()
    await click('Write an answer')
    await page.getByRole('region', { name: 'Answer' }).getByText('On <b>Thursdays</b> [1].').waitFor()

    await click('Memos', 'radio')
    await click('Instructions for alpha')
    await page.getByLabel('Text').fill('Ask before migrations.')
    await click('Save')
    await page.getByRole('dialog').waitFor({ state: 'detached' })
    await page.getByText('Ask before migrations.').waitFor()
    expect(await accessProblems(page)).toEqual([])

    await click('Health', 'radio')
    await click('Change')
    await page.getByLabel('Days to keep').fill('90')
    await click('Save')
    await page.getByText('90 days').waitFor()
    await click('Reset')
    await click('Back up and empty')
    await page.getByText(/The backup is .*memory-reset-/).scrollIntoViewIfNeeded()
    expect((await tenuto.api.listMemory({ project_id })).items).toEqual([])
  })

  test.skipIf(lacksLocalModel())('an install of search by meaning says why it failed, and is tried again', async () => {
    const page = await browser.open(tenuto, '/memory')
    await page.getByRole('radio', { name: 'Health' }).click()
    await page.getByRole('button', { name: 'Install and turn on' }).click()
    await page.getByText(/needs tokenizer.json/).waitFor()
    expect(await accessProblems(page)).toEqual([])
    fs.mkdirSync(path.join(tenuto.home, 'embeddings'))
    fs.symlinkSync(cachedRuntime, path.join(tenuto.home, 'embeddings', path.basename(cachedRuntime)))
    fs.symlinkSync(cachedModel, path.join(tenuto.home, 'mini'))
    await page.getByRole('button', { name: 'Try again' }).click()
    await page.getByText(/needs tokenizer.json/).waitFor({ state: 'detached' })
    await page.getByText('On, with ./mini').waitFor()
  })
})
