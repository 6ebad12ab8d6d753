import fs from 'node:fs'
import { afterAll, describe, expect, test } from 'vitest'
import { button, expectAccessible, messageBox, REFUSAL, send, shown } from '../support/browser.ts'
import { startModel } from '../support/model.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { useStage } from './stage.ts'

const model = await startModel()
afterAll(() => model.close())

describe.skipIf(lacks('chromium'))('settings in the browser', () => {
  const stage = useStage()
  const file = () => `${stage.tenuto.home}/config.toml`

  test('take a newcomer from a key to a first reply', async () => {
    const { browser, tenuto } = stage
    model.fallback = () => ({ text: 'Hello from the model' })
    const page = await browser.open(tenuto, '/')
    await button(page, 'Use an API key or a local model').click()
    await page.getByLabel('Whose models').selectOption('local')
    await page.getByLabel('Address').fill(model.url)
    await page.getByLabel('API key, if it has one').fill('sk-typed')
    await button(page, 'Connect').click()
    await page.getByRole('dialog').getByRole('alert').waitFor()
    await expectAccessible(page)
    await page.getByLabel('Model', { exact: true }).fill('m1')
    await button(page, 'Connect').click()
    await page.getByRole('dialog').waitFor({ state: 'detached' })
    await page.getByLabel('Folder', { exact: true }).fill(makeRepo().path)
    await button(page, 'Add project').click()
    await messageBox(page).waitFor()
    await button(page, /^Agent: tenuto/).waitFor()
    await send(page, 'Hello')
    await shown(page, 'Hello from the model')
    expect(fs.readFileSync(file(), 'utf8')).toContain('[providers.local]')
  })

  test('are edited around their secrets, and never over a newer change', async () => {
    const { browser, tenuto } = stage
    browser.expectInConsole(REFUSAL)
    const page = await browser.open(tenuto, '/settings')
    const dialog = page.getByRole('dialog')
    const save = () => button(dialog, 'Save').click()
    await button(page, 'Add MCP server').waitFor()
    await page.getByText('tenuto restore FILE').waitFor()
    await expectAccessible(page)
    await button(page, 'Add MCP server').click()
    await dialog.getByLabel('Name').fill('docs')
    await dialog.getByLabel('Command').fill('serve')
    await dialog.getByLabel('Variables').fill('TOKEN=kept-secret')
    fs.appendFileSync(file(), '\n# A note of mine\n')
    await save()
    await dialog.waitFor({ state: 'detached' })
    await button(page, 'Edit docs').click()
    await dialog.getByLabel('Variables').fill(`${await dialog.getByLabel('Variables').inputValue()}\nMORE=1`)
    await expectAccessible(page)
    await save()
    await dialog.waitFor({ state: 'detached' })
    expect(fs.readFileSync(file(), 'utf8')).toMatch(/^(?=.*# A note of mine)(?=.*kept-secret)(?=.*MORE)/s)

    await button(page, 'Edit docs').click()
    await dialog.getByLabel('Command').fill('mine')
    fs.writeFileSync(file(), fs.readFileSync(file(), 'utf8').replace('"serve"', '"newer"'))
    await save()
    await button(page.getByRole('dialog', { name: 'These settings have changed' }), 'Cancel').click()
    await dialog.getByText('have changed since you read them').waitFor()
    expect(fs.readFileSync(file(), 'utf8')).toContain('"newer"')
  })
})
