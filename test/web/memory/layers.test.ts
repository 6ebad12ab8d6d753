import { afterAll, describe, expect, test } from 'vitest'
import { accessProblems, useBrowser } from '../../support/browser.ts'
import { startModel } from '../../support/model.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'
import { stage } from '../../support/stage.ts'

describe.skipIf(lacks('chromium'))('the Memory page', async () => {
  const model = await startModel()
  model.fallback = () => ({ text: 'On <b>Thursdays</b> [1].' })
  afterAll(() => model.close())
  const { tenuto } = await stage(
    `[providers.local]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\n[memory]\nmodel = "local/m1"\n`,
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
})
