import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { accessProblems, button, choose, useBrowser } from '../support/browser.ts'
import { lacks } from '../support/programs.ts'
import { projectRoot } from '../support/scratch.ts'
import { skillText, startSkillHosts } from '../support/skill-hosts.ts'
import { stage } from '../support/stage.ts'

describe.skipIf(lacks('chromium'))('extensions and skills', async () => {
  const hosts = await startSkillHosts()
  const { tenuto } = await stage(hosts.config)
  const browser = useBrowser()

  test('are shown, installed and changed in the app', async () => {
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
