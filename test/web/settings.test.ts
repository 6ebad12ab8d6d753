import fs from 'node:fs'
import path from 'node:path'
import { afterAll, describe, expect, onTestFinished, test } from 'vitest'
import {
  accessProblems,
  button,
  choose,
  expectAccessible,
  messageBox,
  REFUSAL,
  send,
  shown,
} from '../support/browser.ts'
import { startModel } from '../support/model.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { projectRoot } from '../support/scratch.ts'
import { skillText, startSkillHosts } from '../support/skill-hosts.ts'
import { useStage } from './stage.ts'

const hosts = await startSkillHosts()
const model = await startModel()
afterAll(() => model.close())

describe.skipIf(lacks('chromium'))('the pages that set Tenuto up', () => {
  const stage = useStage({ config: () => hosts.config })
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

  test('edit settings around their secrets, and never over a newer change', async () => {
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

  test('change the hook that was opened, though another editor has moved it', async () => {
    const { browser, tenuto } = stage
    browser.expectInConsole(REFUSAL)
    const rest = fs.readFileSync(file(), 'utf8')
    onTestFinished(() => fs.writeFileSync(file(), rest))
    const write = (...names: string[]) => {
      const hooks = names.map((name) => `\n[[hooks]]\nname = "${name}"\nevent = "turn.end"\ncommand = "true"\n`)
      fs.writeFileSync(file(), rest + hooks.join(''))
    }
    const stored = async () =>
      (await tenuto.api.getSettings()).values.hooks.map(({ name, command }) => `${name}: ${command}`)
    write('one', 'two', 'three')
    const page = await browser.open(tenuto, '/settings')
    const dialog = page.getByRole('dialog')
    const submit = async (action: string) => {
      await Promise.all([
        page.waitForResponse((response) => response.request().method() === 'PATCH' && response.ok()),
        button(dialog, action).click(),
      ])
      await dialog.waitFor({ state: 'detached' })
    }
    await button(page, 'Edit two').click()
    await dialog.getByLabel('Command').fill('false')
    write('two', 'three')
    await submit('Save')
    expect(await stored()).toEqual(['two: false', 'three: true'])

    await button(page, 'Remove three').click()
    write('three', 'four')
    await submit('Remove')
    expect(await stored()).toEqual(['four: true'])
  })

  test('show, install and change extensions and skills', async () => {
    const { browser, tenuto } = stage
    const page = await browser.open(tenuto, '/extensions')
    const dialog = (name: string) => page.getByRole('dialog', { name })
    await button(page, 'Install').click()
    await page.getByLabel('Source').fill(path.join(projectRoot, 'examples/secret-guard'))
    await button(page, 'Show what it runs').click()
    await page
      .getByText(/at changes.pre_apply: node no-secrets.mjs/)
      .first()
      .waitFor()
    expect((await tenuto.api.listExtensions()).items).toEqual([])
    await button(dialog('Install secret-guard?'), 'Install').click()
    await dialog('Install secret-guard?').waitFor({ state: 'detached' })
    await choose(page, 'Actions for secret-guard', 'Disable')
    await page.getByText('disabled', { exact: true }).waitFor()

    const hooks = 'hooks:\n  - { name: tidy, event: turn.end, command: "true" }\n'
    hosts.listed.set('acme/tools/pdf', {
      installs: 1200,
      files: { 'SKILL.md': skillText('pdf', '<b>Fill</b> it.', hooks) },
    })
    await page.getByRole('link', { name: 'Skills' }).click()
    await page.getByLabel('Words to search for').fill('pdf')
    await page.getByLabel('Words to search for').press('Enter')
    await button(page, 'Show acme/tools/pdf').click()
    await page
      .getByText(/\| <b>Fill<\/b> it\./)
      .first()
      .waitFor()
    await dialog('Install pdf?').getByLabel('beta').check()
    await dialog('Install pdf?').getByLabel('tidy').check()
    expect(await accessProblems(page)).toEqual([])
    await button(dialog('Install pdf?'), 'Install').click()
    await page.getByText('Its hook tidy is allowed.').first().waitFor()
    expect((await tenuto.api.listSkills()).items).toMatchObject([{ name: 'pdf', agents: ['beta'] }])

    await tenuto.api.changeSkill({ name: 'pdf', project_id: (await tenuto.newChat()).project_id })
    await page.reload()
    await page
      .getByText(/^only in /)
      .first()
      .waitFor()
    await choose(page, 'Actions for pdf', 'Share with every project')
    await page.getByText(/^only in /).waitFor({ state: 'detached' })
    expect((await tenuto.api.listSkills()).items).toMatchObject([{ project_id: null }])
  })
})
