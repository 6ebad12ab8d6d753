import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { accessProblems, useBrowser } from '../../support/browser.ts'
import { cachedModel, cachedRuntime, lacksLocalModel } from '../../support/local-model.ts'
import { lacks } from '../../support/programs.ts'
import { stage } from '../../support/stage.ts'

describe.skipIf(lacks('chromium') || lacksLocalModel())('search by meaning on the Memory page', async () => {
  const { tenuto } = await stage('[memory.embeddings]\nlocal = "./mini"')
  const browser = useBrowser()

  test('an install says why it failed, and is tried again', async () => {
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
