// On demand: `pnpm run screenshots`. Takes the demo through every screen, in both themes and at both widths.
import fs from 'node:fs'
import path from 'node:path'
import { demoConfig, demoProject, demoPrompts, demoRepoFiles } from '@tenuto/agents'
import type { Page } from 'playwright-core'
import { describe, expect, onTestFinished, test } from 'vitest'
import {
  accessProblems,
  button,
  DESKTOP,
  messageBox,
  PHONE,
  pick,
  REFUSAL,
  send,
  useBrowser,
} from '../support/browser.ts'
import { startTenuto } from '../support/daemon.ts'
import { makeRepo } from '../support/repo.ts'
import { projectRoot, scratchFolder, writeFiles } from '../support/scratch.ts'

const FOLDER = path.join(projectRoot, 'node_modules/.cache/screenshots')
const FOR_THE_README = { 'mended-check-wide-light': 'checks', 'review-wide-dark': 'chat', 'report-wide-light': 'flow' }

describe.runIf(process.env.TENUTO_SCREENSHOTS)('screenshots', () => {
  const browser = useBrowser()

  test('every screen is drawn, fits its width, and passes axe', { timeout: 600_000 }, async () => {
    const HOME = scratchFolder('user')
    writeFiles(HOME, { 'short-links/README.md': '', 'notes/today.md': '' })
    const repo = makeRepo(demoRepoFiles, path.join(HOME, 'short-links'))
    const tenuto = await startTenuto({ config: demoConfig(path.join(projectRoot, 'dist')), env: { HOME } })
    onTestFinished(() => tenuto.stop().then(() => {}))
    const page = await browser.open(tenuto, '/', { signedIn: false, deviceScaleFactor: 1.5 })
    const problems: string[] = []
    const shoot = async (name: string) => problems.push(...(await capture(page, name)))
    const dialog = async (name: string) => {
      await page.getByRole('dialog').waitFor()
      await shoot(name)
      await page.keyboard.press('Escape')
    }
    const allow = async () => {
      await button(page, 'Allow').click()
      await page.getByText('Working…').waitFor({ state: 'detached' })
      await button(page, 'Send').waitFor()
    }

    await shoot('sign-in')
    await page.getByLabel('Token').fill(tenuto.token)
    await button(page, 'Sign in').click()
    await button(page, /short-links/).waitFor()
    await shoot('first-run')
    await button(page, /short-links/).click()
    await button(page, 'Add project').click()
    await messageBox(page).fill('/')
    await page.getByRole('option', { name: /investigate/ }).waitFor()
    await shoot('new-chat')

    await send(page, demoPrompts.build.text)
    await button(page, 'Allow').waitFor()
    await shoot('permission')
    await allow()
    await pick(page, 'Agent', demoPrompts.review.agent)
    await send(page, demoPrompts.review.text)
    await allow()
    await button(page, /^Edit src\/rate-limit.js/).click()
    await shoot('chat')
    await button(page, /^Edit src\/rate-limit.js/).click()
    await button(page, /^Changes/).click()
    await button(page, /^M.* routes.js/).click()
    await shoot('review')

    const chatPath = new URL(page.url()).pathname
    await page.goto(`${tenuto.url}${chatPath}/changes`)
    await page.getByRole('radio', { name: 'Split' }).click()
    await page
      .getByRole('region', { name: 'src/config.js' })
      .getByRole('button', { name: /^Comment on line/ })
      .nth(3)
      .click()
    await page.getByLabel('Comment', { exact: true }).fill('Read the limit from the environment.')
    await button(page, 'Add comment').click()
    const config = repo.read('src/config.js') ?? ''
    repo.write({ 'src/config.js': config.replace('3600,', '7200,') })
    browser.expectInConsole(REFUSAL)
    await button(page, 'Apply all').click()
    await button(page, 'Ask the agent to resolve it').waitFor()
    await shoot('conflict')
    repo.write({ 'src/config.js': config })

    await page.keyboard.press('c')
    await messageBox(page).waitFor()
    await button(page, 'Flows').click()
    await dialog('launcher')
    await send(page, demoPrompts.flow.text)
    await page.getByLabel("The step's work").getByText('Read src/links.js').waitFor()
    await shoot('run')
    await page.getByRole('article', { name: 'Report' }).waitFor({ timeout: 120_000 })
    await button(page, 'Close pane').first().click()
    await shoot('report')
    await button(page, /^src\/links.js:/)
      .first()
      .click()
    await dialog('citation')

    await page.keyboard.press('Control+k')
    await dialog('palette')
    await page.keyboard.press('?')
    await dialog('shortcuts')
    const [project] = (await tenuto.api.listProjects()).items
    const checked = await tenuto.newChat(repo)
    await tenuto.api.updateProject({ id: checked.project_id, ...demoProject })
    await page.goto(`${tenuto.url}/chats/${checked.id}`)
    await send(page, demoPrompts.check.text)
    await button(page, 'Send to the agent').waitFor()
    await shoot('failed-check')
    await button(page, 'Send to the agent').click()
    await button(page, 'Prove the fix').click()
    await page
      .getByText(/failed before/)
      .first()
      .waitFor()
    await shoot('mended-check')

    const pages = { project: `/projects/${project?.id}`, 'project-settings': `/projects/${project?.id}/settings` }
    for (const [name, address] of Object.entries({
      ...pages,
      landings: `/projects/${project?.id}/landings`,
      usage: '/usage',
      agents: '/agents',
      settings: '/settings',
    })) {
      await page.goto(tenuto.url + address)
      await page.getByRole('heading', { level: 1 }).waitFor()
      await shoot(name)
    }

    for (const [shot, name] of Object.entries(FOR_THE_README)) {
      fs.copyFileSync(path.join(FOLDER, `${shot}.png`), path.join(projectRoot, `docs/images/${name}.png`))
    }
    expect(problems).toEqual([])
  })
})

async function capture(page: Page, name: string) {
  const problems: string[] = []
  for (const [width, { viewport }] of Object.entries({ wide: DESKTOP, phone: PHONE })) {
    await page.setViewportSize(viewport)
    for (const colorScheme of ['light', 'dark'] as const) {
      await page.emulateMedia({ colorScheme })
      // Highlighting comes from a worker, and announces nothing.
      await page.waitForTimeout(colorScheme === 'light' ? 500 : 0)
      const shot = `${name}-${width}-${colorScheme}`
      await page.screenshot({ path: path.join(FOLDER, `${shot}.png`) })
      const overflows = await page.evaluate('document.documentElement.scrollWidth > innerWidth')
      problems.push(
        ...[...(await accessProblems(page)), ...(overflows ? ['too wide'] : [])].map((each) => `${shot}: ${each}`),
      )
    }
  }
  await page.setViewportSize(DESKTOP.viewport)
  return problems
}
